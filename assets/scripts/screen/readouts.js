// Fill a readout, which Dash sees as an empty element, from plain `dash.html` components.
// Through Dash each would cost several milliseconds in every frame of a drag.
const SVG = "http://www.w3.org/2000/svg";

function create(name, parent) {
  if (name === "#text") return document.createTextNode("");
  return document.createElementNS(name === "svg" ? SVG : parent.namespaceURI, name);
}

function setAttributes(element, props) {
  const wanted = new Map();
  const isSvg = element.namespaceURI === SVG;
  for (const [name, value] of Object.entries(props)) {
    if (name === "children" || value === null || value === false) continue;
    wanted.set(name === "className" ? "class" : isSvg ? name : name.toLowerCase(), String(value));
  }
  for (const name of element.getAttributeNames()) {
    if (!wanted.has(name)) element.removeAttribute(name);
  }
  for (const [name, value] of wanted) {
    if (element.getAttribute(name) !== value) element.setAttribute(name, value);
  }
}

// Elements are reused, so focus stays put. Strings only ever become text nodes.
export function paint(parent, children) {
  const wanted = [children ?? []].flat();
  wanted.forEach((child, index) => {
    const name = child.props ? child.type.toLowerCase() : "#text";
    let node = parent.childNodes[index];
    if (node?.nodeName.toLowerCase() !== name) {
      node = parent.insertBefore(create(name, parent), node ?? null);
    }
    if (child.props) {
      setAttributes(node, child.props);
      paint(node, child.props.children);
    } else if (node.data !== String(child)) {
      node.data = child;
    }
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

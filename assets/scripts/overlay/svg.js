// The elements that are drawn over a plot. Strings only ever become text nodes.
export function svg(name, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

export const path = (kind, d, more) => svg("path", { class: kind, d, ...more });
export const through = (points) => `M${points.join("L")}`;
export const dot = ([cx, cy]) => svg("circle", { class: "dot", cx, cy });

export const isInside = ({ left, right, top, bottom }, [x, y]) =>
  x >= left - 0.5 && x <= right + 0.5 && y >= top - 0.5 && y <= bottom + 0.5;

// Group the parts in a trace's colour, and clip them at its axes.
export function onPane({ pane: { left, right, top, bottom }, colour }, parts) {
  const [width, height] = [right - left, bottom - top];
  return svg("svg", { x: left, y: top, width, height, viewBox: [left, top, width, height], color: colour }, ...parts);
}

// Set out labels in the strip above each row of a plot; see components/figures/strips.py.
const SMALLEST = 0.82; // of the type's size, to which labels shrink before any is left out
const LINE = 1.25; // a line's height, in ems
const BETWEEN = 0.8; // the gap between labels, in ems
const rulers = new Map(); // by font

// Return the label with its width in ems.
function measured(label, family) {
  const font = `${label.isAside ? 400 : 600} 100px ${family}`;
  if (!rulers.has(font)) rulers.set(font, Object.assign(document.createElement("canvas").getContext("2d"), { font }));
  return { ...label, width: rulers.get(font).measureText(label.text).width / 100 };
}

const lengthOf = (labels) => labels.reduce((sum, { width }) => sum + width + BETWEEN, -BETWEEN);

// Return the first labels that there is room for, and a count of the rest. Asides are not counted.
function fitting(wanted, room, family) {
  const all = wanted.map((label) => measured(label, family));
  if (lengthOf(all) <= room) return all;
  const labels = all.filter(({ isAside }) => !isAside);
  const rest = (count) => measured({ text: `+${labels.length - count}`, x: Infinity, isAside: true }, family);
  let shown = labels;
  for (let count = labels.length - 1; count && lengthOf(shown) * SMALLEST > room; count--) {
    shown = [...labels.slice(0, count), rest(count)];
  }
  return shown;
}

// Place each label as near to its `x` as the others allow.
function spread(labels, left, right, size) {
  let edge = left;
  for (const label of labels.sort((a, b) => a.x - b.x)) {
    label.start = Math.max(edge, label.x - (label.width * size) / 2);
    edge = label.start + (label.width + BETWEEN) * size;
  }
  edge = right;
  for (const label of labels.toReversed()) {
    label.start = Math.min(label.start, edge - label.width * size);
    edge = label.start - BETWEEN * size;
  }
  return labels;
}

function strip({ font, height, strip: share, traces }, top, wanted) {
  const panes = traces.map(({ pane }) => pane);
  const [left, right] = [Math.min(...panes.map((pane) => pane.left)), Math.max(...panes.map((pane) => pane.right))];
  const largest = Math.min(font.size, (share * height) / LINE);
  const labels = fitting(wanted, (right - left) / largest, font.family);
  const size = Math.min(largest, (right - left) / lengthOf(labels));
  return spread(labels, left, right, size).map(({ start, text, colour = "inherit", isAside }) => {
    const style = { className: isAside ? "aside" : "label", color: colour, "font-size": size, "font-family": font.family };
    return { type: "text", props: { x: start, y: top - 0.33 * size, ...style, children: text } };
  });
}

// Return the strips' texts, for readouts.js to paint. Each label is
// `{ pane, x, text, colour, isAside }`, and the most wanted come first.
export function strips(surveyed, labels) {
  const tops = [...new Set(labels.map(({ pane }) => pane.top))];
  return tops.flatMap((top) => strip(surveyed, top, labels.filter(({ pane }) => pane.top === top)));
}

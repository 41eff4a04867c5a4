// Set out labels in the strip above each row of a plot; see components/figures/strips.py.
import { svg } from "./svg.js";

const SMALLEST = 0.82; // of the type's size, to which labels shrink before any is left out
const LINE = 1.25;
const BETWEEN = 0.8;
const ruler = document.createElement("canvas").getContext("2d");

// In ems.
function widthOf({ text, isAside }, family) {
  ruler.font = `${isAside ? 400 : 600} 100px ${family}`;
  return ruler.measureText(text).width / 100;
}

// As many as there is room for, from the first.
function fitting(labels, room, size) {
  let used = -BETWEEN;
  return labels.filter(({ width, isAside }, index) => {
    used += width + BETWEEN;
    return !index || used * size * (isAside ? 1 : SMALLEST) <= room;
  });
}

// Each as near to its `x` as the others allow.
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
  const labels = fitting(wanted.map((label) => ({ ...label, width: widthOf(label, font.family) })), right - left, largest);
  const size = Math.min(largest, (right - left) / labels.reduce((sum, { width }) => sum + width + BETWEEN, -BETWEEN));
  return spread(labels, left, right, size).map(({ start, text, colour, isAside }) => {
    const style = { class: isAside ? "aside" : "label", color: colour, "font-size": size, "font-family": font.family };
    return svg("text", { x: start, y: top - 0.33 * size, ...style }, text);
  });
}

// Each label is `{ pane, x, text, colour, isAside }`, and the most wanted come first.
export function strips(surveyed, labels) {
  const tops = [...new Set(labels.map(({ pane }) => pane.top))];
  return tops.flatMap((top) => strip(surveyed, top, labels.filter(({ pane }) => pane.top === top)));
}

// Draw over a plot its labels, and whatever is pointed at. Nothing here asks the
// server or redraws through Plotly.
import { figureAt } from "./cells.js";
import { hasFrequencies, markFrequency } from "./frequencies.js";
import { paint } from "../screen/readouts.js";
import { shape } from "./shapes.js";
import { strips } from "./strips.js";
import { isInside, onPane, svg } from "./svg.js";
import { allPlots, layOver, rankTraces, survey } from "../screen/traces.js";

const layers = new WeakMap();
const ranked = new WeakSet();

// A trace's uid is `d`, its design's index and its part, and then `ghost` if it is pinned.
const isOf = (uid, { design, isPinned }) => uid.startsWith(`d${design}`) && uid.endsWith("ghost") === isPinned;

function bringForward(plot, pointed) {
  const ofDesigns = pointed && plot.data ? plot.data.map(({ uid }) => uid).filter((uid) => /^d\d/.test(uid)) : [];
  const isDrawn = ofDesigns.some((uid) => isOf(uid, pointed));
  const rank = (uid) => isDrawn && ofDesigns.includes(uid) && (isOf(uid, pointed) ? "front" : "back");
  if (isDrawn || ranked.has(plot)) rankTraces(plot, rank);
  ranked[isDrawn ? "add" : "delete"](plot);
}

function ownLabels({ traces }, pointed) {
  const own = pointed ? traces.filter(({ uid }) => isOf(uid, pointed)) : [];
  const [from, kinds] = own.length ? [own, ["urgent", "labels", "quiet"]] : [traces, ["urgent", "labels"]];
  const listed = ({ meta, pane, colour }, kind) => (meta[kind] ?? []).map(([x, text]) => ({ pane, x: pane.x(x), text, colour }));
  return kinds.flatMap((kind) => from.flatMap((trace) => listed(trace, kind)));
}

const isHome = (surveyed, { step }) => (step ? surveyed.name === step : hasFrequencies(surveyed));

// Return the curve of this plot that can show the figure.
function bearer(surveyed, pointed, figure) {
  return surveyed && isHome(surveyed, figure) && surveyed.traces.find(({ uid, meta }) => isOf(uid, pointed) && meta[figure.key]);
}

// Return the plots that show a figure. If none can, one of them says so.
export function plotsFor(pointed, figure) {
  const surveyed = allPlots().map((plot) => [plot, survey(plot)]).filter(([, each]) => each?.traces.length);
  const showing = surveyed.filter(([, each]) => bearer(each, pointed, figure));
  const speaking = surveyed.findLast(([, each]) => isHome(each, figure)) ?? surveyed[0];
  return (showing.length ? showing : [speaking ?? []]).map(([plot]) => plot).filter(Boolean);
}

function showFigure(surveyed, pointed, figure) {
  const trace = bearer(surveyed, pointed, figure);
  if (!trace) {
    const { pane } = surveyed.traces[0];
    const text = figure.isBlank ? figure.text : `${figure.text} is not plotted here`;
    return { parts: [], labels: [{ pane, x: pane.left, text }] };
  }
  const { pane, colour } = trace;
  const { parts, at, ending = "", aside = figure.aside } = shape(trace, trace.meta[figure.key]);
  const remark = at && !isInside(pane, at) ? "off the plot" : aside;
  const labels = [{ pane, x: pane.left, colour, text: figure.text + ending }];
  if (remark) labels.push({ ...labels[0], text: remark, isAside: true });
  return { parts: [onPane(trace, parts)], labels };
}

// Redraw a plot's overlay.
// `pointed` is `{ design, isPinned, row, column }` or null, and `omega` a frequency or null.
export function drawOver(plot, pointed, omega) {
  bringForward(plot, pointed);
  const surveyed = survey(plot);
  if (!layers.has(plot)) layers.set(plot, svg("svg", { class: "overlay" }, svg("g"), svg("g")));
  if (!surveyed || !layOver(plot, layers.get(plot))) return layers.get(plot).remove();
  const figure = pointed?.column && figureAt(pointed.row, pointed.column);
  const shown = [
    figure && plotsFor(pointed, figure).includes(plot) && showFigure(surveyed, pointed, figure),
    omega && hasFrequencies(surveyed) && markFrequency(surveyed, omega),
    { parts: [], labels: ownLabels(surveyed, pointed) },
  ].filter(Boolean);
  // Each strip goes to the first of these that has something to say in it.
  const speaker = (top) => shown.find(({ labels }) => labels.some(({ pane }) => pane.top === top));
  const labels = shown.flatMap((each) => each.labels.filter(({ pane }) => speaker(pane.top) === each));
  const [drawing, lettering] = layers.get(plot).children;
  drawing.replaceChildren(...shown.flatMap(({ parts }) => parts));
  paint(lettering, strips(surveyed, labels));
}

// Move a design's traces during a drag. The axes hold still then, so rewriting the drawn paths is
// enough, at a small part of the cost of a Plotly update. Anything more is left to Plotly.
//
// No other script knows Plotly's internals. Each function here that uses them gives up if they are
// not as it expects: a move is then left to Plotly too, and nothing is drawn over the plot.
const FAR_PIXELS = 1e5; // far off any screen; coordinates are clipped to it
const PLOT = ".js-plotly-plot";
const REDRAWN = ["plotly_afterplot", "plotly_relayout", "plotly_relayouting"];
const drawnAs = new WeakMap(); // the symbol of each mark that Plotly has drawn
let redrawn = () => {};

function numbers(values) {
  if (!values.bdata) return values;
  const text = atob(values.bdata);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new (values.dtype === "f8" ? Float64Array : Float32Array)(bytes.buffer);
}

const axisOf = (plot, trace, letter) => plot._fullLayout?.[`${letter}axis${(trace[`${letter}axis`] || "").slice(1)}`];
const near = (pixel) => Math.max(-FAR_PIXELS, Math.min(FAR_PIXELS, pixel));

function pixels(plot, trace, letter) {
  const axis = axisOf(plot, trace, letter);
  if (typeof axis?.c2p !== "function") return null;
  return Array.from(numbers(trace[letter]), (value) => Math.round(100 * near(axis.c2p(value ?? NaN))) / 100);
}

function moveLine(group, x, y) {
  const paths = group.querySelectorAll("path.js-line");
  const route = x.map((_, index) => {
    if (!Number.isFinite(x[index] + y[index])) return "";
    return `${Number.isFinite(x[index - 1] + y[index - 1]) ? "L" : "M"}${x[index]},${y[index]}`;
  });
  const whole = route.join("");
  paths.forEach((path, index) => path.setAttribute("d", index ? "" : whole));
  group.querySelector("path.js-fill")?.setAttribute("d", whole && `${whole}Z`);
  return paths.length > 0 || !whole;
}

// A mark that is not wanted for now waits out of sight, so that it can come back without Plotly.
function moveMarks(group, old, trace, x, y) {
  const symbolOf = ({ marker: { symbol } }, index) => (Array.isArray(symbol) ? symbol[index] : symbol);
  const points = new Map([...group.querySelectorAll("path.point")].map((point) => [point.__data__?.i, point]));
  if (points.has(undefined)) return false;
  for (const [index, { __data__: datum }] of points) {
    if (!drawnAs.has(datum)) drawnAs.set(datum, symbolOf(old, index));
  }
  const isPlaced = (index) => Number.isFinite(x[index] + y[index]);
  const isAtHand = (index) => points.has(index) && drawnAs.get(points.get(index).__data__) === symbolOf(trace, index);
  if (x.some((_, index) => isPlaced(index) && !isAtHand(index))) return false;
  for (const [index, point] of points) {
    point.setAttribute("transform", `translate(${isPlaced(index) ? [x[index], y[index]] : -FAR_PIXELS})`);
  }
  return true;
}

// A frame leaves out what is empty, and the frequencies along a curve.
function changed({ meta, customdata, ...old }, { symbol, ...change }) {
  if (!old.marker) return { ...old, ...change };
  const { symbol: before, ...marker } = old.marker;
  return { ...old, ...change, customdata, marker: symbol ? { ...marker, symbol } : marker };
}

function moveTrace(plot, old, trace) {
  const group = plot.querySelector(`.trace${trace.uid}`);
  const [x, y] = [pixels(plot, trace, "x"), pixels(plot, trace, "y")];
  if (!group || !x || !y) return false;
  return trace.mode === "lines" ? moveLine(group, x, y) : moveMarks(group, old, trace, x, y);
}

export function moveTraces(id, moved) {
  const plot = document.querySelector(`#${id} ${PLOT}`);
  if (!plot?.data) return;
  let complete = true;
  const data = plot.data.map((old) => {
    const change = moved.find((each) => each.uid === old.uid);
    const trace = change && changed(old, change);
    if (trace) complete &&= moveTrace(plot, old, trace);
    return trace ?? old;
  });
  if (!complete) return void window.Plotly.react(plot, data, { ...plot.layout, datarevision: performance.now() });
  plot.data = data;
  redrawn(plot);
}

export const allPlots = () => [...document.querySelectorAll(`main ${PLOT}`)];
export const plotAround = (element) => element.closest?.(`main ${PLOT}`);

// `handle(plot)` is called whenever a plot's curves or axes have changed.
export function onRedrawn(handle) {
  const heard = new WeakSet();
  redrawn = handle;
  new MutationObserver(() => {
    for (const plot of allPlots().filter((each) => each.on && !heard.has(each))) {
      heard.add(plot);
      for (const name of REDRAWN) plot.on(name, () => handle(plot));
      handle(plot);
    }
  }).observe(document.body, { childList: true, subtree: true });
}

// Return the rectangle that a trace is drawn in, and its scales, in pixels from the plot's corner.
function paneOf(plot, trace) {
  const [x, y] = ["x", "y"].map((letter) => axisOf(plot, trace, letter));
  const isKnown = (axis) => axis?.c2p && axis.p2c && Number.isFinite(axis._offset + axis._length);
  if (!isKnown(x) || !isKnown(y)) return null;
  return {
    left: x._offset,
    right: x._offset + x._length,
    top: y._offset,
    bottom: y._offset + y._length,
    x: (value) => x._offset + near(x.c2p(value)),
    y: (value) => y._offset + near(y.c2p(value)),
    valueAt: (pixel) => x.p2c(pixel - x._offset),
  };
}

// Return a plot's traces and scales as they are on the screen, or null if its layout has no `meta`.
export function survey(plot) {
  const height = plot._fullLayout?._size?.h;
  if (!plot.layout?.meta || !height) return null;
  const traces = plot.data.filter(({ uid }) => uid).map((trace) => ({
    uid: trace.uid,
    meta: trace.meta ?? {},
    colour: (trace.line ?? trace.marker).color,
    isCurve: Boolean(trace.hovertemplate),
    pane: paneOf(plot, trace),
    values: (key) => Array.from(numbers(trace[key] ?? [])),
  }));
  return traces.every(({ pane }) => pane) ? { ...plot.layout.meta, font: plot.layout.font, height, traces } : null;
}

// Put an element over the curves and under the hover labels, in place of the labels for pictures.
export function layOver(plot, layer) {
  const above = plot._fullLayout._hoverlayer?.node?.()?.ownerSVGElement;
  const annotations = plot._fullLayout._infolayer?.node?.()?.querySelectorAll(".annotation");
  if (!above || !annotations) return false;
  if (layer.nextSibling !== above) above.before(layer);
  for (const label of annotations) {
    label.style.display = plot.layout.annotations?.[label.dataset.index]?.name === "strip" ? "none" : "";
  }
  return true;
}

// Mark each trace with `rank(uid)`, which is "front", "back" or nothing; pointing.css styles them.
export function rankTraces(plot, rank) {
  for (const group of plot.querySelectorAll(".scatterlayer .trace")) {
    const wanted = rank([...group.classList].find((name) => /^trace./.test(name))?.slice(5) ?? "");
    if (!wanted) group.removeAttribute("data-rank");
    else if (group.dataset.rank !== wanted) group.dataset.rank = wanted;
  }
}

// Plotly's events do not bubble, so a plot is first listened to when the pointer comes to it.
export function onPlotEvent(within, name, handle) {
  const heard = new WeakSet();
  document.addEventListener("pointerover", (event) => {
    const plot = event.target.closest?.(`${within} ${PLOT}`);
    if (!plot?.on || heard.has(plot)) return;
    heard.add(plot);
    plot.on(name, handle);
  });
}

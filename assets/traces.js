// Move a design's traces during a drag. The axes hold still then, so rewriting the drawn paths is
// enough, at a small part of the cost of a Plotly update. Anything more is left to Plotly.
//
// No other script knows Plotly's internals. Each function here that uses them gives up if they are
// not as it expects, and the move is then left to Plotly too.
const FAR_PIXELS = 1e5;
const PLOT = ".js-plotly-plot";

function numbers(values) {
  if (!values.bdata) return values;
  const text = atob(values.bdata);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new (values.dtype === "f8" ? Float64Array : Float32Array)(bytes.buffer);
}

function pixels(plot, trace, letter) {
  const axis = plot._fullLayout?.[`${letter}axis${(trace[`${letter}axis`] || "").slice(1)}`];
  if (typeof axis?.c2p !== "function") return null;
  const near = (pixel) => Math.max(-FAR_PIXELS, Math.min(FAR_PIXELS, pixel));
  return Array.from(numbers(trace[letter]), (value) => near(axis.c2p(value ?? NaN)));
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

// Each element, with the position in its trace of the point that it shows.
function indexed(group, selector) {
  const found = [...group.querySelectorAll(selector)].map((element) => [element, element.__data__?.i]);
  return found.every(([, index]) => Number.isInteger(index)) ? found : null;
}

function moveMarks(group, old, trace, x, y) {
  const shape = (each) => each.text.map((text, at) => [each.textposition[at], each.marker.symbol[at], !text]).join();
  const isPlaced = trace.text.every((_, index) => Number.isFinite(x[index] + y[index]));
  if (!isPlaced || shape(old) !== shape(trace)) return false;
  const points = indexed(group, "path.point");
  const labels = indexed(group, ".textpoint:has(text)");
  if (points?.length !== trace.text.length || !labels) return false;
  for (const [point, index] of points) point.setAttribute("transform", `translate(${x[index]},${y[index]})`);
  for (const [holder, index] of labels) {
    const label = holder.querySelector("text");
    label.setAttribute("x", x[index]);
    label.setAttribute("y", y[index]);
    label.textContent = trace.text[index];
  }
  return true;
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
    const trace = change && { ...old, ...change };
    if (trace) complete &&= moveTrace(plot, old, trace);
    return trace ?? old;
  });
  if (complete) plot.data = data;
  else window.Plotly.react(plot, data, { ...plot.layout, datarevision: performance.now() });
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

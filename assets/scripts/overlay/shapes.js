// Draw a figure on its curve; components/figures/overlays.py says which shape, and where.
// Each shape returns its `parts`, and the point `at` which it is measured.
import { dot, path, svg, through } from "./svg.js";

const [HEAD, CAP, SHORT] = [5, 7, 6]; // pixels: an arrowhead, half an end's cap, a gap that needs a ring
const ARC_STEPS = 48;
let gradients = 0;

function pointsOf({ pane, values }) {
  const [x, y] = [values("x"), values("y")];
  return x.map((each, index) => [pane.x(each), pane.y(y[index])]).filter((_, index) => x[index] >= 0);
}

const distance = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);

// Return the point that lies `back` from `tip` towards `tail`, and `side` off that line.
function beside(tail, tip, back, side) {
  const [dx, dy] = [0, 1].map((axis) => (tip[axis] - tail[axis]) / distance(tail, tip));
  return [tip[0] - back * dx - side * dy, tip[1] - back * dy + side * dx];
}

const head = (tail, tip) => through([beside(tail, tip, HEAD, 0.6 * HEAD), tip, beside(tail, tip, HEAD, -0.6 * HEAD)]);
const cap = (tail, tip) => through([beside(tail, tip, 0, CAP), beside(tail, tip, 0, -CAP)]);

// Draw a dimension line, as on an engineering drawing.
function measured(points) {
  const ends = [[points[1], points[0]], points.slice(-2)];
  const length = points.slice(1).reduce((sum, point, index) => sum + distance(points[index], point), 0);
  const [cx, cy] = points.at(-1);
  const trim = length ? [...ends.map((end) => cap(...end)), ...(length > 2.5 * HEAD ? ends : []).map((end) => head(...end))] : [];
  const ring = length < SHORT ? [svg("circle", { class: "ring", cx, cy })] : [];
  return [path("ends", trim.join("")), path("measure", through(points)), ...ring];
}

function gap({ pane }, x0, y0, x1, y1) {
  const at = [pane.x(x1), pane.y(y1)];
  return { at, parts: measured([[pane.x(x0), pane.y(y0)], at]) };
}

function band(trace, level, half, time) {
  const { pane } = trace;
  const [top, bottom, start] = [pane.y(level + half), pane.y(level - half), pane.x(0)];
  const parts = [path("band", `M${start},${top}H${pane.right + 2}V${bottom}H${start}Z`)];
  if (time === null) return { parts };
  const [x, floor] = [pane.x(time), pane.y(level) > (pane.top + pane.bottom) / 2 ? pane.top + CAP : pane.bottom - CAP];
  const last = pointsOf(trace).findLast(([each]) => each <= x);
  const at = [x, last[1] < pane.y(level) ? top : bottom];
  return { at, parts: [...parts, path("lead", through([at, [x, floor]])), ...measured([[start, floor], [x, floor]]), dot(at)] };
}

// The colour deepens with the weight, to its fullest where the largest or the last error is seen.
function weighed(points, base, by) {
  const reach = Math.max(...points.map(([, y]) => Math.abs(y - base)));
  const end = points.findLast(([, y]) => Math.abs(y - base) >= reach / 20)[0];
  const [[x1, y1, x2, y2], opacities] =
    by === "size" ? [[0, base - reach, 0, base + reach], [0.9, 0, 0.9]] : [[points[0][0], 0, end, 0], [0, 0.9]];
  const stop = (opacity, index) => svg("stop", { offset: index / (opacities.length - 1), "stop-opacity": opacity });
  const place = { id: `weight-${(gradients += 1)}`, gradientUnits: "userSpaceOnUse", x1, y1, x2, y2 };
  return svg("linearGradient", place, ...opacities.map(stop));
}

function area(trace, level, by) {
  const [points, base] = [pointsOf(trace), trace.pane.y(level)];
  const outline = `${through([[points[0][0], base], ...points, [points.at(-1)[0], base]])}Z`;
  if (!by) return { parts: [path("area", outline)] };
  const weight = weighed(points, base, by);
  return { parts: [weight, path("weighed", outline, { fill: `url(#${weight.id})` })] };
}

// Draw an arrow for each stretch that the curve goes one way, set just after it so as not to hide it.
function travel(trace) {
  const points = pointsOf(trace);
  const turns = [points[0]];
  for (const point of points) {
    const [before, last] = [turns.at(-2), turns.at(-1)];
    if (point[1] === last[1]) continue;
    if (before && point[1] > last[1] === last[1] > before[1]) turns.pop();
    turns.push(point);
  }
  let free = -Infinity;
  const parts = turns.slice(1).flatMap(([end, to], index) => {
    const [start, from] = turns[index];
    const isSeen = Math.abs(to - from) > 1;
    const x = isSeen ? Math.min(Math.max(end + CAP, free), end + 4 * CAP, trace.pane.right - HEAD) : end;
    if (isSeen) free = x + CAP;
    const move = [[x, from], [x, to]];
    const leads = isSeen ? [path("lead", `M${start},${from}H${x}M${end},${to}H${x}`)] : [];
    return [...leads, path("measure", through(move)), ...(Math.abs(to - from) > HEAD ? [path("ends", head(...move))] : [])];
  });
  return { parts };
}

function polar({ x, y }, centre, radius, degrees) {
  const angle = (degrees * Math.PI) / 180;
  return [x(centre + radius * Math.cos(angle)), y(radius * Math.sin(angle))];
}

// Draw an arc of the unit circle, starting at −1.
function arc({ pane }, degrees) {
  const points = Array.from({ length: ARC_STEPS + 1 }, (_, step) => polar(pane, 0, 1, 180 + (degrees * step) / ARC_STEPS));
  const sector = path("band", `${through([[pane.x(0), pane.y(0)], ...points])}Z`);
  return { at: points.at(-1), parts: [sector, ...measured(points)] };
}

// Draw the Ms circle round −1, with a radius to where the curve touches it.
function circle({ pane }, radius, degrees) {
  const [cx, cy] = [pane.x(-1), pane.y(0)];
  const parts = [svg("circle", { class: "band", cx, cy, r: pane.x(radius - 1) - cx })];
  if (degrees === undefined) return { parts, aside: "radius 1/Ms" };
  const at = polar(pane, -1, radius, degrees);
  return { at, parts: [...parts, path("measure", through([[cx, cy], at])), dot(at)], aside: "radius 1/Ms" };
}

const words = (trace, ending) => ({ parts: [], ending, aside: "" });

const SHAPES = { gap, band, area, travel, arc, circle, words };

export const shape = (trace, [kind, ...numbers]) => SHAPES[kind](trace, ...numbers);

// Mark one frequency on the Bode plot and on the Nyquist plot at once.
import { dot, isInside, onPane, path } from "./svg.js";

const REACH_PIXELS = 30; // a pointer further from every Nyquist curve picks no frequency

export const hasFrequencies = ({ name }) => name === "bode" || name === "nyquist";

const curvesOf = ({ traces }) => traces.filter(({ isCurve, uid }) => isCurve && !uid.endsWith("ghost"));

// Return each point of a curve as [x, y, log ω].
function pointsOf({ name }, { pane, values }) {
  const [x, y] = [values("x"), values("y")];
  const omegas = name === "bode" ? x : values("customdata");
  return omegas.map((omega, index) => [pane.x(x[index]), pane.y(y[index]), Math.log(omega)]);
}

const between = (a, b, share) => a.map((each, axis) => each + share * (b[axis] - each));

function nearest(points, [x, y]) {
  return points.slice(1).map((b, index) => {
    const a = points[index];
    const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
    const share = ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy);
    const foot = between(a, b, Math.max(0, Math.min(1, share)));
    return { away: Math.hypot(foot[0] - x, foot[1] - y), omega: Math.exp(foot[2]) };
  });
}

// Return the frequency under the pointer, or null.
export function frequencyAt(surveyed, pointer) {
  const curves = curvesOf(surveyed).filter(({ pane }) => isInside(pane, pointer));
  if (surveyed.name === "bode") return curves[0]?.pane.valueAt(pointer[0]) ?? null;
  const feet = curves.flatMap((curve) => nearest(pointsOf(surveyed, curve), pointer));
  return feet.reduce((best, foot) => (foot.away < best.away ? foot : best), { away: REACH_PIXELS, omega: null }).omega;
}

function pointAt(points, omega) {
  const after = points.findIndex((point) => point[2] >= Math.log(omega));
  const [a, b] = [points[after - 1], points[after]];
  return a && between(a, b, (Math.log(omega) - a[2]) / (b[2] - a[2]));
}

export function markFrequency(surveyed, omega) {
  const [curves, isBode] = [curvesOf(surveyed), surveyed.name === "bode"];
  if (!curves.length) return { parts: [], labels: [] };
  const points = curves.map((curve) => pointAt(pointsOf(surveyed, curve), omega));
  const isSeen = curves.map(({ pane }, index) => points[index] && isInside(pane, points[index]));
  const rule = (curve) => onPane(curve, [path("rule", `M${curve.pane.x(omega)},0V${curve.pane.bottom}`)]);
  const dots = curves.flatMap((curve, index) => (isSeen[index] ? [onPane(curve, [dot(points[index])])] : []));
  const { pane } = curves[0];
  const label = { pane, x: isBode ? pane.x(omega) : pane.left };
  const labels = [{ ...label, text: `ω = ${Number(omega.toPrecision(3))} rad/${surveyed.time}` }];
  if (!isBode && !isSeen.every(Boolean)) labels.push({ ...label, text: dots.length ? "some off the plot" : "off the plot", isAside: true });
  return { parts: [...(isBode ? curves.map(rule) : []), ...dots], labels };
}

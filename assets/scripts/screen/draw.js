// Put a reply on the screen: panels through Dash, readouts and moving curves directly.
import { setProps } from "../requests/dash.js";
import { syncControls } from "../controls/inputs.js";
import { isDragging } from "../state/pending.js";
import { paint } from "./readouts.js";
import { fitReadouts, holdLayout, releaseLayout } from "./steady.js";
import { moveTraces } from "./traces.js";

const kept = new Map();
const mountedPanels = new Map(); // Dash takes long to find that nothing has changed
let frame = null; // what the next paint will show
let revision = 0;
let place = null;

// A drag changes the plots behind Dash's back, so a whole figure must always count as new.
// An analysis keeps its last picture.
function prepare(node) {
  if (Array.isArray(node)) return node.forEach(prepare);
  if (!node?.props) return;
  if (node.props.figure) node.props.figure.layout.datarevision = revision;
  if (kept.has(node.props.id)) node.props.children = kept.get(node.props.id);
  else prepare(node.props.children);
}

// Show a part that comes on a channel of its own, and keep it beyond the panel that holds it.
export function keep(id, children) {
  prepare(children);
  kept.set(id, children);
  if (document.getElementById(id)) setProps(id, { children });
  setTimeout(syncControls);
}

// A new view or step starts at its top. If the button that led there is gone, focus goes on.
function arrive(newPlace) {
  const [controls, main] = ["aside", "main"].map((name) => document.querySelector(name));
  if (place && place !== newPlace) {
    controls.scrollTop = main.scrollTop = 0;
    if (!document.activeElement.closest("header, .place")) (controls.checkVisibility() ? controls : main).focus();
  }
  place = newPlace;
}

function fill(readouts) {
  for (const [id, children] of Object.entries(readouts ?? {})) {
    const readout = document.getElementById(id);
    readout?.toggleAttribute("data-readout", true);
    if (readout) paint(readout, children);
  }
}

// Frames that come faster than they are painted are merged, since each holds only what it moved.
export function drawFrame({ readouts, traces }) {
  if (!frame) {
    frame = { readouts: {}, traces: {} };
    requestAnimationFrame(() => {
      if (!frame) return;
      holdLayout();
      fill(frame.readouts);
      for (const [id, moved] of Object.entries(frame.traces)) moveTraces(id, moved);
      frame = null;
      fitReadouts();
    });
  }
  Object.assign(frame.readouts, readouts);
  for (const [id, moved] of Object.entries(traces ?? {})) (frame.traces[id] ??= []).unshift(...moved);
}

// Drawing waits for the next task, so that the next request leaves first and the two overlap.
export function draw(reply, done) {
  if (reply.panels) frame = null;
  setTimeout(async () => {
    revision += 1;
    const focusedIn = document.activeElement.closest("aside, main");
    // The last drag's whole view may come after the next one's start.
    const isHeld = isDragging() && (!reply.place || reply.place.join() === place);
    if (isHeld) holdLayout();
    else releaseLayout();
    for (const [id, children] of Object.entries(reply.panels ?? {})) {
      const text = id === "main" ? revision : JSON.stringify(children);
      if (mountedPanels.get(id) === text) continue;
      mountedPanels.set(id, text);
      prepare(children);
      setProps(id, { children });
    }
    if (reply.panels) await new Promise((rendered) => setTimeout(rendered));
    fill(reply.readouts);
    if (isHeld) fitReadouts();
    // A button such as Remove takes itself away.
    if (document.activeElement === document.body) focusedIn?.focus({ preventScroll: true });
    if (reply.place) arrive(reply.place.join());
    done();
  });
}

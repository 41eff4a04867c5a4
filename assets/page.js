// The state of the page: the last good study, those before it, and the edits still to be applied.
import { draw, drawFrame } from "./draw.js";
import { frames } from "./frames.js";
import { gate, post } from "./gate.js";
import { syncControls } from "./inputs.js";
import { runJobs, setJobs } from "./jobs.js";
import { notice, noticeSilence, noticeWait } from "./notice.js";
import { isDragging, pending } from "./pending.js";
import { markProgress } from "./progress.js";

const MAX_EDITS = 40;
const MAX_UNDO = 200;
const onSettled = [];
const trail = { pages: [], at: -1 };
let parts = {}; // those of the last whole view, of which the next has most again

export let page = null;

function showState() {
  const state = pending.waiting.length || pending.sent.length ? "busy" : "idle";
  document.body.dataset.state = isDragging() ? "dragging" : state;
  if (!trail.pages.length) return;
  document.querySelector("[data-action=undo]").disabled = trail.at < 1;
  document.querySelector("[data-action=redo]").disabled = trail.at >= trail.pages.length - 1;
  if (document.body.dataset.state !== "idle") return;
  onSettled.splice(0).forEach((resume) => resume());
  runJobs();
}

// A drag's frames carry the curves and figures. Its end asks for the rest: axes, bands and link.
export function endDrag() {
  if (!pending.drag) return;
  const { field, value, timer } = pending.drag;
  clearTimeout(timer);
  pending.drag = null;
  drag.end();
  edit(field, value, true);
}

export function settled() {
  endDrag();
  return new Promise((resume) => (onSettled.push(resume), showState()));
}

// A whole drag is one step back, and looking at the study in another way is none.
function remember() {
  const substance = ({ study: { view, horizon, ...rest } }) =>
    JSON.stringify([rest, view.fit_horizon || horizon]);
  if (trail.at < 0 || substance(page) !== substance(trail.pages[trail.at])) {
    trail.pages = [...trail.pages.slice(0, trail.at + 1), page].slice(-MAX_UNDO);
    trail.at = trail.pages.length - 1;
  }
  trail.pages[trail.at] = page;
}

export async function travel(steps) {
  await settled();
  if (!trail.pages[trail.at + steps]) return;
  trail.at += steps;
  page = trail.pages[trail.at];
  edit("show", "");
}

const drag = frames({
  page: () => (pending.waiting.length || pending.sent.length ? null : page),
  received(reply) {
    page = reply.page || page;
    notice(reply.notice);
    drawFrame(reply, markProgress);
  },
});

// Of several moves of one slider, only the last matters.
function enqueue(edit) {
  const last = pending.waiting.at(-1);
  if (edit.isMove && last?.isMove && last.field === edit.field) pending.waiting.pop();
  pending.waiting.push(edit);
}

const send = gate({
  next() {
    if (!pending.waiting.length) return null;
    pending.sent = pending.waiting.splice(0, MAX_EDITS);
    pending.sentAt = performance.now();
    return { page, edits: pending.sent, held: Object.keys(parts) };
  },
  held: () => parts,
  call: (request, signal) => post("_study", "application/json", JSON.stringify({ request }), signal),
  received(reply) {
    const answered = pending.sent;
    const wasPlain = answered[0].field === "show";
    pending.undrawn.add(answered);
    pending.sent = [];
    page = reply.page || page;
    drag.overtake();
    if (reply.panels) {
      parts = reply.parts;
      remember();
    }
    if (reply.jobs) setJobs(page, reply.jobs);
    if (reply.link) history.replaceState(page.own, "", `#${reply.link}`);
    if (!page && !wasPlain) pending.waiting.push({ field: "show", value: "" });
    notice(reply.notice);
    draw(reply, () => {
      pending.undrawn.delete(answered);
      syncControls();
      drag.flush();
      markProgress();
      showState();
    });
  },
  failed(tries) {
    const later = pending.waiting;
    pending.waiting = pending.sent;
    pending.sent = [];
    later.forEach(enqueue);
    noticeSilence(tries);
  },
});

export function edit(field, value, isMove = false) {
  enqueue({ field, value: String(value), isMove });
  showState();
  send();
}

export function move(field, value) {
  showState();
  drag.move({ field, value: String(value) });
}

noticeWait(() => Math.min(drag.waitingSince(), page && pending.sent.length ? pending.sentAt : Infinity));

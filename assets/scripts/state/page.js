// The state of the page: the last good study, those before it, and the edits still to be applied.
import { draw, drawFrame } from "../screen/draw.js";
import { frames } from "../requests/frames.js";
import { gate, post } from "../requests/gate.js";
import { syncControls } from "../controls/inputs.js";
import { runJobs, setJobs } from "../requests/jobs.js";
import { notice, noticeSilence, noticeWait } from "../screen/notice.js";
import { isDragging, pending } from "./pending.js";
import { markProgress } from "./progress.js";

const MAX_EDITS = 40;
const MAX_UNDO = 200;
const onSettled = [];
const trail = { pages: [], at: -1, typed: null };
let travelling = Promise.resolve();
let parts = {}; // the parts of the last whole view, most of which the next one reuses

export let page = null;

function showState() {
  const state = pending.waiting.length || pending.sent.length ? "busy" : "idle";
  document.body.dataset.state = isDragging() ? "dragging" : state;
  if (!trail.pages.length) return;
  document.querySelector("[data-action=undo]").disabled = trail.at < 1 && document.body.dataset.state === "idle";
  document.querySelector("[data-action=redo]").disabled = trail.at >= trail.pages.length - 1;
  if (document.body.dataset.state !== "idle") return;
  onSettled.splice(0).forEach((resume) => resume());
  runJobs();
}

// A drag's frames carry the curves and figures. Its end asks for the rest: axes, bands and link.
export function endDrag() {
  if (!pending.drag) return;
  const { field, value, seen, timer } = pending.drag;
  clearTimeout(timer);
  pending.drag = null;
  drag.end();
  edit(field, value, { seen });
}

export function settled() {
  endDrag();
  return new Promise((resume) => (onSettled.push(resume), showState()));
}

// The server gives a page a new mark for each step. An edit that `joins` goes on with the last.
function remember(made, { joins }) {
  const isNew = trail.at < 0 || made.mark !== trail.pages[trail.at].mark;
  if (isNew && !(joins && trail.typed === joins)) {
    trail.pages = [...trail.pages.slice(0, trail.at + 1), made].slice(-MAX_UNDO);
    trail.at = trail.pages.length - 1;
  }
  if (isNew) trail.typed = joins;
  trail.pages[trail.at] = made;
}

// Clicks that come together go one after another, each from where the last one ended.
export function travel(steps) {
  travelling = travelling.then(() => step(steps));
}

async function step(steps) {
  await settled();
  if (!trail.pages[trail.at + steps]) return;
  [trail.at, trail.typed] = [trail.at + steps, null];
  page = trail.pages[trail.at];
  edit("show", "");
}

const drag = frames({
  page: () => (pending.waiting.length || pending.sent.length ? null : page),
  received(reply) {
    page = reply.page || page;
    notice(reply.notice);
    drawFrame(reply);
  },
});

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
      [...(reply.earlier ?? []), page].forEach((made, at) => remember(made, answered[at]));
    }
    if (reply.jobs) setJobs(page, reply.jobs);
    if (reply.link) history.replaceState(page.own, "", `#${reply.link}`);
    if (!page && !wasPlain) pending.waiting.push({ field: "show", value: "" });
    notice(reply.notice);
    draw(reply, () => {
      pending.undrawn.delete(answered);
      pending.seen = reply.page?.epochs ?? pending.seen;
      syncControls();
      drag.flush();
      markProgress();
      showState();
    });
  },
  failed(tries) {
    pending.waiting.unshift(...pending.sent.splice(0));
    noticeSilence(tries);
  },
});

export function edit(field, value, more = {}) {
  pending.waiting.push({ field, value: String(value), seen: pending.seen, ...more });
  showState();
  send();
}

export function move({ field, value, seen }) {
  showState();
  drag.move({ field, value: String(value), seen });
}

noticeWait(() => Math.min(drag.waitingSince(), page && pending.sent.length ? pending.sentAt : Infinity));

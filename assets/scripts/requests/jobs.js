// Long analyses, fetched in short instalments by a callback of their own. They wait while the user
// is changing something, and the last picture stays, dimmed, until the new one is ready.
import { throughDash } from "./dash.js";
import { keep } from "../screen/draw.js";
import { gate } from "./gate.js";
import { isDragging } from "../state/pending.js";
import { paint } from "../screen/readouts.js";

const known = new Map();
let page = null;
let tickets = [];
let asked = null;

const isCurrent = (ticket) => known.get(ticket.name).look === ticket.look;

function showProgress() {
  for (const ticket of tickets) {
    const holder = document.getElementById(`progress-${ticket.name}`);
    const props = { value: known.get(ticket.name).progress, "aria-label": "Computing" };
    if (holder) paint(holder, isCurrent(ticket) ? [] : { type: "progress", props });
  }
  document.body.dataset.jobs = tickets.every(isCurrent) ? "done" : "running";
}

const send = gate({
  next() {
    asked = tickets.find((ticket) => !isCurrent(ticket));
    if (!asked || document.body.dataset.state !== "idle") return null;
    return { page, name: asked.name, done: known.get(asked.name).done };
  },
  call: throughDash("job"),
  received(reply) {
    const job = known.get(asked.name);
    // A picture that came in mid-drag would move the layout, and is out of date.
    if (job.work !== asked.work || isDragging()) return;
    Object.assign(job, { done: reply.done ?? [], progress: reply.progress ?? 0 });
    if (reply.progress === undefined) {
      job.look = asked.look;
      keep(`job-${asked.name}`, reply.children ?? reply.notice);
    }
    showProgress();
  },
});

export function setJobs(newPage, newTickets) {
  [page, tickets] = [newPage, newTickets];
  for (const { name, work } of tickets) {
    const job = known.get(name) ?? {};
    known.set(name, job.work === work ? job : { ...job, work, look: null, done: [], progress: 0 });
  }
}

export function runJobs() {
  showProgress();
  send();
}

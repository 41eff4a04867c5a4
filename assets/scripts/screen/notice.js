// Show a notice at the foot of the page, and take it away after a while.
import { mounted } from "../requests/dash.js";

const NOTICE_MS = 9000;
const LATE_MS = 1500;
const BUSY = "The server is busy. Your latest change will follow.";
let timer = null;

export function notice(text) {
  clearTimeout(timer);
  mounted.then(() => (document.getElementById("notice").textContent = text || ""));
  if (text) timer = setTimeout(notice, NOTICE_MS);
}

export function noticeSilence(tries) {
  if (tries > 1) notice("The server is not answering. Your study is safe here.");
}

// Say so while the server is late. `since()` gives when the oldest unanswered request left.
export function noticeWait(since) {
  setInterval(() => {
    const isLate = performance.now() - since() > LATE_MS;
    const shown = document.getElementById("notice")?.textContent;
    if (isLate && !shown) notice(BUSY);
    else if (!isLate && shown === BUSY) notice();
  }, LATE_MS / 3);
}

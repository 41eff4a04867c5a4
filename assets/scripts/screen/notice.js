// A line of news at the foot of the page, which goes by itself.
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

// `since()` gives when the oldest request that is still unanswered left.
export function noticeWait(since) {
  setInterval(() => {
    const isLate = performance.now() - since() > LATE_MS;
    const shown = document.getElementById("notice")?.textContent;
    if (isLate && !shown) notice(BUSY);
    else if (!isLate && shown === BUSY) notice();
  }, LATE_MS / 3);
}

// Keep one request in flight at a time, and try again after a failure. Dash does neither.
import { mounted } from "./dash.js";
import { preferences } from "../state/preferences.js";
import { unpacked } from "./wire.js";

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 3000;
const SILENCE_MS = 120000; // longer than the 110 s that the server allows a large fit
const TOO_LARGE = 413;
const ROOT = new URL("../../../..", import.meta.url); // above assets/<release>/scripts/requests/

const LINES = "application/x-ndjson";

// Pass on each whole line as it comes, and give what follows the last.
async function afterLines(response, onLine) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let piece; !(piece = await reader.read()).done; ) {
    const lines = (rest + piece.value).split("\n");
    rest = lines.pop();
    lines.forEach((line) => onLine(JSON.parse(line)));
  }
  return JSON.parse(rest);
}

export async function post(route, type, body, signal, onProgress) {
  const headers = { "Content-Type": type, ...(onProgress && { Accept: LINES }) };
  const options = { method: "POST", headers, body, signal };
  const response = await fetch(new URL(route, ROOT), options);
  if (!response.ok) throw response;
  return onProgress ? afterLines(response, onProgress) : response.json();
}

function refusal(failure) {
  if (failure?.status !== TOO_LARGE) return null;
  return { notice: "That is too large to send, so the study is as it was." };
}

// `owner.next()` gives the request, or null; `owner.call(request, signal)` sends it; and
// `owner.received(reply)` takes the answer. After `owner.failed(tries)` the owner is asked again.
// `owner.held()` gives the parts that its request said it had.
export function gate(owner) {
  let busy = false;
  return async function send() {
    if (busy) return;
    busy = true;
    for (let request, tries = 0; (request = owner.next()); ) {
      const signal = AbortSignal.timeout(SILENCE_MS);
      const reply = await owner.call({ ...request, preferences }, signal).catch(refusal);
      tries = reply ? 0 : tries + 1;
      if (reply) {
        await mounted;
        owner.received(unpacked(reply, owner.held?.()));
      } else {
        owner.failed?.(tries);
        const wait = Math.min(FIRST_RETRY_MS * 2 ** tries, LONGEST_RETRY_MS);
        await new Promise((resume) => setTimeout(resume, wait));
      }
    }
    busy = false;
  };
}

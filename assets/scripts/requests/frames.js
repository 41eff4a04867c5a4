// The frames of a drag. Each sets one knob, whatever came before, so several may be on their way:
// they leave as often as the server can answer, and a reply that has been overtaken is dropped.
import { post } from "./gate.js";
import { preferences } from "../state/preferences.js";
import { unpacked } from "./wire.js";

const MOST_IN_FLIGHT = 5; // a browser opens six connections
const SHORTEST_GAP_MS = 25;
const STALLED_MS = 400; // with one this late, no more leave until it is back
const RETRY_MS = 300;
const SILENCE_MS = 30000;

// `owner.page()` gives the page to build on, or null while another request is changing it.
// `owner.received(reply)` takes each reply that is the newest so far.
export function frames(owner) {
  const inFlight = new Map(); // when each left, by its number
  let latest = null; // the move that has not been sent
  let [sent, received, leftAt, gap, timer] = [0, 0, 0, 2 * SHORTEST_GAP_MS, null];

  function flush() {
    clearTimeout(timer);
    const [page, now] = [owner.page(), performance.now()];
    if (!latest || !page) return;
    if (inFlight.size) {
      if (inFlight.size >= MOST_IN_FLIGHT || now - Math.min(...inFlight.values()) > STALLED_MS) return;
      if (now < leftAt + gap) return void (timer = setTimeout(flush, leftAt + gap - now));
    }
    ask(page, latest, (sent += 1));
    [latest, leftAt] = [null, now];
  }

  async function ask(page, edit, number) {
    inFlight.set(number, performance.now());
    const request = { page, preferences, edits: [edit], live: true };
    const body = JSON.stringify({ request });
    const reply = await post("_study", "application/json", body, AbortSignal.timeout(SILENCE_MS)).catch(() => null);
    inFlight.delete(number);
    if (!reply) {
      if (number === sent && number > received) latest ??= edit;
      timer = setTimeout(flush, RETRY_MS);
      return;
    }
    gap = Math.max((gap + 1000 * reply.seconds) / 2, SHORTEST_GAP_MS);
    if (number > received) {
      received = number;
      owner.received(unpacked(reply));
    }
    flush();
  }

  return {
    flush,
    move(edit) {
      latest = edit;
      flush();
    },
    // The drag's end carries its last position.
    end: () => void (latest = null),
    // A whole view is newer than any frame that has left.
    overtake: () => void (received = sent),
    // Nobody waits for a frame that has been overtaken.
    waitingSince: () => Math.min(...[...inFlight].filter(([number]) => number > received).map(([, at]) => at)),
  };
}

// What the user has done that the screen does not show yet.
export const pending = {
  seen: undefined, // the epochs of the page on the screen, by which a stale edit is known
  typedIn: null, // a box whose text has not been sent
  typing: null, // its field, and what was seen when the typing began
  browsed: null, // a menu whose choice the keys have moved, and Enter has not yet taken
  drag: null, // a slider's latest move, until the whole view is asked for
  waiting: [], // edits not yet sent
  sent: [], // edits not yet answered
  sentAt: 0,
  undrawn: new Set(), // the edits of each reply that is not yet drawn
};

export const isDragging = () => pending.drag !== null;

export function isAhead(field) {
  const { drag, waiting, sent, undrawn } = pending;
  return [drag, waiting, sent, ...undrawn].flat().some((edit) => edit?.field === field);
}

// What the user has done that the screen does not show yet.
export const pending = {
  typedIn: null, // a box whose text has not been sent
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

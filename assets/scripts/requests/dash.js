// What the page asks of Dash: to mount components, and to run an ordinary callback.
const awaited = new Map(); // by the store that the reply will come to

export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

// A module may run before Dash has drawn the page's frame, or after.
export const mounted = new Promise((resume) => {
  const observer = new MutationObserver(look);
  function look() {
    if (!document.getElementById("main")) return;
    observer.disconnect();
    resume();
  }
  observer.observe(document.body, { childList: true, subtree: true });
  look();
});

// Return a function that runs a callback, and gives its reply or fails as it did.
// Dash drops a reply once there is a newer request.
export function throughDash(name) {
  return (request, signal) =>
    new Promise((resolve, reject) => {
      awaited.set(`${name}-reply`, { resolve, reject });
      signal.onabort = reject;
      setProps(`${name}-request`, { data: request });
    });
}

// components/hosting/callbacks.py has Dash call these.
window.dash_clientside.loopwright = {
  receive(reply) {
    awaited.get(window.dash_clientside.callback_context.triggered_id)?.resolve(reply);
  },
  ended({ output }, { error }) {
    if (error) awaited.get(output.split(".")[0])?.reject(error);
  },
};

// Answer clicks on the buttons that have a `data-action`.
export function onActions(handlers) {
  document.addEventListener("click", (event) => {
    const button = event.target.closest?.("[data-action]");
    handlers[button?.dataset.action]?.(button);
  });
}

export function chooseFile(take) {
  const chooser = Object.assign(document.createElement("input"), { type: "file" });
  chooser.onchange = () => chooser.files.length && take(chooser.files[0]);
  chooser.click();
}

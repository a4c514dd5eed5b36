// Gives each control its key. A control names it in `data-key`.

import { $ } from "./display.js";
import { isCapturing } from "./state.js";

const isField = target => target.matches("input[type=text], select, audio");

function press(control) {
  if (control.matches("input, select")) control.focus();
  else control.click();
}

function onKey(event) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (key === " ") {
    // On another control Space does what it does there, unless a take has to be stopped.
    if (!isCapturing() && target !== $("main") && target.matches("button, input, select, summary, audio")) return;
    event.preventDefault();
    if (!event.repeat && $("main").checkVisibility()) $("main").click();
  } else if (isField(target) && !isCapturing()) {
    if (key === "Escape") $("main").focus();
  } else if (key === "Escape" || $("shortcuts").checked) {
    const control = document.querySelector(`[data-key="${CSS.escape(key.length > 1 ? key : key.toLowerCase())}"]`);
    if (!control?.checkVisibility() || (isCapturing() && key !== "Escape")) return;
    event.preventDefault();
    if (!event.repeat) press(control);
  }
}

/** `noteKey` is told of everything that may click. */
export function startKeys(noteKey) {
  for (const type of ["keydown", "keyup", "pointerdown", "pointerup"]) {
    addEventListener(type, event => event.repeat || noteKey(), true);
  }
  addEventListener("keydown", onKey);
  // Firefox would press the button a second time.
  $("main").addEventListener("keyup", event => event.key === " " && event.preventDefault());
  // A button that was pointed at leaves the focus where it was, so that Space still records.
  addEventListener("mousedown", event => {
    if (!event.target.closest("#studio button, #build, #test")) return;
    event.preventDefault();
    if (isField(document.activeElement)) document.activeElement.blur();
  });
  for (const control of document.querySelectorAll("[data-key]")) control.ariaKeyShortcuts = control.dataset.key;
  for (const hint of document.querySelectorAll("kbd")) hint.ariaHidden = "true";
}

// What the parts of the page share. Texts only ever become text nodes.

export const $ = id => document.getElementById(id);

let isHushed = false;
const waiting = new Map();

/** While the microphone records, nothing may change that a screen reader would speak. */
export function hush(isOn) {
  isHushed = isOn;
  if (isOn) return;
  for (const change of waiting.values()) change();
  waiting.clear();
}

/** Makes a change now or, in a hush, after it. Of the changes with one name, only the last is made. */
export function whenQuiet(name, change) {
  if (isHushed) waiting.set(name, change);
  else change();
}

/** For a screen reader. `parts` are strings and elements. */
export function announce(parts, isUrgent = false) {
  const region = isUrgent ? "alert" : "status";
  whenQuiet(region, () => $(region).replaceChildren(element("span", {}, ...parts.flatMap(part => [part, " "]))));
}

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function setText(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

export function setBar(id, share) { $(id).style.width = `${100 * Math.min(Math.max(share, 0), 1)}%`; }

/** A button that is disabled in earnest would drop the focus. */
export function setAvailable(id, isAvailable) {
  if ($(id).ariaDisabled !== String(!isAvailable)) $(id).ariaDisabled = String(!isAvailable);
}

export function showFault(id, message) {
  setText(id, message);
  if (message) announce([message], true);
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const spokenText = (view, number) => element("bdi", { lang: view.language }, view.prompts[number].text);

/** Fills a list with buttons that lead to sentences. `rows` are pairs of a sentence's number and a remark. */
export function listSentences(list, view, rows, goTo) {
  if (list.dataset.rows === JSON.stringify(rows)) return; // or the focus would be lost
  list.dataset.rows = JSON.stringify(rows);
  list.replaceChildren(...rows.map(([number, remark]) => element("li", {},
    element("button", { onclick: () => goTo(number) }, spokenText(view, number), element("small", {}, remark)))));
}

export function playSound(audio, blob) {
  URL.revokeObjectURL(audio.src);
  audio.src = URL.createObjectURL(blob);
  audio.play().catch(() => {}); // something else was started first
}

export function silence() {
  for (const audio of document.querySelectorAll("audio")) audio.pause();
}

/** A WAV file of 32-bit floats, for a take that the server does not have. */
export function asWav({ samples, rate }) {
  const sizes = (...values) => new Uint32Array(values);
  const format = [sizes(16), new Uint16Array([3, 1]), sizes(rate, 4 * rate), new Uint16Array([4, 32])];
  const parts = ["RIFF", sizes(36 + samples.byteLength), "WAVEfmt ", ...format, "data", sizes(samples.byteLength), samples];
  return new Blob(parts, { type: "audio/wav" });
}

// The form, the player and the highlighted words. Whatever the user or a voice wrote is only ever set as text.

import { Chart, indexAt } from "./chart.js";

const $ = (id) => document.getElementById(id);
const audio = $("audio");
const chart = new Chart($("chart"), describeUnit, playFrom);
let voices = [];
let words = [];
let request = new AbortController();

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

async function call(path, options = {}) {
  const key = String.fromCharCode(...new TextEncoder().encode($("key").value));
  const headers = key ? { Authorization: `Bearer ${key}` } : {};
  const reply = await fetch(path, { ...options, headers }).catch((error) => {
    throw error instanceof TypeError ? new Error("The server does not answer. Is it still running?") : error;
  });
  if (reply.status === 401) {
    $("key-field").hidden = false;
    throw new Error(key ? "That is not the server's API key." : "Enter the server's API key.");
  }
  if (!reply.ok) throw new Error(await reply.text());
  return reply.json();
}

function report(error) {
  if (error.name === "AbortError") return;
  $("error").textContent = error.message;
  $("status").textContent = "";
}

async function listVoices() {
  voices = await call("page/voices");
  const chosen = $("voice").value;
  const option = ({ name, languages }) => new Option(`${name} (${languages.join(", ")})`, name, false, name === chosen);
  $("voice").replaceChildren(...voices.map(option));
  $("error").textContent = "";
}

async function speak() {
  request.abort(); // which stops the server's work on it too
  request = new AbortController();
  const { signal } = request;
  audio.pause();
  $("error").textContent = "";
  $("status").textContent = "Working…";
  if (!voices.length) await listVoices();
  const asked = { text: $("text").value, voice: $("voice").value, rate: +$("rate").value, pitch: +$("pitch").value };
  const speech = await call("page/speak", { method: "POST", body: JSON.stringify(asked), signal });

  const wav = Uint8Array.from(atob(speech.wav), (character) => character.charCodeAt(0));
  URL.revokeObjectURL(audio.src);
  audio.src = $("download").href = URL.createObjectURL(new Blob([wav], { type: "audio/wav" }));
  $("result").hidden = false;
  $("credit").textContent = voices.find((voice) => voice.name === asked.voice)?.credit ?? "";
  const joins = speech.units.filter((unit) => unit.is_splice).length;
  const seconds = (speech.samples / speech.sample_rate).toFixed(1);
  $("status").textContent = `${seconds} seconds, ${speech.units.length} units, ${joins} joins`;
  $("units").hidden = !speech.units.length; // markup can ask for silence alone
  showWords(asked.text, speech.words);
  chart.show(new Int16Array(wav.buffer, wav.length - 2 * speech.samples), speech.sample_rate, speech.units);
  playFrom(0);
}

function showWords(text, timings) {
  const characters = [...text]; // spans count code points, not UTF-16 units
  const isMarkup = /^\s*<(\?xml|!|speak|sable)/i.test(text);
  const written = (start, end) => {
    const part = characters.slice(start, end).join("");
    return isMarkup ? withoutMarkup(part) : part;
  };
  const nodes = document.createDocumentFragment();
  let position = 0;
  words = [];
  for (const { start, end, span } of timings) {
    if (words.length && span[0] < position) {
      words.at(-1).end = end; // "$5" is two spoken words
      continue;
    }
    const node = element("span", written(...span));
    node.addEventListener("click", () => playFrom(start));
    nodes.append(written(position, span[0]), node);
    words.push({ start, end, node });
    position = span[1];
  }
  $("words").replaceChildren(nodes, written(position));
}

function withoutMarkup(text) {
  const named = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
  return text
    .replace(/<\/(s|p)>|<break[^>]*>/gi, " ")
    .replace(/<[^>]*>/g, "")
    .replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w+));/gi, (all, code, name) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (named[name] ?? all),
    );
}

function playFrom(time) {
  audio.currentTime = time + 0.001; // the player rounds down, into the word before
  audio.play().catch(() => {}); // where autoplay is forbidden, the play button remains
}

function showPosition() {
  const word = words[indexAt(words, audio.currentTime)];
  const node = word && audio.currentTime < word.end ? word.node : null;
  const shown = $("words").querySelector("[aria-current]");
  if (node !== shown) {
    shown?.removeAttribute("aria-current");
    node?.setAttribute("aria-current", "true");
    if (node) $("words").scrollTop = node.offsetTop - $("words").clientHeight / 2;
  }
  chart.follow(audio.currentTime);
}

function animate() {
  showPosition();
  if (!audio.paused) requestAnimationFrame(animate);
}

function describeUnit(unit) {
  const pitch = unit.pitch ? `${Math.round(unit.pitch)} Hz` : "unvoiced";
  const place = `${unit.source_start.toFixed(3)} to ${unit.source_end.toFixed(3)} s`;
  const join = unit.is_splice ? "after a join" : "with no join before it";
  const sound = unit.word ? `part ${unit.part + 1} of /${unit.phone}/ in “${unit.word}”, ${pitch}` : "a pause";
  $("source").textContent = `Unit ${unit.unit}, ${sound}. From ${unit.recording}, ${place}, ${join}.`;
  $("chart").setAttribute("aria-valuetext", $("source").textContent);
  showCosts($("target"), "Target cost", unit.target);
  showCosts($("join"), "Join cost", unit.join);
}

function showCosts(table, title, costs) {
  const entries = Object.entries(costs).sort((a, b) => b[1] - a[1]);
  table.caption.textContent = `${title} ${entries.reduce((sum, [, cost]) => sum + cost, 0).toFixed(3)}`;
  table.tBodies[0].replaceChildren();
  for (const [name, cost] of entries) {
    table.tBodies[0].insertRow().append(element("th", name.replaceAll("_", " ")), element("td", cost.toFixed(3)));
  }
}

for (const name of ["rate", "pitch"]) {
  const show = () => ($(`${name}-value`).textContent = `×${(+$(name).value).toFixed(2)}`);
  $(name).addEventListener("input", show);
  show();
}
$("form").addEventListener("submit", (event) => {
  event.preventDefault();
  speak().catch(report);
});
$("text").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) $("form").requestSubmit();
});
$("key").addEventListener("change", () => listVoices().catch(report));
audio.addEventListener("play", animate);
audio.addEventListener("seeked", showPosition);
listVoices().catch(report);

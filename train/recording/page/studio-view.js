// Draws the sentence, its buttons and the meters from the state.

import { $, announce, counted, element, setAvailable, setBar, setText, spokenText } from "./display.js";
import { isCapturing, isRecorded, state, subject } from "./state.js";

const GOALS = [10, 30, 60]; // minutes
const METER_DB = 60;

function place() {
  const { view, current, stage } = state;
  if (stage !== "script") return "Microphone check";
  const kind = view.prompts[current].is_phrase ? "Your phrase" : `Sentence ${current + 1} of ${view.prompts.length}`;
  return kind + (isRecorded(current) ? ", recorded" : "");
}

function hint() {
  const said = state.view.prompts[state.current].said_as;
  if (state.stage === "off") return "Keep the microphone a hand's width away, and a little to one side.";
  if (state.stage === "test") return "Start the test, stay silent for a moment, read this aloud, and stop.";
  return said && `Say it as: ${said}`;
}

/** The label that is seen, and the name that a screen reader has, which must not change as a take starts or stops. */
function mainLabels() {
  const { stage, held, current } = state;
  if (held?.isUnsent) return ["Save again", "Save again"];
  if (stage === "off") return ["Turn on the microphone", "Turn on the microphone"];
  if (stage === "test") return [isCapturing() ? "Stop" : "Start the test", "Start the test, or stop"];
  const verb = held || isRecorded(current) ? "Record again" : "Record";
  return [isCapturing() ? "Stop" : verb, `${verb}, or stop`];
}

function drawMeters() {
  const { seconds, recorded, covered, diphones } = state.view, minutes = seconds / 60;
  const goal = GOALS.find(each => each > minutes);
  setText("minutes", `${minutes.toFixed(1)}${goal ? ` of ${goal}` : ""} minutes, in ${counted(recorded.length, "take")}`);
  setBar("minutes-bar", goal ? minutes / goal : 1);
  setText("coverage", `${Math.floor(100 * covered / diphones)}% of the script's ${counted(diphones, "sound pair")} (diphones)`);
  setBar("coverage-bar", covered / diphones);
}

export function drawStudio() {
  const { view, stage, phase, held, current } = state, [label, name] = mainLabels();
  document.body.classList.toggle("recording", isCapturing());
  document.body.dataset.phase = phase;
  setText("lamp", phase === "recording" ? "● Recording" : phase === "ready" ? "" : "Wait…");
  setText("main-label", label);
  setText("place", place());
  setText("sentence", stage === "off" ? "Find a quiet room, and turn on the microphone." : view.prompts[current].text);
  setText("hint", hint());
  drawMeters();
  if (phase !== "ready") return;
  if ($("main").ariaLabel !== name) $("main").ariaLabel = name;
  $("sentence").lang = stage === "off" ? "en" : view.language;
  const hasTake = stage === "test" ? Boolean(held) : subject() !== null;
  $("keep").hidden = !(stage === "test" || (held && !held.isUnsent));
  setText("keep-label", stage !== "test" ? "Keep anyway" : held ? "Go on anyway" : "Skip the test");
  for (const id of ["redo", "back", "skip", "remove"]) $(id).hidden = stage !== "script";
  for (const id of ["play", "cancel"]) $(id).hidden = stage === "off" && !held;
  for (const id of ["play", "redo"]) setAvailable(id, hasTake);
  setAvailable("remove", hasTake && !held);
  setAvailable("back", current > 0 && !held?.isUnsent);
  setAvailable("skip", current < view.prompts.length - 1 && !held?.isUnsent);
}

export function drawLevel(block) {
  const peak = block.reduce((highest, sample) => Math.max(highest, Math.abs(sample)), 1e-6);
  const shown = parseFloat($("level-bar").style.width || 0) / 100;
  setBar("level-bar", Math.max(1 + 20 * Math.log10(peak) / METER_DB, shown - 0.02));
  $("level-bar").classList.toggle("clipping", Math.max(peak, shown) > 0.98);
}

/** For a screen reader, which has to hear the sentence before its user can say it. */
export function sentenceParts() {
  return state.stage === "off" ? [] : [`${place()}.`, spokenText(state.view, state.current), hint()];
}

export function showResult(lines, isGood, withSentence = isGood) {
  $("result").replaceChildren(...lines.map(line => element("p", { className: isGood ? "good" : "fault" }, line)));
  announce([...lines, ...(withSentence ? sentenceParts() : [])], !isGood);
}

// Testing the microphone, and recording one sentence after another.

import { $, announce, asWav, element, hush, playSound, silence } from "./display.js";
import { Microphone, listMicrophones } from "./microphone.js";
import { Unreachable, ask, fetchSound, sendCapture } from "./server.js";
import { SilenceDetector } from "./silence.js";
import { isCapturing, isRecorded, state, subject } from "./state.js";
import { drawLevel, drawStudio, showResult } from "./studio-view.js";

const LONGEST_SECONDS = 60;
// What is kept from before the reader seems to begin. By key, it has room for a sentence too faint to be noticed.
const WAITING_SECONDS = { byKey: 25, bySilence: 1.5 };
const UNPLUGGED = "The microphone was unplugged or has stopped. Plug it in, and turn it on again. Your saved takes are safe.";

let microphone = null, detector, onView;

export function startStudio(viewListener) { onView = viewListener; }

export const noteKey = () => microphone?.noteKey();

function enter(phase) {
  state.phase = phase;
  hush(phase !== "ready");
  drawStudio();
}

function hear(block) {
  if (!microphone) return;
  drawLevel(block);
  detector.hear(block, microphone.rate);
  if (state.phase !== "recording") return;
  const endsItself = $("ending").value !== "key";
  if (!detector.hasBegun) microphone.keepLast(WAITING_SECONDS[endsItself ? "bySilence" : "byKey"]);
  if ((endsItself && detector.hasEnded) || microphone.seconds > LONGEST_SECONDS) stop(true);
}

function turnOff() {
  microphone?.close();
  microphone = null;
  state.stage = "off";
  if (!state.held?.isUnsent) state.held = null;
  enter(state.phase === "saving" ? "saving" : "ready");
}

export function release() {
  if (microphone) turnOff();
}

function lose() {
  turnOff();
  $("device").value = "";
  showResult([UNPLUGGED], false);
}

export async function testMicrophone() {
  if (state.phase !== "ready" || state.held?.isUnsent) return;
  turnOff();
  enter("opening");
  try {
    detector = new SilenceDetector();
    microphone = await Microphone.open($("device").value, hear, lose);
    const devices = await listMicrophones();
    $("device").replaceChildren(...devices.map(each => element("option", { value: each.deviceId }, each.label)));
    $("device").value = microphone.deviceId;
    $("device-field").hidden = devices.length < 2;
    state.stage = "test";
    const kept = microphone.processing.join(" and ");
    const warning = `The browser keeps ${kept} on, which makes a voice uneven. Try another browser or microphone.`;
    showResult(kept ? [warning] : [], !kept, true);
  } catch (error) {
    $("device").value = "";
    showResult([error.message], false);
  }
  enter("ready");
}

function start(number = state.current) {
  if (state.obstacle) return announce([$("notice-text").textContent], true);
  silence();
  Object.assign(state, { current: number, held: null });
  detector.expect(state.view.prompts[state.current].phones);
  microphone.start();
  enter("recording");
}

async function stop(byItself = false) {
  // In a hands-free run, the key that ends it comes while the page waits for the next sentence.
  if ($("ending").value === "hands-free" && !byItself && !detector.hasBegun) return cancel("Paused.");
  enter("stopping");
  const capture = await microphone.stop();
  if (!capture) return;
  state.held = { capture, number: state.current, keep: false };
  const wasTest = state.stage === "test";
  await (wasTest ? judgeTest() : save());
  const goesOn = byItself && $("ending").value === "hands-free" && !wasTest && state.stage === "script";
  if (goesOn && !state.held && !state.obstacle && !isRecorded(state.current)) start();
  else enter("ready");
}

function cancel(message) {
  microphone?.cancel();
  state.held = null;
  showResult([message], true);
  enter("ready");
}

async function judgeTest() {
  enter("saving");
  try {
    const verdict = await sendCapture("POST", "microphone", state.held.capture);
    const figures = `Your voice peaks at ${verdict.peak_db} dB, and is ${verdict.db_over_noise} dB above the room's noise.`;
    if (!microphone) return;
    if (verdict.faults.length) {
      showResult([...verdict.advice, ...(verdict.faults.includes("silent") ? [] : [figures])], false);
    } else {
      Object.assign(state, { stage: "script", held: null, last: null });
      showResult([`The microphone is fine. ${figures} Read each sentence calmly, at one pace.`], true);
    }
  } catch (error) {
    state.held = null;
    showResult([error.message], false);
  }
}

function nextUnrecorded(after) {
  const { prompts, resume_at: resumeAt } = state.view;
  const numbers = prompts.map((_, step) => (after + step + 1) % prompts.length).filter(number => !isRecorded(number));
  if (!prompts[after].is_phrase || !numbers.length) return numbers[0];
  return numbers.find(number => prompts[number].is_phrase) ?? resumeAt;
}

async function save() {
  const held = state.held;
  held.isUnsent = true;
  enter("saving");
  try {
    const reply = await sendCapture("PUT", `takes/${held.number}`, held.capture, held.keep);
    held.isUnsent = false;
    onView(reply.view);
    if (!reply.is_saved) return showResult(["Not saved yet.", ...reply.advice], false);
    const next = nextUnrecorded(held.number);
    Object.assign(state, { held: null, last: held.number, current: next ?? held.number });
    const saved = `Saved ${state.view.prompts[held.number].is_phrase ? "your phrase" : `sentence ${held.number + 1}`}.`;
    showResult([next === undefined ? `${saved} That was the last one: build your voice.` : saved], true, next !== undefined);
  } catch (error) {
    held.awaitsServer = error instanceof Unreachable;
    showResult([`${error.message} This take is kept here, so leave the page open.`], false);
  }
}

async function saveHeld() {
  await save();
  enter("ready");
}

export function onServerBack() {
  if (state.phase === "ready" && state.held?.isUnsent && state.held.awaitsServer) saveHeld();
}

export function goTo(number) {
  if (state.phase !== "ready" || state.held?.isUnsent) return;
  Object.assign(state, { current: number, held: null });
  showResult([], true);
  drawStudio();
}

async function reporting(action) {
  try {
    await action();
  } catch (error) {
    showResult([error.message], false);
  }
}

/** By the id of the button. All but `main` and `cancel` wait until no take is under way. */
export const actions = {
  main() {
    if (state.phase === "recording") stop();
    else if (state.phase !== "ready") return;
    else if (state.held?.isUnsent) saveHeld();
    else if (state.stage === "off") testMicrophone();
    else start();
  },
  keep() {
    if (state.stage === "test") {
      state.stage = "script";
      goTo(state.current);
    } else {
      state.held.keep = true;
      saveHeld();
    }
  },
  play: () => reporting(async () => {
    const sound = state.held ? asWav(state.held.capture) : await fetchSound("GET", `takes/${subject()}`);
    if (state.phase === "ready") playSound($("playback"), sound);
  }),
  redo: () => start(subject()),
  back: () => goTo(state.current - 1),
  skip: () => goTo(state.current + 1),
  cancel: () => (isCapturing() || state.held) && cancel("Cancelled."),
  remove: () => reporting(async () => {
    const number = subject();
    onView((await ask("DELETE", `takes/${number}`)).view);
    if (state.phase !== "ready") return;
    Object.assign(state, { current: number, last: null });
    showResult(["The take is set aside, and the next build will not use it."], true);
    drawStudio();
  }),
  test: testMicrophone,
};

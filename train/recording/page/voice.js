// Building the voice, listening to it, and what to record for it next.

import { $, announce, counted, listSentences, playSound, setBar, setText, showFault, whenQuiet } from "./display.js";
import { ask, fetchSound } from "./server.js";
import { isRecorded, state } from "./state.js";

let build = null, voice = {}, goTo;

export function startVoice(jump) {
  goTo = jump;
  $("build").onclick = async () => {
    if (state.phase !== "ready") return;
    try {
      showFault("build-error", "");
      await ask(build.state === "running" ? "DELETE" : "POST", "build");
    } catch (error) {
      showFault("build-error", error.message);
    }
  };
  $("speaking").onsubmit = async event => {
    event.preventDefault();
    try {
      showFault("speak-error", "");
      const sound = await fetchSound("POST", "speak", JSON.stringify({ text: $("text").value }));
      $("speech").hidden = false;
      if (state.phase === "ready") playSound($("speech"), sound);
    } catch (error) {
      showFault("speak-error", error.message);
    }
  };
}

function drawVoice() {
  $("voice").hidden = !voice.name;
  if (!voice.name) return;
  $("text").lang = state.view.language;
  const again = voice.again.map(({ number, reason }) => [number, reason]);
  const next = voice.next.filter(number => !isRecorded(number)).map(number => [number, ""]);
  for (const [id, rows] of Object.entries({ again, next })) {
    $(id).hidden = !rows.length;
    listSentences($(id).querySelector("ul"), state.view, rows, goTo);
  }
}

/** After a build, and after a take, which may be one that the lists ask for. */
export function refreshVoice(isNew = false) {
  if (!voice.name && !isNew) return;
  whenQuiet(`voice ${isNew}`, async () => {
    try {
      voice = await ask("GET", "voice");
    } catch (error) {
      if (isNew) showFault("build-error", error.message);
      return;
    }
    whenQuiet("drawn voice", drawVoice);
    if (!isNew || !voice.name || !["idle", "done"].includes(build.state)) return;
    const took = build.state === "done" ? `, in ${counted(build.seconds, "second")}` : "";
    setText("build-status", `The voice “${voice.name}” was built from ${voice.minutes.toFixed(1)} minutes${took}.`);
    if (took) announce([$("build-status").textContent, "Press T to type something for it to say."]);
  });
}

function drawBuild(progress) {
  const earlier = build, isRunning = progress.state === "running";
  const hasChanged = progress.state !== earlier?.state || progress.run !== earlier?.run;
  build = progress;
  setText("build-label", isRunning ? "Stop building" : "Build");
  $("build-progress").hidden = !isRunning;
  $("messages").hidden = !progress.log.length;
  setText("log", progress.log.join("\n"));
  if (isRunning) {
    setText("build-status", `Building. ${progress.step}${progress.percent === null ? "…" : `: ${progress.percent}%`}`);
    setBar("build-bar", progress.percent / 100);
  }
  if (!hasChanged) return;
  showFault("build-error", progress.error);
  if (isRunning) announce(["Building. You can go on recording meanwhile."]);
  else if (progress.state === "failed") setText("build-status", "The voice was not built.");
  else if (progress.state !== "done" && earlier?.state === "running") {
    setText("build-status", "The build was stopped. Build again to go on from there.");
    announce([$("build-status").textContent]);
  }
  if (!isRunning || !earlier) refreshVoice(true);
}

export const showBuild = progress => whenQuiet("build", () => drawBuild(progress));

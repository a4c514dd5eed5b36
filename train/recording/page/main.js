// Connects the page's parts to each other and to the server.

import { $, announce, counted, listSentences, setText, showFault, whenQuiet } from "./display.js";
import { startKeys } from "./keys.js";
import { ask, belongTo, watch } from "./server.js";
import { isCapturing, isRecorded, state } from "./state.js";
import { drawStudio } from "./studio-view.js";
import { actions, goTo, noteKey, onServerBack, release, startStudio, testMicrophone } from "./studio.js";
import { refreshVoice, showBuild, startVoice } from "./voice.js";

const NOTICES = {
  "gone": "The server has stopped. Your saved takes are safe. Run the same command again, and this page goes on by itself.",
  "elsewhere": "This page is in use in another tab. Go on there, or use this tab in its place.",
  "other folder": "The server now records into another folder. Run the first command again to go on here, or reload the page.",
};

function jumpTo(number) {
  if (isCapturing()) return;
  goTo(number);
  $("main").focus();
  $("studio").scrollIntoView({ block: "nearest" });
}

function drawFolder() {
  const { prompts, folder, other_recordings: others } = state.view;
  const phrases = prompts.flatMap((prompt, number) => prompt.is_phrase ? [number] : []);
  listSentences($("phrases"), state.view, phrases.map(each => [each, isRecorded(each) ? "Recorded" : "Not recorded yet"]), jumpTo);
  setText("folder", `Takes are saved in ${folder}.${others ? ` The build also reads the ${counted(others, "other recording")} there.` : ""}`);
}

function showView(view, isFresh = false) {
  if (!isFresh && view.time <= state.view.time) return;
  if (!state.view) state.current = view.resume_at;
  state.view = view;
  belongTo(view.tag);
  drawStudio();
  whenQuiet("folder", drawFolder);
  refreshVoice();
}

function showObstacle(obstacle) {
  const earlier = state.obstacle;
  state.obstacle = obstacle;
  if (obstacle === "elsewhere") release();
  whenQuiet("notice", () => {
    const wasHidden = $("work").hidden, notice = NOTICES[obstacle] ?? "";
    $("notice").hidden = !obstacle;
    $("prefer").hidden = obstacle !== "elsewhere";
    $("work").hidden = obstacle === "elsewhere" || !state.view;
    if (notice !== $("notice-text").textContent) announce([notice || "The page is ready."], true);
    setText("notice-text", notice);
    if (obstacle === "elsewhere") $("prefer").focus();
    else if (wasHidden) $("main").focus();
  });
  if (earlier && !obstacle) onServerBack();
}

function onChange({ view, build, is_mine: isMine }) {
  if (view && state.view && view.tag !== state.view.tag) return showObstacle("other folder");
  if (state.obstacle === "other folder") return;
  if (view) showView(view, !state.view || state.obstacle === "gone");
  if (build) showBuild(build);
  if (isMine !== undefined) showObstacle(isMine ? null : "elsewhere");
}

for (const [id, action] of Object.entries(actions)) {
  $(id).onclick = () => {
    const isUrgent = id === "main" || (id === "cancel" && isCapturing());
    if (isUrgent || (state.phase === "ready" && $(id).ariaDisabled !== "true")) action();
    if (id === "test" || id === "keep") whenQuiet("focus", () => $("main").focus());
  };
}
$("device").onchange = testMicrophone;
$("prefer").onclick = () => ask("POST", "prefer").catch(() => {}); // a lost server has its own notice
$("adding").onsubmit = async event => {
  event.preventDefault();
  try {
    showFault("phrase-error", "");
    const { number, view } = await ask("POST", "phrases", JSON.stringify({ text: $("phrase").value }));
    $("phrase").value = "";
    showView(view);
    jumpTo(number);
  } catch (error) {
    showFault("phrase-error", error.message);
  }
};
addEventListener("beforeunload", event => state.held && state.stage !== "test" && event.preventDefault());

startStudio(showView);
startVoice(jumpTo);
startKeys(noteKey);
watch(onChange, () => state.obstacle === "gone" || showObstacle("gone"));

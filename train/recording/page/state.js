// What the page knows.

export const state = {
  view: null, // the server's account of the script and the takes
  obstacle: null, // why nothing can be saved: "gone", "elsewhere" or "other folder"
  stage: "off", // the microphone is off, is under "test", or the "script" is being read
  phase: "ready", // or "opening", "recording", "stopping" or "saving"
  current: 0, // the sentence on show
  last: null, // the one that was saved last
  held: null, // a capture that is not on the disk: { capture, number, keep, isUnsent }
};

export const isRecorded = number => state.view.recorded.includes(number);
export const isCapturing = () => state.phase === "recording" || state.phase === "stopping";

/** The sentence that Play, Redo and Remove are about. */
export const subject = () => state.held?.number ?? (isRecorded(state.current) ? state.current : state.last);

// Opens the microphone with the browser's processing off, and captures takes with some sound on each side.

const PRE_ROLL_SECONDS = 0.5;
const TAIL_SECONDS = 0.4;
const STALLED_MILLISECONDS = 4000;
const QUEUED_BLOCKS = 1000;
const PROCESSING = { echoCancellation: "echo cancelling", noiseSuppression: "noise suppression", autoGainControl: "automatic gain" };
const MISSING = "No microphone was found. Plug one in, and try again.";
const REFUSALS = {
  NotAllowedError: "The browser may not use the microphone. Allow it by the icon in the address bar, and in the system's privacy settings, and try again.",
  NotFoundError: MISSING,
  OverconstrainedError: MISSING,
  NotReadableError: "The microphone cannot be opened. Close other programs that use it, and try again.",
};

export async function listMicrophones() {
  return (await navigator.mediaDevices.enumerateDevices()).filter(device => device.kind === "audioinput");
}

export class Microphone {
  #blocks = [];
  #first = 0; // the number of the first sample that is held
  #count = 0; // of the samples so far
  #keys = [];
  #started = null;
  #ending = null;
  #context; #track; #watchdog;

  /** `onBlock` gets each run of samples, and `onLost` is called if they stop coming. */
  static async open(deviceId, onBlock, onLost) {
    const microphone = new Microphone();
    try {
      await microphone.#open(deviceId, onBlock, onLost);
    } catch (error) {
      microphone.close();
      throw new Error(REFUSALS[error.name] ?? `This browser cannot record (${error.message}). Try a recent Chrome, Edge or Firefox.`);
    }
    return microphone;
  }

  async #open(deviceId, onBlock, onLost) {
    const off = Object.fromEntries(Object.keys(PROCESSING).map(name => [name, false]));
    const audio = { ...off, voiceIsolation: false, ...(deviceId && { deviceId: { exact: deviceId } }) };
    const stream = await navigator.mediaDevices.getUserMedia({ audio });
    [this.#track] = stream.getAudioTracks();
    const settings = this.#track.getSettings();
    this.deviceId = settings.deviceId;
    this.processing = Object.keys(PROCESSING).filter(name => settings[name]).map(name => PROCESSING[name]);
    const take = block => { this.#add(block); onBlock(block); };
    if (window.MediaStreamTrackProcessor) this.#readTrack(take).catch(onLost);
    else await this.#startWorklet(stream, settings, take);
    this.rate ??= settings.sampleRate;
    this.#track.onended = onLost;
    let counted = -1;
    this.#watchdog = setInterval(() => {
      if (counted === this.#count) onLost();
      counted = this.#count;
    }, STALLED_MILLISECONDS);
  }

  /** A worklet goes by the loudspeakers' clock, and loses samples on a busy computer. The track itself loses none. */
  async #readTrack(take) {
    const reader = new MediaStreamTrackProcessor({ track: this.#track, maxBufferSize: QUEUED_BLOCKS }).readable.getReader();
    for (let sound; (sound = (await reader.read()).value);) {
      const block = new Float32Array(sound.numberOfFrames), channel = new Float32Array(block.length);
      for (let planeIndex = 0; planeIndex < sound.numberOfChannels; planeIndex++) {
        sound.copyTo(channel, { planeIndex, format: "f32-planar" });
        channel.forEach((sample, index) => { block[index] += sample / sound.numberOfChannels; });
      }
      this.rate = sound.sampleRate;
      sound.close();
      take(block);
    }
  }

  async #startWorklet(stream, settings, take) {
    // Left to itself, the context would resample to the loudspeakers' rate.
    this.#context = new AudioContext({ sampleRate: settings.sampleRate, latencyHint: "balanced" });
    this.rate = this.#context.sampleRate;
    await this.#context.audioWorklet.addModule("capture.js");
    const node = new AudioWorkletNode(this.#context, "capture", { channelCount: 1, channelCountMode: "explicit" });
    this.#context.createMediaStreamSource(stream).connect(node).connect(this.#context.destination); // it writes silence
    node.port.onmessage = ({ data }) => take(data);
  }

  close() {
    clearInterval(this.#watchdog);
    this.#track?.stop();
    this.#context?.close();
    this.cancel();
  }

  #add(block) {
    this.#blocks.push(block);
    this.#count += block.length;
    const wanted = (this.#started ?? this.#count) - PRE_ROLL_SECONDS * this.rate;
    while (this.#first + this.#blocks[0].length <= wanted) this.#first += this.#blocks.shift().length;
    while (this.#keys[0] < this.#first) this.#keys.shift();
    if (this.#ending && this.#count >= this.#ending.at) this.#finish();
  }

  #finish() {
    const seconds = sample => (sample - this.#first) / this.rate;
    const samples = new Float32Array(this.#count - this.#first);
    this.#blocks.reduce((offset, block) => (samples.set(block, offset), offset + block.length), 0);
    this.#ending.resolve({ samples, rate: this.rate, started: seconds(this.#started), keys: this.#keys.map(seconds) });
    this.#started = this.#ending = null;
  }

  /** The server looks for a click at each such moment. */
  noteKey() { this.#keys.push(this.#count); }

  get seconds() { return (this.#count - this.#started) / this.rate; }

  start() { this.#started = this.#count; }

  /** Forgets all but the last seconds of a take in which nothing has been said. */
  keepLast(seconds) { this.#started = Math.max(this.#started, this.#count - Math.round(seconds * this.rate)); }

  /** Resolves to the capture once its tail has come, or to null if it is cancelled first. */
  stop() {
    return new Promise(resolve => { this.#ending = { at: this.#count + TAIL_SECONDS * this.rate, resolve }; });
  }

  cancel() {
    this.#ending?.resolve(null);
    this.#started = this.#ending = null;
  }
}

// For browsers that cannot read a track directly. Runs on the audio thread, and hands the microphone's samples to the page unchanged.

const BLOCK_SECONDS = 0.02;

registerProcessor("capture", class extends AudioWorkletProcessor {
  size = 128 * Math.ceil(sampleRate * BLOCK_SECONDS / 128);
  block = new Float32Array(this.size);
  filled = 0;

  process([[samples]]) {
    for (const sample of samples ?? []) {
      this.block[this.filled++] = sample;
      if (this.filled === this.size) {
        this.port.postMessage(this.block, [this.block.buffer]);
        this.block = new Float32Array(this.size);
        this.filled = 0;
      }
    }
    return true;
  }
});

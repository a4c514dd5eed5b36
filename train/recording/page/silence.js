// Tells when the reader has begun a sentence, and when they have finished it.

const ROOM_SECONDS = 5; // over which the room's level is the lowest that was heard
const ABOVE_ROOM_DB = 12, BELOW_SPEECH_DB = 30, SILENT_DB = -60;
const ONSET_SECONDS = 0.12; // of unbroken sound, which is more than a click
const PHONE_SECONDS = 0.05; // of sound, at the fastest
const END_SECONDS = 1, HESITATION_SECONDS = 3;

function decibels(block) {
  const mean = block.reduce((sum, sample) => sum + sample, 0) / block.length;
  return 10 * Math.log10(block.reduce((sum, sample) => sum + (sample - mean) ** 2, 0) / block.length + 1e-12);
}

export class SilenceDetector {
  #recent = [];
  #expected = 0; #loudest = -Infinity; #run = 0; #sound = 0; #quiet = 0;
  hasBegun = false;

  expect(phones) {
    this.#expected = phones * PHONE_SECONDS;
    this.#loudest = -Infinity;
    this.#run = this.#sound = this.#quiet = 0;
    this.hasBegun = false;
  }

  /** Takes every block, also between takes, so that it knows the room. */
  hear(block, rate) {
    const level = decibels(block), seconds = block.length / rate;
    if (this.#recent.push(level) > ROOM_SECONDS / seconds) this.#recent.shift();
    const room = this.#recent.toSorted((a, b) => a - b)[Math.floor(this.#recent.length / 20)];
    const isSound = level > Math.max(room + ABOVE_ROOM_DB, this.#loudest - BELOW_SPEECH_DB, SILENT_DB);
    this.#run = isSound ? this.#run + seconds : 0;
    this.#quiet = isSound ? 0 : this.#quiet + seconds;
    if (this.#run >= ONSET_SECONDS) {
      this.hasBegun = true;
      this.#loudest = Math.max(this.#loudest, level);
    }
    if (isSound && this.hasBegun) this.#sound += seconds;
  }

  /** A pause is given longer while too little has been said for the text. */
  get hasEnded() {
    return this.hasBegun && this.#quiet >= (this.#sound >= this.#expected ? END_SECONDS : HESITATION_SECONDS);
  }
}

// The waveform with its joins, pitch and phones. Only the part in view is drawn, so any length fits the canvas.

const LEAST_PIXELS_PER_SECOND = 260;
const LABEL_HEIGHT = 30;

/** The index of the last item that starts by `time`, or -1. */
export function indexAt(items, time) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle].start <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export class Chart {
  constructor(view, onSelect, onPlay) {
    Object.assign(this, { view, onSelect, units: [], selected: 0, time: 0 });
    this.canvas = view.querySelector("canvas");
    const point = (event) => {
      const x = event.clientX - view.getBoundingClientRect().left + view.scrollLeft;
      this.select(indexAt(this.units, x / this.scale));
    };
    view.addEventListener("pointermove", point);
    view.addEventListener("pointerdown", point);
    view.addEventListener("dblclick", () => onPlay(this.units[this.selected].start));
    view.addEventListener("scroll", () => this.draw());
    view.addEventListener("keydown", (event) => {
      const steps = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10 };
      const step = { ...steps, Home: -Infinity, End: Infinity }[event.key];
      if (event.key === "Enter") onPlay(this.units[this.selected].start);
      if (!step || event.altKey) return;
      event.preventDefault();
      this.select(this.selected + step);
      this.reveal(this.units[this.selected].start);
    });
    new ResizeObserver(() => this.draw()).observe(view);
  }

  show(samples, sampleRate, units) {
    Object.assign(this, { samples, sampleRate, units, time: 0 });
    this.peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 1);
    const pitches = units.map((unit) => unit.pitch).filter(Boolean).sort((a, b) => a - b);
    this.pitchRange = [Math.floor((pitches[0] ?? 100) / 50) * 50, Math.floor((pitches.at(-1) ?? 200) / 50 + 1) * 50];
    this.view.scrollLeft = 0;
    this.view.setAttribute("aria-valuemax", units.length);
    this.select(1);
  }

  get scale() {
    return Math.max(LEAST_PIXELS_PER_SECOND, (this.view.clientWidth * this.sampleRate) / this.samples.length);
  }

  select(index) {
    if (!this.units.length) return;
    this.selected = Math.min(Math.max(index, 0), this.units.length - 1);
    this.view.setAttribute("aria-valuenow", this.selected + 1);
    this.onSelect(this.units[this.selected]);
    this.draw();
  }

  reveal(time) {
    const x = time * this.scale - this.view.scrollLeft;
    if (x < 0 || x > this.view.clientWidth - 20) this.view.scrollLeft += x - 20;
  }

  follow(time) {
    this.time = time;
    this.reveal(time);
    this.draw();
  }

  draw() {
    if (!this.units.length) return;
    const { canvas, view, scale } = this;
    const [width, height] = [view.clientWidth, canvas.clientHeight - LABEL_HEIGHT];
    canvas.parentElement.style.width = `${Math.floor((this.samples.length / this.sampleRate) * scale)}px`;
    canvas.style.width = `${width}px`;
    canvas.width = width * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "11px system-ui, sans-serif";
    const style = getComputedStyle(view);
    const use = (colour) => (pen.fillStyle = pen.strokeStyle = style.getPropertyValue(colour));
    const x = (time) => time * scale - view.scrollLeft;
    const first = Math.max(indexAt(this.units, view.scrollLeft / scale) - 2, 0);
    const visible = this.units.slice(first, indexAt(this.units, (view.scrollLeft + width) / scale) + 3);

    const chosen = this.units[this.selected];
    use("--mark");
    pen.fillRect(x(chosen.start), 0, x(chosen.end) - x(chosen.start), height + LABEL_HEIGHT);
    use("--wave");
    this.drawWave(pen, width, height);
    use("--join");
    for (const unit of visible) if (unit.is_splice) pen.fillRect(Math.round(x(unit.start)), 0, 1, height);
    use("--accent");
    this.drawPitch(pen, visible, x, height);
    use("--ink");
    let free = -Infinity; // a label that would run into the one before goes on a second row
    for (const unit of visible.filter((each) => each.part === 0)) {
      const fits = x(unit.start) >= free;
      pen.fillText(unit.phone, x(unit.start), height + (fits ? 13 : 25));
      if (fits) free = x(unit.start) + pen.measureText(unit.phone).width + 3;
    }
    if (this.time) pen.fillRect(x(this.time), 0, 2, height);
  }

  drawWave(pen, width, height) {
    const step = this.sampleRate / this.scale;
    for (let column = 0; column < width; column++) {
      const start = (this.view.scrollLeft + column) * step;
      const part = this.samples.subarray(start, start + step + 1);
      const [top, bottom] = [Math.max(0, ...part), Math.min(0, ...part)].map((v) => ((1 - v / this.peak) * height) / 2);
      pen.fillRect(column, top, 1, Math.max(bottom - top, 1));
    }
  }

  drawPitch(pen, units, x, height) {
    const [lowest, highest] = this.pitchRange;
    Object.assign(pen, { lineWidth: 2.5, lineCap: "round", lineJoin: "round" });
    pen.beginPath();
    units.forEach((unit, index) => {
      if (!unit.pitch) return;
      const point = [x((unit.start + unit.end) / 2), (height * (highest - unit.pitch)) / (highest - lowest)];
      if (!units[index - 1]?.pitch) pen.moveTo(point[0] - 1, point[1]);
      pen.lineTo(...point);
    });
    pen.stroke();
    pen.fillText(`${highest} Hz`, 4, 13);
    pen.fillText(`${lowest} Hz`, 4, height - 4);
  }
}

// The phase plane of a pair. Its isoclines can be dragged, and a click chooses a start.
import { Chart, colour, dashes, roundUp } from "./drawing.js";
import { LOST } from "./outcome.js";
import { integrate } from "./solver.js";

/** @typedef {import("./state.js").State} Pair */

const short = (/** @type {number} */ value) => Number(value.toPrecision(3));

/** The two ends of the part of species i's isocline that is on the chart. @param {Pair} state @param {number} i @param {number[]} top */
function isocline({ r, K, A }, i, top) {
  const ends = [];
  for (const [fixed, free] of [
    [1 - i, i],
    [i, 1 - i],
  ]) {
    for (const value of [0, top[fixed]]) {
      const other = (-(Math.sign(r[i]) + (A[i][fixed] * value) / K[fixed]) * K[free]) / A[i][free];
      if (other >= 0 && other <= top[free]) ends.push(fixed ? [other, value] : [value, other]);
    }
  }
  return ends
    .sort((a, b) => a[1 - i] - b[1 - i])
    .filter((_, k) => k === 0 || k === ends.length - 1);
}

/** The state with one end of an isocline moved to a point. @param {Pair} state @param {string} grip @param {number[]} n @param {number[]} top */
function dragged(state, grip, n, top) {
  const next = structuredClone(state);
  const [kind, i] = [grip[0], Number(grip[1])];
  const [j, { r, K, A }] = [1 - i, state];
  const [own, other] = [i, j].map((k) => Math.max(n[k], top[k] / 100));
  if (kind === "K") {
    next.K[i] = short(-own * A[i][i]);
    // Effects are relative to K, so this keeps the other isocline where it is.
    next.A[j][i] = short((A[j][i] * next.K[i]) / K[i]);
  } else {
    const crowding = (A[i][i] * Math.max(n[i], 0)) / K[i];
    next.A[i][j] = short((-(Math.sign(r[i]) + crowding) * K[j]) / other);
  }
  return next;
}

export class PhasePlane extends Chart {
  /** @param {() => Pair} current @param {(state: Pair) => void} change */
  constructor(current, change) {
    super("phase", 250);
    /** Earlier starts, whose paths stay in grey. Each is a dot in its winner's colour. @type {number[][]} */
    this.earlier = [];
    this.grip = "";
    const gripAt = (/** @type {Event} */ { target }) =>
      (target instanceof Element && target.getAttribute("data-grip")) || "";
    // Only a touch on an isocline stops the page from scrolling.
    const hold = (/** @type {Event} */ event) => gripAt(event) && event.preventDefault();
    this.node.addEventListener("touchstart", hold, { passive: false });
    this.node.onpointerdown = (event) => {
      if (event.button) return;
      this.grip = gripAt(event);
      this.node.setPointerCapture(event.pointerId);
      this.before = current();
    };
    this.node.onpointermove = (event) => {
      if (this.grip && this.before)
        change(dragged(this.before, this.grip, this.at(event), this.top));
    };
    this.node.onpointercancel = () => {
      this.grip = "";
    };
    this.node.onpointerup = (event) => {
      if (event.button) return;
      const [state, n0] = [current(), this.at(event).map(short)];
      const click = (!this.grip || state === this.before) && n0.every((n) => n >= 0);
      if (click) this.earlier = [...this.earlier.slice(-29), state.n0];
      this.grip = "";
      change(click ? { ...state, n0 } : state);
    };
  }

  /** @param {Pair} state @param {import("./outcome.js").Outcome} outcome */
  draw(state, { kind, y, path }) {
    const { r, K, A, n0, species } = state;
    const points = (/** @type {number[][]} */ logs) =>
      logs.slice(0, 800).map((x) => K.map((k, i) => k * Math.exp(x[i])));
    const own = points(path.logs);
    const reach = (/** @type {number} */ i) =>
      Math.max(2 * K[i], ...(kind === "blow-up" ? [n0] : own).map((n) => n[i]));
    // The axes stand still under a dragging finger.
    this.axes(this.grip ? this.top : [0, 1].map((i) => roundUp(reach(i))), species);
    for (const start of this.earlier) {
      const y0 = start.map((n, i) => n / K[i]);
      const { logs } = integrate(r, A, y0, 400, 1e-5);
      const left = [0, 1].filter((i) => Math.exp(logs[logs.length - 1][i]) > LOST);
      this.line(points(logs), { class: "lv-axis lv-earlier" });
      this.dot(start, { fill: left.length === 1 ? colour(left[0]) : "#888", r: 3.5 });
    }
    this.line(own, { class: "lv-path" });
    this.dot(n0, { class: "lv-focal", r: 4 });
    for (const i of [0, 1]) {
      const [ends, stroke] = [isocline(state, i, this.top), colour(i)];
      this.line(ends, { stroke, "stroke-dasharray": dashes(i), "stroke-width": 2.5 });
      this.line(ends, { stroke: "transparent", "stroke-width": 14, "data-grip": `A${i}` });
      ends.forEach((end, k) => {
        const grip = k === 0 && end[1 - i] === 0 && r[i] > 0 ? `K${i}` : `A${i}`;
        this.dot(end, {
          fill: stroke,
          r: 7,
          stroke: "transparent",
          "stroke-width": 18,
          "data-grip": grip,
        });
      });
    }
    const end = y.map((each, i) => each * K[i]);
    if (kind === "rest") this.dot(end, { fill: "currentColor", "pointer-events": "none" });
    this.finish("The phase plane, with two isoclines and the path");
  }
}

// Follows d(ln y)/dt = r + |r| A y by Shampine's fourth-order Rosenbrock method, which copes
// with rates of very different sizes. Logarithms keep every abundance positive.

/** @typedef {{times: number[], logs: number[][], end: "time" | "steps" | "blow-up"}} Path */

const BLOW_UP = Math.log(1e10);
// A species this rare has no effect, though its own logarithm is still followed.
const NEGLIGIBLE = Math.log(1e-30);

/**
 * Replaces a matrix, stored by rows, with its LU factors. The diagonal holds 1 / U[k][k].
 * @param {Float64Array} M @param {Int32Array} order
 */
function factorise(M, order) {
  const S = order.length;
  for (let k = 0; k < S; k++) order[k] = k;
  for (let k = 0, top = 0; k < S; k++, top += S) {
    let best = k;
    for (let i = k + 1; i < S; i++)
      if (Math.abs(M[i * S + k]) > Math.abs(M[best * S + k])) best = i;
    if (best !== k) {
      for (let j = 0; j < S; j++) swap(M, top + j, best * S + j);
      swap(order, k, best);
    }
    const inverse = 1 / M[top + k];
    M[top + k] = inverse;
    for (let row = top + S; row < M.length; row += S) {
      const factor = M[row + k] * inverse;
      M[row + k] = factor;
      if (factor) for (let j = k + 1; j < S; j++) M[row + j] -= factor * M[top + j];
    }
  }
}

/** @param {Float64Array | Int32Array} list @param {number} i @param {number} j */
function swap(list, i, j) {
  const kept = list[i];
  list[i] = list[j];
  list[j] = kept;
}

/** Solves LU x = b. @param {Float64Array} LU @param {Int32Array} order @param {Float64Array} b @param {Float64Array} x */
function substitute(LU, order, b, x) {
  const S = order.length;
  for (let i = 0, row = 0; i < S; i++, row += S) {
    let sum = b[order[i]];
    for (let j = 0; j < i; j++) sum -= LU[row + j] * x[j];
    x[i] = sum;
  }
  for (let i = S - 1, row = i * S; i >= 0; i--, row -= S) {
    let sum = x[i];
    for (let j = S - 1; j > i; j--) sum -= LU[row + j] * x[j];
    x[i] = sum * LU[row + i];
  }
}

/** One community's equations, with room for the stages of a step. */
class Stepper {
  /** @param {number[]} r @param {number[][]} A @param {number[]} y0 */
  constructor(r, A, y0) {
    const S = r.length;
    // A species that is not sown gets a row of zeros, and so stays at a logarithm of -Infinity.
    this.r = Float64Array.from(r.map((rate, i) => (y0[i] > 0 ? rate : 0)));
    this.B = Float64Array.from(A.flatMap((row, i) => row.map((a) => Math.abs(this.r[i]) * a)));
    this.M = new Float64Array(S * S);
    this.order = new Int32Array(S);
    const vector = () => new Float64Array(S);
    this.x = Float64Array.from(y0, Math.log);
    this.y = vector();
    this.g = vector();
    this.side = vector();
    this.next = vector();
    this.stages = Array.from({ length: 4 }, vector);
  }

  /** Sets y and the growth rates g from some logarithms. @param {Float64Array} logs */
  growth(logs) {
    const { r, B, y, g } = this;
    const S = r.length;
    for (let j = 0; j < S; j++) y[j] = logs[j] < NEGLIGIBLE ? 0 : Math.exp(logs[j]);
    for (let i = 0, place = 0; i < S; i++) {
      let sum = r[i];
      for (let j = 0; j < S; j++) sum += B[place++] * y[j];
      g[i] = sum;
    }
  }

  /** Steps from x to next, and gives the error over the tolerance. @param {number} h @param {number} tolerance */
  step(h, tolerance) {
    const { B, M, order, x, y, g, side, next, stages } = this;
    const [a, b, c, d] = stages;
    const S = x.length;
    this.growth(x);
    for (let i = 0, row = 0; i < S; i++, row += S) {
      for (let j = 0; j < S; j++) M[row + j] = -B[row + j] * y[j];
      M[row + i] += 2 / h;
    }
    factorise(M, order);
    substitute(M, order, g, a);
    for (let i = 0; i < S; i++) next[i] = x[i] + 2 * a[i];
    this.growth(next);
    for (let i = 0; i < S; i++) side[i] = g[i] - (8 * a[i]) / h;
    substitute(M, order, side, b);
    for (let i = 0; i < S; i++) next[i] = x[i] + 1.92 * a[i] + 0.24 * b[i];
    this.growth(next);
    for (let i = 0; i < S; i++) side[i] = g[i] + (14.88 * a[i] + 2.4 * b[i]) / h;
    substitute(M, order, side, c);
    for (let i = 0; i < S; i++) side[i] = g[i] - (0.896 * a[i] + 0.432 * b[i] + 0.4 * c[i]) / h;
    substitute(M, order, side, d);
    let worst = 1e-6;
    for (let i = 0; i < S; i++) {
      next[i] = x[i] + (228 * a[i] + 54 * b[i] + 25 * c[i] + 125 * d[i]) / 108;
      const error = (34 * a[i] + 21 * b[i] + 125 * d[i]) / 108;
      worst = Math.max(worst, Math.abs(error) / tolerance / (1 + Math.abs(x[i]) / 10));
      // Pure exponential growth has no error, so it needs a limit of its own.
      if (next[i] > Math.max(x[i], 0) + 1) worst = Math.max(worst, 16);
    }
    return worst;
  }
}

/**
 * The path from the relative yields y0, for a billion times the slowest species' time scale.
 * @param {number[]} r @param {number[][]} A @param {number[]} y0
 * @param {number} steps the most to try @param {number} tolerance in ln y, for each step
 * @returns {Path}
 */
export function integrate(r, A, y0, steps, tolerance) {
  const stepper = new Stepper(r, A, y0);
  const { x, next, g } = stepper;
  const last = 1e9 / Math.min(...r.map(Math.abs));
  /** @type {Path} */
  const path = { times: [0], logs: [Array.from(x)], end: "steps" };
  stepper.growth(x);
  let [t, h] = [0, 0.01 / Math.max(...g.map(Math.abs), ...r.map(Math.abs))];
  for (let step = 0; step < steps && path.end === "steps"; step++) {
    const worst = stepper.step(h, tolerance);
    if (worst <= 1) {
      t += h;
      const logs = path.logs[0].slice();
      for (let i = 0; i < x.length; i++) {
        logs[i] = x[i] = next[i];
        if (x[i] > BLOW_UP) path.end = "blow-up";
      }
      path.times.push(t);
      path.logs.push(logs);
      if (t >= last && path.end === "steps") path.end = "time";
    }
    h *= Math.min(4, Math.max(0.2, 0.9 / Math.sqrt(Math.sqrt(worst)) || 0));
  }
  return path;
}

/** Relative yields at evenly spaced times. @param {Path} path @param {number} until */
export function sample(path, until, count = 300) {
  const { times, logs } = path;
  const last = path.end === "time" ? until : Math.min(until, times[times.length - 1]);
  let k = 0;
  return Array.from({ length: count + 1 }, (_, index) => {
    const t = (last * index) / count;
    while (k < times.length - 1 && times[k] < t) k++;
    const before = Math.max(k - 1, 0);
    const w = Math.min(1, (t - times[before]) / (times[k] - times[before]) || 0);
    const y = logs[k].map((x, i) => Math.exp(w * x + (1 - w) * logs[before][i]) || 0);
    return { t, y };
  });
}

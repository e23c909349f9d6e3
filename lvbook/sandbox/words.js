// The outcome in sentences.
import { crashes, relative, total } from "./outcome.js";

/** A number to four significant digits. @param {number} value */
export const digits = (value) =>
  Math.abs(value) >= 1e3 && value < 1e12 ? value.toFixed(0) : value ? value.toPrecision(4) : "0";

const ENGLISH = new Intl.ListFormat("en-GB");

/** @param {string[]} items */
const listed = (items) => ENGLISH.format(items);

/** @param {import("./state.js").State} state @param {import("./outcome.js").Outcome} outcome */
export function describe(state, { kind, y, path }) {
  const { species, K, n0 } = state;
  if (kind === "blow-up") {
    const time = digits(path.times[path.times.length - 1]);
    return `Blow-up: ${species[y.indexOf(Math.max(...y))]} grows without bound, and passes ten billion times its K at time ${time}.`;
  }
  const left = species.flatMap((name, i) => (y[i] ? [`${name} at ${digits(y[i] * K[i])}`] : []));
  const lost = species.filter((_, i) => n0[i] && !y[i]);
  const absent = species.filter((_, i) => !n0[i]);
  const sentences = [];
  if (kind === "cycle" && crashes({ kind, y, path })) {
    return "The community does not settle. Its swings take species below a ten-millionth of their K, so real populations would be lost.";
  }
  if (kind === "cycle") {
    sentences.push("The community does not settle: it cycles, is chaotic, or calms very slowly.");
    if (left.length) sentences.push(`The averages late in the run are ${listed(left)}.`);
  } else if (left.length) {
    const who = left.length > 1 ? `${left.length} species coexist` : "One species is left";
    sentences.push(`${kind === "rest" ? who : "The community stops"}: ${listed(left)}.`);
    if (left.length > 1)
      sentences.push(`The total is ${digits(total(y.map((v, i) => v * K[i])))}.`);
  } else sentences.push("No species is left.");
  if (lost.length) {
    sentences.push(`${kind === "cycle" ? "Almost or wholly lost" : "Lost"}: ${listed(lost)}.`);
  }
  if (absent.length) sentences.push(`Not sown: ${listed(absent)}.`);
  if (kind === "knife edge") sentences.push("This is a knife edge: a small push would upset it.");
  const pair = species.length === 2 ? relative(state)?.A : undefined;
  if (pair && pair[0][1] < -1 && pair[1][0] < -1) sentences.push("The start decides who wins.");
  if (pair?.flat().every((a) => a === -1)) sentences.push("The start sets their shares.");
  return sentences.join(" ");
}

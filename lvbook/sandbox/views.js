// Abundances through time, the coexistence plane, and yields beside their predictions.
import { colour, dashes, html, roundUp, write } from "./drawing.js";
import { focalYields, meanField, relative } from "./outcome.js";
import { digits } from "./words.js";

/** @typedef {import("./drawing.js").Chart} Chart */
/** @typedef {import("./state.js").State} Shown */

/** @param {Chart} chart @param {Shown} state @param {{t: number, y: number[]}[]} run @param {number} until */
export function drawTime(chart, { K, species }, run, until) {
  const peaks = K.map((k, i) => k * Math.min(1e3, Math.max(1, ...run.map(({ y }) => y[i]))));
  chart.axes([until, roundUp(1.02 * Math.max(...peaks))], ["time", "abundance"]);
  K.forEach((k, i) => {
    const points = run.map(({ t, y }) => [t, k * y[i]]);
    chart.line(points, { stroke: colour(i), "stroke-dasharray": dashes(i), "stroke-width": 2.5 });
  });
  chart.finish(`Abundances of ${species.join(", ")} through time`);
}

/** The pair on the plane, with the fitness ratio from 1/4 to 4. @param {Chart} chart @param {Shown} state */
export function drawPlane(chart, state) {
  const up = (/** @type {number} */ ratio) => Math.max(0, Math.min(4, 2 + Math.log2(ratio)));
  chart.axes([2, 4], ["niche overlap", "fitness ratio f₂/f₁"], [null, ["1/4", "1", "4"]]);
  const overlaps = Array.from({ length: 41 }, (_, k) => k / 20);
  for (const sign of [1, -1]) {
    const edge = overlaps.map((overlap) => [overlap, up(overlap ** sign)]);
    chart.line(edge, { class: "lv-axis" });
    const shade = { fill: colour(2), opacity: 0.2 };
    chart.line([...edge.slice(0, 21), [0, 2]], shade);
  }
  chart.text(4, chart.y(2.25), "coexist", "start");
  chart.text(chart.x(1), chart.y(3.6), "2 wins");
  chart.text(chart.x(1), chart.y(0.2), "1 wins");
  chart.text(chart.x(2), chart.y(2.2), "priority", "end");
  const A = relative(state)?.A;
  let caption = "Only two species that harm each other, and can live alone, have a place here.";
  if (A && A[0][1] < 0 && A[1][0] < 0) {
    const [overlap, ratio] = [Math.sqrt(A[0][1] * A[1][0]), Math.sqrt(A[0][1] / A[1][0])];
    chart.dot([Math.min(overlap, 2), up(ratio)], { fill: "currentColor", class: "lv-pair" });
    caption = `The niche overlap is ${digits(overlap)}, and the fitness ratio ${digits(ratio)}.`;
  }
  chart.finish(`The coexistence plane. ${caption}`);
  return caption;
}

/** @param {HTMLTableElement} table @param {string[][]} rows the first of them the headings */
function fillTable(table, rows) {
  if (table.rows.length !== rows.length) {
    const empty = rows.map((cells, i) => html("tr", {}, ...cells.map(() => html(i ? "td" : "th"))));
    table.replaceChildren(...empty);
  }
  for (const [i, cells] of rows.entries()) {
    for (const [j, text] of cells.entries()) write(table.rows[i].cells[j], text);
  }
}

/** @param {Chart} chart @param {HTMLTableElement} table @param {Shown} state @param {import("./outcome.js").Outcome} outcome */
export function drawYields(chart, table, state, { kind, y }) {
  const scaled = relative(state);
  const final = y.map((each, i) => (kind === "blow-up" ? null : each / (scaled?.alone[i] ?? 1)));
  const mean = scaled && meanField(scaled.A);
  const focal = scaled ? focalYields(scaled.A) : y.map(() => null);
  const top = roundUp(Math.max(1, ...[...final, ...focal, mean].map((each) => each ?? 0)));
  chart.axes([y.length, top], ["species", "relative yield"], [[]]);
  const width = 0.6 * chart.x(1);
  final.forEach((value, i) => {
    const bar = [0, value ?? 0].map((height) => [i + 0.5, height]);
    chart.line(bar, { stroke: colour(i), "stroke-width": width, opacity: 0.7 });
    chart.text(chart.x(i + 0.5), chart.y(0) + 17, String(i + 1));
    if (focal[i] !== null) chart.dot([i + 0.5, focal[i]], { class: "lv-focal" });
  });
  if (mean)
    chart.line(
      [0, y.length].map((x) => [x, mean]),
      { class: "lv-axis lv-mean-field" },
    );
  chart.finish("Final relative yields, as in the table that follows");
  const rows = state.species.map((name, i) => [
    name,
    ...[final[i], mean, focal[i]].map((v) => (v === null ? "none" : digits(v))),
  ]);
  fillTable(table, [["relative yield", "outcome", "mean field", "focal"], ...rows]);
  return scaled
    ? "Bars are the outcome, the dashed line is the mean field, and rings are the focal method."
    : "The two predictions need every species to have a carrying capacity.";
}

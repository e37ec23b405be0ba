// Linear cell clustering on Table 4, in three scenes: as it is set, with fewer cells, and with more.
//
// A scene is a list of moments. Each has a `kind`, and the number of LCC's steps that are `done`.

import { growingCells } from "../figures/growing_cells.js";
import { pairOrder } from "../figures/pair_order.js";
import { CASES, rulesFigure, walkMarks } from "../figures/rules.js";
import { similarityTable } from "../figures/similarity_table.js";
import { weighted } from "../method/coefficients.js";
import { cluster, isLink, ranked, UNPLACED } from "../method/lcc.js";
import { distinct } from "../method/lists.js";
import { hasCrowdedMachines } from "../ui/crowding.js";
import { h } from "../ui/dom.js";
import { bold, decimal } from "../ui/words.js";
import { cellsNarration, fewerOpening, moreOpening, opening } from "./cells_words.js";
import { NO_PAIR, pairFinder } from "./similarity.js";

const PAIRS_LISTED = 5;

function runOf({ shop, pairs }, weight, asked) {
  return { weight, ...cluster(ranked(pairs, weight), shop.machines.length, asked) };
}

const firstDeferred = ({ steps }) => steps.findIndex(({ rule }) => rule === "defer");

/** LCC as the lecturer has set it. */
function asSet(lecture) {
  return { ...lecture.design, weight: lecture.weight, from: 0, opening };
}

/** LCC down to fewer cells than the natural number, at a weight where it defers a pair if one does. */
function withFewer(lecture) {
  const { weight, asked } = lecture;
  let natural = runOf(lecture, weight, null);
  if (firstDeferred(natural) < 0) {
    const others = lecture.naturalSpans.map((span) => runOf(lecture, span.weight, null));
    others.sort((a, b) => Math.abs(a.weight - weight) - Math.abs(b.weight - weight));
    natural = others.find((run) => firstDeferred(run) >= 0) ?? natural;
  }
  const count = asked && asked < natural.count ? asked : Math.max(1, natural.count - 1);
  const from = firstDeferred(natural) < 0 ? natural.steps.length : firstDeferred(natural);
  return { ...runOf(lecture, natural.weight, count), from, opening: fewerOpening };
}

/** LCC stopped early. Two cells more than the natural number make the point better than one. */
function withMore(lecture) {
  const { shop, design, weight, asked } = lecture;
  const count = asked > design.natural ? asked : Math.min(design.natural + 2, shop.machines.length);
  return { ...runOf(lecture, weight, count), from: 0, opening: moreOpening, countsDown: true };
}

function momentsOf(lecture, run, comparesWithPaper) {
  const moments = [{ kind: "opening", done: run.from }];
  for (let done = run.from; done < run.steps.length; done++) {
    const { rule } = run.steps[done];
    const isFirstMerge = rule === "merge" && run.steps[done - 1].rule !== "merge";
    const isAsked = rule !== "merge" && lecture.asksClass && !run.countsDown;
    if (isFirstMerge) moments.push({ kind: "natural", done });
    if (isAsked) moments.push({ kind: "ask", done });
    moments.push({ kind: "apply", done: done + 1 });
  }
  moments.push({ kind: "end", done: run.steps.length });
  if (comparesWithPaper && lecture.printed) moments.push({ kind: "paper", done: run.steps.length });
  return moments;
}

/** Each machine's cell after each number of steps, numbered so that a cell keeps its colour. */
function historyOf(lecture, run) {
  const { cell } = run.count < run.natural ? runOf(lecture, run.weight, null) : run;
  const colours = (group) =>
    group.map((label) => (label === UNPLACED ? label : cell[group.indexOf(label)]));
  return [cell.map(() => UNPLACED), ...run.steps.map(({ group }) => colours(group))];
}

function askToggle(lecture, momentsNow) {
  const onchange = (event) => {
    const { done, kind } = momentsNow()[lecture.step];
    lecture.asksClass = event.target.checked;
    const moments = momentsNow();
    const same = moments.findIndex((moment) => moment.done === done && moment.kind === kind);
    lecture.goTo(same >= 0 ? same : moments.findLastIndex((moment) => moment.done === done));
  };
  return h(
    "label",
    h("input", { type: "checkbox", checked: lecture.asksClass, onchange }),
    "Ask the class first",
  );
}

function guess(lecture, rule) {
  lecture.advance(1);
  lecture.show({ guess: rule });
}

function figuresOf(lecture, run, { kind, done }) {
  const { machines } = lecture.shop;
  const pairAt = pairFinder(lecture.pairs);
  const applied = kind === "apply" ? run.steps[done - 1] : null;
  const present = kind === "ask" ? run.steps[done].pair : applied?.pair;
  const isOver = kind === "end" || kind === "paper";
  const history = historyOf(lecture, run);
  const cell = isOver ? run.cell : history[done];
  const waiting = cell.filter((c) => c === UNPLACED).length;
  const formed = distinct(cell.filter((c) => c !== UNPLACED)).length;
  const countdown = [`${formed} formed + ${waiting} waiting = `, h("b", formed + waiting)];
  const caption = `Similarities at weight ${decimal(run.weight)}`;
  const table = similarityTable({
    machines,
    caption: run.weight === lecture.weight ? caption : bold(`${caption}, in this scene`),
    value: (i, j) => weighted(pairAt(i, j), run.weight),
    marks: walkMarks(run.steps.slice(0, done), present),
    chosen: present,
  });
  const rules = rulesFigure({
    lit: isOver ? "stop" : applied?.rule,
    wrong: applied && lecture.guess !== applied.rule ? lecture.guess : null,
    onguess: kind === "ask" ? (rule) => guess(lecture, rule) : null,
  });
  const growing = growingCells({
    machines,
    cell,
    history: [...history, run.cell],
    present,
    final: isOver,
    caption: run.countsDown && !isOver ? countdown : "The cells",
  });
  if (lecture.isNarrow || hasCrowdedMachines(lecture.shop)) return [table, rules, growing];
  return [table, rules, h("div.column", growing, pairsSoFar(lecture, run, { kind, done }, cell))];
}

/** The pairs that have been used, and the one that the class is asked about. */
function pairsSoFar({ shop }, run, { kind, done }, cell) {
  const steps = run.steps.slice(0, kind === "ask" ? done + 1 : done).map((step, index) => ({
    pair: step.pair,
    value: weighted(step.pair, run.weight),
    rule: index < done ? step.rule : null,
    cell: index < done && isLink(step) ? cell[step.pair.i] : null,
  }));
  if (kind === "ask" || kind === "apply") steps.at(-1).isLit = true;
  return pairOrder({
    machines: shop.machines,
    steps,
    rows: PAIRS_LISTED,
    caption: "The pairs so far",
  });
}

function lccScene({ name, tab, title, runFor }) {
  const moments = (lecture) => momentsOf(lecture, runFor(lecture), runFor === asSet);
  return {
    name,
    tab,
    layout: "walking",
    steps: (lecture) => (lecture.pairs.length ? moments(lecture).length : 1),
    closingSteps: (lecture) => (runFor === asSet && lecture.printed ? 2 : 1),
    keys(lecture) {
      if (!lecture.pairs.length || moments(lecture)[lecture.step].kind !== "ask") return {};
      return Object.fromEntries(CASES.map((rule, n) => [n + 1, () => guess(lecture, rule)]));
    },
    view(lecture) {
      if (!lecture.pairs.length) return { title, says: NO_PAIR };
      const run = runFor(lecture);
      const moment = moments(lecture)[lecture.step];
      const { says, actions } = cellsNarration(lecture, run, moment);
      const canAsk = !run.countsDown && moment.kind !== "paper";
      return {
        title,
        says,
        actions: actions ?? (canAsk && askToggle(lecture, () => moments(lecture))),
        figures: figuresOf(lecture, run, moment),
        layout: { crowded: hasCrowdedMachines(lecture.shop) },
      };
    },
  };
}

export const cells = lccScene({
  name: "cells",
  tab: "Cells",
  title: "From similarities to cells",
  runFor: asSet,
});
export const fewer = lccScene({
  name: "fewer",
  tab: "Fewer",
  title: "Fewer cells: defer, and then merge",
  runFor: withFewer,
});
export const more = lccScene({
  name: "more",
  tab: "More",
  title: "More cells: stop early",
  runFor: withMore,
});

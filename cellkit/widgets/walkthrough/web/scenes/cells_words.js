// What is said at each moment of the three scenes in cells.js.

import { CASES } from "../figures/rules.js";
import { weighted } from "../method/coefficients.js";
import { UNPLACED } from "../method/lcc.js";
import { interCellMoves } from "../method/measures.js";
import { bold, cellsName, counted, decimal, fixed, listing, named, pairName } from "../ui/words.js";
import { cellsSay } from "./paper.js";

// Similarities that differ by less than this are tied.
const TIE = 1e-12;

export function opening() {
  return [
    bold("Linear cell clustering"),
    " (LCC) goes through the pairs of Table 4, from the most similar to the least. For each pair it asks whether the two machines are in cells already. ",
    "The table is symmetric, so we need only its upper half. Which pair comes first?",
  ];
}

export function fewerOpening(lecture, run) {
  if (run.natural === 1) {
    return "LCC forms one cell here, so there is nothing to merge. Change the routings so that the machines fall into groups.";
  }
  const isBorrowed = run.weight !== lecture.weight;
  const defers = run.steps.some(({ rule }) => rule === "defer");
  return [
    isBorrowed && `At weight ${decimal(lecture.weight)} no pair is deferred, so `,
    isBorrowed && bold(`this scene uses weight ${decimal(run.weight)}`),
    isBorrowed && ". ",
    `LCC would form ${run.natural} cells, but suppose that we want `,
    bold(counted(run.count, "cell")),
    `. We start as before, and have used ${counted(run.from, "pair")} so far. `,
    defers && "Watch the next one.",
  ];
}

export function moreOpening({ shop }, run) {
  return [
    `LCC would form ${counted(run.natural, "cell")}, but suppose that we want `,
    bold(`${run.count} cells`),
    ". The paper gives no rule for that, so we add one. Count each waiting machine as a cell of its own: ",
    `we begin with ${shop.machines.length}. Each start or join takes one away, and we stop at ${run.count}.`,
  ];
}

/** The present pair with its similarity, and a word on the tie rule if that chose it. */
function pairSays({ shop }, run, index) {
  const { pair } = run.steps[index];
  const value = weighted(pair, run.weight);
  const next = run.steps[index + 1]?.pair;
  const isTied = next && next !== pair && Math.abs(weighted(next, run.weight) - value) < TIE;
  return [
    index === 0 ? "The most similar pair is " : "The next pair is ",
    bold(pairName(shop.machines, pair)),
    `, at ${fixed(value, 3)}. `,
    isTied && `It ties with ${pairName(shop.machines, next)}, and the earlier pair goes first. `,
  ];
}

/** For the join at `index`: the machine that was `placed` already, and the one that is `joining`. */
export function joinNames({ machines }, steps, index) {
  const { i, j } = steps[index].pair;
  const firstWaits = steps[index - 1].group[i] === UNPLACED;
  return {
    placed: machines[firstWaits ? j : i],
    joining: machines[firstWaits ? i : j],
  };
}

function ruleSays({ shop }, run, index) {
  const { rule } = run.steps[index];
  if (rule === "start")
    return ["Neither machine is in a cell yet, so they ", bold("start a new cell"), "."];
  if (rule === "skip")
    return ["Both machines are in the same cell already, so we ", bold("skip"), " the pair."];
  if (rule === "defer") {
    return [
      "The machines are in different cells. We ",
      bold("defer"),
      " the pair: it gets a dashed box, and waits in case we need fewer cells.",
    ];
  }
  const { placed, joining } = joinNames(shop, run.steps, index);
  return [
    `Machine ${placed} is in a cell and machine ${joining} is not, so ${joining} `,
    bold("joins"),
    " that cell.",
  ];
}

function mergeSays({ shop }, run, index) {
  const { pair } = run.steps[index];
  const wasDeferred = run.steps.some((step) => step.pair === pair && step.rule === "defer");
  return [
    wasDeferred
      ? "The most similar deferred pair that still lies between two cells is "
      : "No deferred pair lies between two cells, so we go on down Table 4. The first pair that does is ",
    bold(pairName(shop.machines, pair)),
    `, at ${fixed(weighted(pair, run.weight), 3)}. Its two cells `,
    bold("merge"),
    " into one.",
  ];
}

function verdict(guess, rule) {
  if (!guess) return null;
  const number = CASES.indexOf(rule) + 1;
  return bold(guess === rule ? "✓ Right. " : `✗ Not quite: it is case ${number}. `);
}

function naturalSays({ shop }, run, done) {
  const deferred = run.steps.slice(0, done).filter(({ rule }) => rule === "defer");
  const names = deferred.map(({ pair }) => pairName(shop.machines, pair));
  return [
    "Every machine now has a cell. These are the ",
    bold(`${run.natural} natural cells`),
    `, but we want ${run.count}. `,
    deferred.length
      ? `So we return to what we deferred, the most similar first: ${listing(names, 4)}.`
      : "So we must merge, although no pair was deferred.",
  ];
}

function endSays({ shop }, run) {
  const moves =
    shop.ordered && ` That leaves ${counted(interCellMoves(shop, run.cell), "inter-cell move")}.`;
  const cells = cellsName(shop.machines, run.cell);
  if (run.count === run.natural) {
    return [
      "Every machine has a cell, so we stop. Nobody chose the number of cells: LCC found the ",
      bold(counted(run.natural, "natural cell")),
      ` ${cells}.`,
      moves,
    ];
  }
  if (run.count < run.natural) {
    return [
      "We have the ",
      bold(counted(run.count, "cell")),
      ` that we wanted, ${cells}.`,
      moves,
      " A merge never adds moves, but it makes a cell larger.",
    ];
  }
  const alone = shop.machines.filter(
    (_, i) => (run.steps.at(-1)?.group[i] ?? UNPLACED) === UNPLACED,
  );
  return [
    `Cells and waiting machines add up to ${run.count}, so we `,
    bold("stop early"),
    `. Now ${named("machine", alone)} ${alone.length === 1 ? "stands alone, as" : "stand alone, each as"} a cell of its own.`,
    moves,
  ];
}

/** What is said at a moment, with any `actions` that go with it. */
export function cellsNarration(lecture, run, { kind, done }) {
  if (kind === "paper") return cellsSay(lecture);
  if (kind === "opening") return { says: run.opening(lecture, run) };
  if (kind === "natural") return { says: naturalSays(lecture, run, done) };
  if (kind === "end") return { says: endSays(lecture, run) };
  if (kind === "ask") {
    const question = [
      bold("Which case applies?"),
      " Choose one, press its number, or go on to see.",
    ];
    return { says: [pairSays(lecture, run, done), question] };
  }
  const index = done - 1;
  const { rule } = run.steps[index];
  if (rule === "merge") return { says: mergeSays(lecture, run, index) };
  return {
    says: [
      verdict(lecture.guess, rule),
      pairSays(lecture, run, index),
      ruleSays(lecture, run, index),
    ],
  };
}

// The weight, and why it changes the cells: two pairs' lines cross. After the opening, each step
// moves the weight into the next interval, and the last step goes to the best one.

import { matrixFigure } from "../figures/matrix.js";
import { pairOrder } from "../figures/pair_order.js";
import { weightChart } from "../figures/weight_chart.js";
import { weighted } from "../method/coefficients.js";
import { isLink } from "../method/lcc.js";
import { arrangement, membersOf, movedMachines } from "../method/measures.js";
import { bestSpan } from "../method/sweep.js";
import { isCrowded } from "../ui/crowding.js";
import { h } from "../ui/dom.js";
import { tableCaption, tile } from "../ui/elements.js";
import { isSame } from "../ui/lecture.js";
import {
  amount,
  bold,
  cellsName,
  counted,
  decimal,
  fixed,
  maths,
  named,
  pairName,
} from "../ui/words.js";
import { NO_PAIR } from "./similarity.js";

const OPENING = [
  maths(
    "Each pair's similarity is a straight line, from its *H* at weight 0 to its *C* at weight 1. ",
  ),
  "LCC uses only the order of the pairs, so ",
  bold("the cells can change only where two lines cross"),
  ". Drag the cursor, or go on to visit each interval.",
];

const NO_ROUTINGS = maths(
  "This shop has no routings, so each pair's similarity is its *C* at every weight. The lines are level and never cross, so the weight changes nothing.",
);

const PAIRS_LISTED = 12;

/** The interval that the design belongs to. At a tie there may be none. */
function presentSpan({ spans, weight, design }) {
  return spans.find(
    ({ low, high, cell }) => low <= weight && weight <= high && isSame(cell, design.cell),
  );
}

/** The crossing by which the cursor came into its interval, or else the nearest one below it. */
function crossingInto(lecture, span) {
  const index = lecture.spans.indexOf(span);
  const above = lecture.spans[index + 1];
  if (above && (lecture.entryWeight > span.high || !span.rising)) {
    const moved = movedMachines(above.cell, span.cell);
    return { weight: above.low, ahead: above.falling, behind: above.rising, side: "Below", moved };
  }
  if (!span.rising) return null;
  const moved = movedMachines(lecture.spans[index - 1].cell, span.cell);
  return { weight: span.low, ahead: span.rising, behind: span.falling, side: "Above", moved };
}

function resultSays({ shop, design }) {
  const moves = shop.ordered ? `, with ${counted(design.moves, "inter-cell move")}` : "";
  return `LCC forms the ${design.count === 1 ? "cell" : "cells"} ${cellsName(shop.machines, design.cell)}${moves}. `;
}

function movedSays({ shop }, { moved }) {
  const names = moved.map((i) => shop.machines[i]);
  const verb = names.length === 1 ? "changes" : "change";
  return ["So ", bold(named("machine", names, Infinity)), ` ${verb} cells. `];
}

/** The ends of an interval, rounded inwards so that both belong to it. */
function extent({ low, high }) {
  const scale = 10 ** Math.max(3, 1 - Math.floor(Math.log10(high - low)));
  return `from ${Math.ceil(low * scale - 1e-6) / scale} to ${Math.floor(high * scale + 1e-6) / scale}`;
}

const printedSays = ({ printed }, { cell }) =>
  printed && isSame(cell, printed.cell) && "These are the cells of the paper's Table 5. ";

function crossingSays(lecture, span, crossing) {
  const { machines } = lecture.shop;
  if (!span)
    return ["Tied similarities give these cells at this one weight only. ", resultSays(lecture)];
  if (!crossing)
    return ["No crossing changes the cells of this shop. At every weight, ", resultSays(lecture)];
  return [
    `${crossing.side} weight ${decimal(crossing.weight, 3)}, `,
    bold(
      `${pairName(machines, crossing.ahead)} has overtaken ${pairName(machines, crossing.behind)}`,
    ),
    ". ",
    movedSays(lecture, crossing),
    resultSays(lecture),
    printedSays(lecture, span),
    `They stay the same ${extent(span)}.`,
  ];
}

/** How the paper's own rule for the weight compares with ours. */
function fewestSays({ spans, shop }, best) {
  const fewest = bestSpan(spans, ({ moves }) => -moves);
  const largest = ({ cell }) => Math.max(...cell.map((c) => membersOf(cell, c).length));
  if (fewest.moves >= best.moves) {
    return `The paper takes the fewest moves, and agrees here. The largest cell has ${largest(best)} of the ${shop.machines.length} machines.`;
  }
  return [
    `The paper takes the fewest moves: ${amount(fewest.moves)}, ${extent(fewest)}. `,
    largest(fewest) > largest(best)
      ? `But large cells always save moves, and one there has ${largest(fewest)} of the ${shop.machines.length} machines.`
      : `The volume efficacy there is ${fixed(fewest.efficacy, 3)}.`,
  ];
}

function verdictSays(lecture, best) {
  return [
    bold(`Choose any weight ${extent(best)}.`),
    " It gives the highest ",
    bold("volume efficacy"),
    ", which is grouping efficacy with each part counted by its quantity. ",
    printedSays(lecture, best),
    fewestSays(lecture, best),
  ];
}

const hasVerdict = ({ spans }) => spans.length > 1;

/** The link between the lines and the cells: the pairs as LCC meets them at the cursor. */
function orderFigure({ shop, design, weight, isNarrow }, crossing) {
  const steps = design.steps.map((step) => ({
    ...step,
    value: weighted(step.pair, weight),
    cell: isLink(step) ? design.cell[step.pair.i] : null,
    isLit: step.pair === crossing?.ahead || step.pair === crossing?.behind,
  }));
  const rows = isNarrow ? Math.min(steps.length, PAIRS_LISTED) : PAIRS_LISTED;
  return pairOrder({ machines: shop.machines, steps, rows, caption: "Their order at the cursor" });
}

function view(lecture) {
  const { shop, pairs, design, spans, weight, step, isNarrow } = lecture;
  const title = "What does the weight change?";
  if (!pairs.length) return { title, says: NO_PAIR };
  const span = presentSpan(lecture);
  const isOpening = step === 0 && lecture.entryWeight === null;
  const isVerdict = step > spans.length && span === bestSpan(spans);
  const crossing = span && !isOpening && !isVerdict ? crossingInto(lecture, span) : null;
  let says = crossingSays(lecture, span, crossing);
  if (isOpening) says = shop.ordered ? OPENING : NO_ROUTINGS;
  if (isVerdict) says = verdictSays(lecture, span);

  const links = new Set(design.steps.filter(isLink).map(({ pair }) => pair));
  const chart = weightChart({
    machines: shop.machines,
    pairs: pairs.map((pair) => ({ ...pair, cell: links.has(pair) ? design.cell[pair.i] : null })),
    spans: spans.map((other) => ({ ...other, best: other === bestSpan(spans) })),
    weight,
    efficacy: design.volumeEfficacy,
    moves: shop.ordered ? design.moves : null,
    crossing,
    isNarrow,
    onweight: (value) => lecture.setWeight(value),
  });
  const matrix = matrixFigure({
    ...design,
    shop,
    caption: tableCaption(6, `At weight ${decimal(weight)}`),
    rows: arrangement(design.cell),
    columns: arrangement(design.family),
    hasBlocks: true,
    litRows: crossing?.moved ?? [],
  });
  const tiles = h(
    "div.tiles",
    tile(design.count, design.count === 1 ? "cell" : "cells"),
    shop.ordered && tile(amount(design.moves), "inter-cell moves"),
    tile(fixed(design.volumeEfficacy, 3), "volume efficacy"),
  );
  const crowded = isCrowded(shop);
  const order = !crowded && orderFigure(lecture, crossing);
  const figures = [chart, order, h("div.column", matrix, tiles)];
  return { title, says, figures, layout: { crowded } };
}

function onStep(lecture) {
  const { step, spans } = lecture;
  if (step === 0) lecture.endTour();
  else lecture.visit((spans[step - 1] ?? bestSpan(spans)).weight);
}

export const weight = {
  name: "weight",
  tab: "Weight",
  layout: "weighing",
  steps: (lecture) =>
    lecture.pairs.length ? 1 + lecture.spans.length + Number(hasVerdict(lecture)) : 1,
  onStep,
  view,
};

// The weight, and why it changes the cells: two pairs' lines cross. After the opening, each step
// moves the weight into the next interval, and the last step goes to the best one.

import { matrixFigure } from "../figures/matrix.js";
import { pairOrder } from "../figures/pair_order.js";
import { weightChart } from "../figures/weight_chart.js";
import { weighted } from "../method/coefficients.js";
import { isLink } from "../method/lcc.js";
import { highest } from "../method/lists.js";
import { arrangement, membersOf } from "../method/measures.js";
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
  pairName,
  short,
} from "../ui/words.js";
import { joinNames } from "./cells_words.js";
import { NO_PAIR } from "./similarity.js";

const OPENING = [
  maths(
    "Each pair's similarity is a straight line, from its *H* at weight 0 to its *C* at weight 1. ",
  ),
  "LCC uses only the order of the pairs, so ",
  bold("the cells can change only where two lines cross"),
  ". Drag the cursor, or go on to visit each interval.",
];

const PAIRS_LISTED = 12;

/** The interval that the design belongs to. At a tie there may be none. */
function presentSpan({ spans, weight, design }) {
  return spans.find(
    ({ low, high, cell }) => low <= weight && weight <= high && isSame(cell, design.cell),
  );
}

/** The crossing by which the cursor came into its interval, or else the nearest one below it. */
function crossingInto(lecture, span) {
  const above = lecture.spans[lecture.spans.indexOf(span) + 1];
  if (above && (lecture.entryWeight > span.high || !span.rising)) {
    return { weight: above.low, ahead: above.falling, behind: above.rising, side: "Below" };
  }
  return (
    span.rising && { weight: span.low, ahead: span.rising, behind: span.falling, side: "Above" }
  );
}

/** The interval with the fewest moves. One cell has none, but is no design. */
function bestSpan({ spans }) {
  const divided = spans.filter(({ cell }) => cell.some((c) => c > 0));
  return highest(divided.length ? divided : spans, ({ moves }) => -moves);
}

function resultSays({ shop, design }) {
  const moves = shop.ordered ? `, with ${counted(design.moves, "inter-cell move")}` : "";
  return `LCC forms the ${design.count === 1 ? "cell" : "cells"} ${cellsName(shop.machines, design.cell)}${moves}. `;
}

/** What the pair that is now ahead does with its earlier turn, if it still links two machines. */
function effectSays({ shop, design }, { ahead }) {
  const index = design.steps.findIndex((step) => step.pair === ahead && isLink(step));
  if (index < 0) return null;
  const { rule } = design.steps[index];
  const [first, second] = [ahead.i, ahead.j].map((i) => short(shop.machines[i]));
  if (rule === "start") return `So ${first} and ${second} now start a cell. `;
  if (rule === "merge") return `So the cells of ${first} and ${second} now merge. `;
  const { placed, joining } = joinNames(shop, design.steps, index);
  return `So ${joining} now joins the cell of ${placed}. `;
}

function crossingSays(lecture, span, crossing) {
  const { machines } = lecture.shop;
  if (!span)
    return ["Tied similarities give these cells at this one weight only. ", resultSays(lecture)];
  if (!crossing)
    return ["No crossing changes the cells of this shop. At every weight, ", resultSays(lecture)];
  const isPrinted = lecture.printed && isSame(span.cell, lecture.printed.cell);
  return [
    `${crossing.side} weight ${decimal(crossing.weight, 3)}, `,
    bold(
      `${pairName(machines, crossing.ahead)} has overtaken ${pairName(machines, crossing.behind)}`,
    ),
    ". ",
    effectSays(lecture, crossing),
    resultSays(lecture),
    isPrinted && "These are the cells of the paper's Table 5. ",
    `They stay the same from ${decimal(span.low, 3)} to ${decimal(span.high, 3)}.`,
  ];
}

function verdictSays({ spans, shop, design }, best) {
  const largest = Math.max(...design.cell.map((c) => membersOf(design.cell, c).length));
  const isLopsided = largest > shop.machines.length / 2;
  return [
    `All weights together give only ${counted(spans.length, "interval")}. The fewest moves are `,
    bold(`${amount(best.moves)}, from ${decimal(best.low, 3)} to ${decimal(best.high, 3)}`),
    ". ",
    isLopsided &&
      `But one cell then holds ${largest} of the ${shop.machines.length} machines, and large cells always save moves. `,
    "No weight suits every shop: try several, and judge the cells as well as the moves.",
  ];
}

const hasVerdict = ({ spans, shop }) => spans.length > 1 && shop.ordered;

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
  const isVerdict = step > spans.length && span === bestSpan(lecture);
  const crossing = span && !isOpening && !isVerdict ? crossingInto(lecture, span) : null;
  let says = crossingSays(lecture, span, crossing);
  if (isOpening) says = OPENING;
  if (isVerdict) says = verdictSays(lecture, span);

  const links = new Set(design.steps.filter(isLink).map(({ pair }) => pair));
  const chart = weightChart({
    machines: shop.machines,
    pairs: pairs.map((pair) => ({ ...pair, cell: links.has(pair) ? design.cell[pair.i] : null })),
    spans,
    weight,
    moves: design.moves,
    crossing,
    isNarrow,
    onweight: (value) => lecture.setWeight(value),
  });
  const matrix = matrixFigure({
    ...design,
    shop,
    caption: tableCaption(6, `At weight ${decimal(weight)}`),
    letters: isNarrow ? 10 : 14,
    rows: arrangement(design.cell),
    columns: arrangement(design.family),
    hasBlocks: true,
  });
  const tiles = h(
    "div.tiles",
    tile(design.count, design.count === 1 ? "cell" : "cells"),
    shop.ordered && tile(amount(design.moves), "inter-cell moves"),
    tile(fixed(design.efficacy, 2), "grouping efficacy"),
  );
  const crowded = isCrowded(shop);
  const order = !crowded && orderFigure(lecture, crossing);
  const figures = [chart, order, h("div.column", matrix, tiles)];
  return { title, says, figures, layout: { crowded } };
}

function onStep(lecture) {
  if (lecture.step === 0) {
    // Going back ends the tour of the intervals, and the earlier scenes get their weight again.
    lecture.setWeight(lecture.weightBeforeTour ?? lecture.weight);
    lecture.show({ entryWeight: null, weightBeforeTour: null });
  } else {
    lecture.show({ weightBeforeTour: lecture.weightBeforeTour ?? lecture.weight });
    lecture.setWeight((lecture.spans[lecture.step - 1] ?? bestSpan(lecture)).weight);
  }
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

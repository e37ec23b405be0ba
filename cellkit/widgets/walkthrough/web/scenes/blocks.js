// The rows and columns of Table 3 slide into Table 6. A part's route can be traced on it.

import { familiesTable } from "../figures/families_table.js";
import { matrixFigure } from "../figures/matrix.js";
import { routeFigure } from "../figures/route.js";
import { highest, range } from "../method/lists.js";
import { arrangement, blockMeasures, crossingSteps, interCellMoves } from "../method/measures.js";
import { isCrowded } from "../ui/crowding.js";
import { h } from "../ui/dom.js";
import { tableCaption, tile } from "../ui/elements.js";
import { amount, bold, counted, fixed } from "../ui/words.js";
import { hasPrintedCells } from "./paper.js";

// The steps of this scene, after the one that shows Table 3 as it was.
const ROWS = 1;
const COLUMNS = 2;
const BLOCKS = 3;
const ROUTE = 4;
const PRINTED = 5;

// The moves of up to so many parts are added up in view.
const MOST_TERMS = 8;

// In em: the room beside the matrix.
const ASIDE = { width: 21, height: 21 };
const SMALL_ASIDE = { width: 16, height: 20 };

const movesOf = (part, cell) => part.quantity * crossingSteps(part, cell).length;

function blocksSay({ exceptional, voids, ones }) {
  return [
    "Each block is a cell with its family. A 1 outside the blocks is an ",
    bold("exceptional element"),
    ": the part must leave its cell. A 0 inside a block is a ",
    bold("void"),
    ": the part does not need that machine. ",
    `Grouping efficacy counts both: (${ones} − ${exceptional}) / (${ones} + ${voids}). It is 1 for perfect blocks.`,
  ];
}

function routeSays(shop, part, cell) {
  const name = part.name;
  if (!shop.ordered)
    return `The order of part ${name}'s machines is not known, so its moves cannot be counted.`;
  const crossings = crossingSteps(part, cell).length;
  const total = bold(counted(interCellMoves(shop, cell), "inter-cell move"));
  const own = crossings
    ? [
        `Part ${name} crosses from one cell to another ${["once", "twice"][crossings - 1] ?? `${crossings} times`}, `,
        `so it makes ${amount(part.quantity)} × ${crossings} = `,
        bold(counted(movesOf(part, cell), "move")),
        ". ",
      ]
    : `Part ${name} never crosses from one cell to another, so it adds no inter-cell move. `;
  const terms = shop.parts.map((other) => movesOf(other, cell)).filter(Boolean);
  const isShort = terms.length > 1 && terms.length <= MOST_TERMS;
  return [
    own,
    "The sum over all parts is the paper's measure of a design: ",
    isShort && `${terms.map(amount).join(" + ")} = `,
    total,
    ". Choose another column to trace its part.",
  ];
}

function printedSays(lecture, theirs) {
  const { design } = lecture;
  const reason = hasPrintedCells(lecture) ? "other families" : "other cells";
  return [
    bold("This is the paper's Table 6."),
    ` It follows the printed Table 5, which has ${reason} than ours. `,
    `It has ${amount(theirs.moves)} moves and ${theirs.exceptional} exceptional elements, where ours has ${amount(design.moves)} and ${design.exceptional}. `,
    "Our copy prints nine rows for the seven machines, so we rebuilt it from Tables 3 and 5.",
  ];
}

function measuresOf(shop, design) {
  return [
    tile(design.exceptional, [h("span.diamond"), "exceptional elements"]),
    tile(design.voids, "voids"),
    tile(fixed(design.efficacy, 2), "grouping efficacy"),
    shop.ordered && tile(amount(design.moves), "inter-cell moves"),
  ];
}

function printedDesign({ shop, printed: { cell, family } }) {
  return { cell, family, moves: interCellMoves(shop, cell), ...blockMeasures(shop, cell, family) };
}

function stepSays(lecture, design) {
  const { step } = lecture;
  if (step === PRINTED) return printedSays(lecture, design);
  if (step === BLOCKS) return blocksSay(design);
  if (step === COLUMNS) {
    const rest =
      " move, so that the parts of each family stand together. The ones gather along the diagonal. This is ";
    return ["Then the ", bold("columns"), rest, bold("Table 6"), "."];
  }
  if (step === ROWS) {
    const rest = " move, so that the machines of each cell stand together. No entry changes.";
    return ["First the ", bold("rows"), rest];
  }
  return "Here is Table 3 again. Each machine and each part now carries the colour of its cell in Table 5. The ones look scattered, but only because of the order of the rows and columns.";
}

function captionAt(step) {
  if (step < COLUMNS) return tableCaption(3, "Machines and parts");
  if (step === PRINTED) return tableCaption(6, "From the printed Table 5");
  return tableCaption(6, "The matrix, arranged by cell");
}

/** The position of the part whose route is drawn, if any. At first it is the costliest. */
function tracedPart(lecture, cell) {
  const { shop, step } = lecture;
  if (step < BLOCKS) return undefined;
  const costliest = highest(range(shop.parts.length), (k) => movesOf(shop.parts[k], cell));
  return lecture.chosenPart(step === ROUTE ? costliest : undefined);
}

/** Table 5 while it gives the order, and then the measures with the route of any traced `part`. */
function besideMatrix({ shop, step, isNarrow }, design, part) {
  const isSmall = isCrowded(shop) && !isNarrow;
  if (step < BLOCKS) {
    const table = { name: "table-5", caption: tableCaption(5, "The new order"), room: ASIDE };
    return !isSmall && familiesTable({ ...design, ...table, shop, placed: shop.parts.length });
  }
  const tiles = h("div.tiles", measuresOf(shop, design));
  if (!part) return h("aside.measures", tiles);
  const caption = ["The routing of ", bold(`part ${part.name}`)];
  const room = isSmall ? SMALL_ASIDE : { ...ASIDE, height: ASIDE.height / 2 };
  return h("aside.measures", tiles, routeFigure({ shop, part, cell: design.cell, caption, room }));
}

function view(lecture) {
  const { shop, step } = lecture;
  const design = step === PRINTED ? printedDesign(lecture) : lecture.design;
  const { cell, family } = design;
  const traced = tracedPart(lecture, cell);
  const part = shop.parts[traced];
  const matrix = matrixFigure({
    shop,
    cell,
    family,
    caption: captionAt(step),
    rows: step >= ROWS ? arrangement(cell) : range(cell.length),
    columns: step >= COLUMNS ? arrangement(family) : range(family.length),
    hasBlocks: step >= BLOCKS,
    traced,
    roomForRoute: true,
    litColumns: part ? [traced] : [],
    isDim: (_, k) => Boolean(part) && k !== traced,
    onchoose: (k) => {
      if (step < BLOCKS) lecture.goTo(ROUTE);
      lecture.choosePart(k);
    },
  });
  return {
    title: "The blocks appear",
    says: part ? routeSays(shop, part, cell) : stepSays(lecture, design),
    figures: [matrix, besideMatrix(lecture, design, part)],
    layout: { crowded: isCrowded(shop) },
  };
}

export const blocks = {
  name: "blocks",
  tab: "Table 6",
  layout: "with-aside",
  steps: ({ printed }) => (printed ? PRINTED : ROUTE) + 1,
  onStep: (lecture) => lecture.show({ choice: null }),
  view,
};

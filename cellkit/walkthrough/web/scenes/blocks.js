// The rows and columns of Table 3 slide into Table 6. A part's route can be traced on it.

import { matrixFigure } from "../figures/matrix.js";
import { routeFigure } from "../figures/route.js";
import { highest, range } from "../method/lists.js";
import { arrangement, blockMeasures, crossingSteps, interCellMoves } from "../method/measures.js";
import { h } from "../ui/dom.js";
import { tableCaption, tile } from "../ui/parts.js";
import { amount, bold, counted, fixed, short } from "../ui/words.js";
import { hasPrintedCells } from "./paper.js";

// The steps of this scene, after the one that shows Table 3 as it was.
const ROWS = 1;
const COLUMNS = 2;
const BLOCKS = 3;
const ROUTE = 4;
const PRINTED = 5;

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
  const name = short(part.name);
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
  return [
    own,
    "The sum over all parts is the paper's measure of a design: ",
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
    tile(design.exceptional, [h("span.key.outside"), "exceptional elements"]),
    tile(design.voids, [h("span.key.void", "0"), "voids"]),
    tile(fixed(design.efficacy, 2), "grouping efficacy"),
    shop.ordered && tile(amount(design.moves), "inter-cell moves"),
  ];
}

function printedDesign({ shop, printed: { cell, family } }) {
  return { cell, family, moves: interCellMoves(shop, cell), ...blockMeasures(shop, cell, family) };
}

function view(lecture) {
  const { shop, step, isNarrow } = lecture;
  const design = step === PRINTED ? printedDesign(lecture) : lecture.design;
  const { cell, family } = design;
  const costliest = highest(range(shop.parts.length), (k) => movesOf(shop.parts[k], cell));
  const traced =
    step >= BLOCKS ? lecture.chosenPart(step === ROUTE ? costliest : undefined) : undefined;
  const part = shop.parts[traced];

  const narration = [
    () =>
      "Here is Table 3 again. Each machine and each part now carries the colour of its cell in Table 5. The ones look scattered, but only because of the order of the rows and columns.",
    () => [
      "First the ",
      bold("rows"),
      " move, so that the machines of each cell stand together. No entry changes.",
    ],
    () => [
      "Then the ",
      bold("columns"),
      " move, so that the parts of each family stand together. The ones gather along the diagonal. This is ",
      bold("Table 6"),
      ".",
    ],
    () => blocksSay(design),
    () => null, // a part is always traced at this step
    () => printedSays(lecture, design),
  ];
  const caption =
    step < COLUMNS
      ? tableCaption(3, "Machines and parts")
      : tableCaption(
          6,
          step === PRINTED ? "From the printed Table 5" : "The matrix, arranged by cell",
        );
  const matrix = matrixFigure({
    shop,
    cell,
    family,
    caption,
    letters: isNarrow ? 10 : 20,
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
  const route =
    part &&
    routeFigure({
      shop,
      part,
      cell,
      caption: ["The routing of ", bold(`part ${short(part.name)}`)],
      width: 20,
    });
  return {
    title: "The blocks appear",
    says: part ? routeSays(shop, part, cell) : narration[step](),
    figures: [
      matrix,
      h("aside.measures", h("div.tiles", step >= BLOCKS && measuresOf(shop, design)), route),
    ],
    layout: { crowded: shop.parts.length > 18 },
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

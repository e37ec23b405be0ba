// Where our results differ from those that the paper prints, and why. These words appear only while
// the shop is the paper's example. The printed tables are compared with, and never computed from.

import { weighted } from "../method/coefficients.js";
import { evaluate } from "../method/design.js";
import { range } from "../method/lists.js";
import { interCellMoves } from "../method/measures.js";
import { button } from "../ui/elements.js";
import { isSame } from "../ui/lecture.js";
import { amount, bold, cellsName, decimal, fixed, maths, named, pairName } from "../ui/words.js";

// A printed value has two decimals, so it can be this far from the exact one.
const ROUNDING = 0.005 + 1e-9;

export function table4Says(lecture) {
  const { pairs, weight, printed } = lecture;
  const agreeing = pairs.filter(
    (pair) => Math.abs(weighted(pair, weight) - printed.similarity[pair.i][pair.j]) <= ROUNDING,
  );
  if (weight !== printed.weight) {
    return {
      says: `The paper prints Table 4 for weight ${printed.weight}. At weight ${decimal(weight)}, ${agreeing.length} of our ${pairs.length} values agree with it.`,
      actions: button(`Use weight ${printed.weight}`, () => lecture.setWeight(printed.weight)),
    };
  }
  return {
    says: [
      bold(`Of our ${pairs.length} values, ${agreeing.length} agree with the paper's Table 4.`),
      maths(
        " The formula for *H* in our copy of the paper divides by Σ *q*·*b* twice, and does not give that table. ",
      ),
      "We follow the definition in the paper's text, which divides once.",
    ],
  };
}

export const hasPrintedCells = ({ design, printed }) => isSame(design.cell, printed.cell);

/** The interval of the weight in which the natural cells are those of the printed Table 5. */
function printedSpan({ naturalSpans, printed }) {
  return naturalSpans.find((span) => isSame(span.cell, printed.cell));
}

/** The two pairs whose order at the present weight keeps LCC from the printed cells. */
function obstacle(lecture) {
  const { naturalSpans, weight, shop } = lecture;
  const span = printedSpan(lecture);
  const isAbove = weight > span.weight;
  const { rising, falling } = isAbove ? naturalSpans[naturalSpans.indexOf(span) + 1] : span;
  const [first, second] = (isAbove ? [rising, falling] : [falling, rising]).map(
    (pair) => `${pairName(shop.machines, pair)} at ${fixed(weighted(pair, weight), 3)}`,
  );
  return `At weight ${decimal(weight)}, the pair ${first} comes before ${second}. `;
}

export function cellsSay(lecture) {
  const { shop, printed, asked } = lecture;
  const span = printedSpan(lecture);
  const cells = cellsName(shop.machines, printed.cell);
  const between = `between ${fixed(span.low, 3)} and ${fixed(span.high, 3)}`;
  if (hasPrintedCells(lecture)) {
    return {
      says: [
        bold(`These are the cells of the paper's Table 5: ${cells}.`),
        ` The paper derives them at weight ${printed.weight}, but its own rules give them only at weights ${between}.`,
      ],
    };
  }
  const printedCount = Math.max(...printed.cell) + 1;
  const isOtherCount = asked !== null && asked !== printedCount;
  return {
    says: [
      bold(`The paper's Table 5 has other cells: ${cells}.`),
      " ",
      isOtherCount
        ? `It has ${printedCount} cells, and you asked for ${asked}. `
        : [obstacle(lecture), "So the printed cells do not follow from this Table 4. "],
      `The rules give them at weights ${between}.`,
    ],
    actions: button(isOtherCount ? "Get those cells" : `Use weight ${span.weight}`, () => {
      lecture.share({ n_cells: null });
      lecture.setWeight(span.weight);
    }),
  };
}

/** What our rule for families makes of the paper's own cells, and the parts that it puts elsewhere. */
export function familiesOfPrintedCells({ shop, printed }) {
  const { family, assignments } = evaluate(shop, printed.cell);
  const others = range(family.length).filter((k) => family[k] !== printed.family[k]);
  return { cell: printed.cell, family, assignments, others };
}

export function familiesSay(lecture) {
  const { shop, printed } = lecture;
  const { assignments, others } = familiesOfPrintedCells(lecture);
  const parts = (positions) =>
    named(
      "part",
      positions.map((k) => shop.parts[k].name),
    );
  const tied = others.filter((k) => assignments[k].decided === "tie");
  const stepping = others.filter((k) => !tied.includes(k));
  return [
    bold(`With the same cells, the paper puts ${parts(others)} elsewhere.`),
    " It does not say how its two counts combine, or how to break a tie. ",
    `We count consecutive steps first, which decides ${parts(stepping)}, and give the tied ${parts(tied)} to the first cell. `,
    `The ${amount(interCellMoves(shop, printed.cell))} moves depend on the cells alone.`,
  ];
}

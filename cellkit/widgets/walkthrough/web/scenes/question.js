// The opening: what a cell is for, and what an inter-cell move is.

import { flowsFigure } from "../figures/flows.js";
import { range } from "../method/lists.js";
import { interCellMoves } from "../method/measures.js";
import { h } from "../ui/dom.js";
import { tile } from "../ui/elements.js";
import { amount, bold, counted } from "../ui/words.js";

const BENEFITS = [
  ["Shorter set-ups", "Similar parts follow each other."],
  ["Less work in process", "The next machine is close by."],
  ["Shorter lead times", "Parts wait and travel less."],
];

/** Cells of the same sizes as the method's, but filled in the order of the machines' names. */
const byName = (cell) => [...cell].sort((a, b) => a - b);

function comparison({ moves, count }, arbitraryMoves) {
  const needed = counted(moves, "inter-cell move");
  if (count === 1) return "Here it puts all the machines into one cell, so nothing can cross.";
  if (moves < arbitraryMoves) return `With cells of the same sizes, it needs only ${needed}.`;
  return `Here it needs ${needed}, which is no better. It is a quick rule, and does not always win.`;
}

function keysHint() {
  const key = (name) => h("kbd", name);
  return h("p.hint", key("→"), " next  ", key("←"), " back  ", key("F"), " full screen");
}

function view(lecture) {
  const { shop, pairs, design, step, isNarrow } = lecture;
  const machines = counted(shop.machines.length, "machine");
  const arbitrary = byName(design.cell);
  const arbitraryMoves = interCellMoves(shop, arbitrary);
  const says = [
    [
      `This shop has ${machines} and makes ${counted(shop.parts.length, "kind")} of part. `,
      shop.ordered
        ? "Each time a piece goes from one machine to another, somebody has to move it. "
        : "The order of each part's machines is not known, so its moves cannot be drawn or counted. ",
      "A ",
      bold("cell"),
      " is a group of machines that stand together and make a ",
      bold("family"),
      " of parts.",
    ],
    [
      "Suppose that we form the cells simply in the order of the machines' names. ",
      "A piece that goes from one cell to another makes an ",
      bold("inter-cell move"),
      ". Such moves undo what cells are for, so we want as few as possible.",
    ],
    [
      "Oh and Cho's method measures how much each two machines belong together, and joins the most similar first. ",
      comparison(design, arbitraryMoves),
      " We shall work it out by hand, in six tables.",
    ],
  ][step];

  const allMoves = interCellMoves(shop, range(shop.machines.length));
  const tiles = [
    tile(amount(allMoves), "moves between machines"),
    tile(amount(arbitraryMoves), "inter-cell moves, with cells by name"),
    tile(amount(design.moves), "inter-cell moves, with the method's cells"),
  ];
  const benefits = BENEFITS.map(([name, reason]) => h("div.benefit", h("b", name), reason));
  const captions = [
    "A thicker line means that more pieces travel it.",
    "Solid lines are moves between cells. Dotted lines stay inside a cell.",
  ];
  return {
    title: "Which machines should stand together?",
    says,
    figures: [
      flowsFigure({
        shop,
        pairs,
        isNarrow,
        cell: [null, arbitrary, design.cell][step],
        caption: captions[Math.min(step, 1)],
      }),
      h(
        "aside",
        step === 0
          ? [h("h3", "Why cells?"), benefits, !isNarrow && keysHint()]
          : tiles.slice(0, step + 1),
      ),
    ],
  };
}

export const question = {
  name: "question",
  tab: "Question",
  layout: "with-aside",
  steps: ({ shop }) => (shop.ordered ? 3 : 1),
  view,
};

// One part's routing, as a chain of machines.

import { h } from "../ui/dom.js";
import { colored, figure, widest } from "../ui/elements.js";
import { short } from "../ui/words.js";

const NAME_LETTERS = 18;

// Sizes in em.
const LINK_WIDTH = 2.6;
const LINE_HEIGHT = 2.9;
const CELL_LABEL_HEIGHT = 1;

/** What lies between two operations: a step inside a cell, a move between cells, or no move. */
function link(shop, from, to, cell) {
  if (!shop.ordered) return h("span.link");
  if (from === to) return h("span.link.stay", h("b", "→"), "stays");
  if (!cell) return h("span.link", h("b", "→"));
  if (cell[from] === cell[to]) return h("span.link.inside", h("b", "→"), "inside");
  return h("span.link.crossing", h("b", "⇒"), "move");
}

/** With `cell`, each machine shows its cell, and each link says whether it leaves the cell. */
export function routeFigure({ shop, part, cell, caption, width = 26, largest }) {
  const names = part.routing.map((machine) => short(shop.machines[machine], NAME_LETTERS));
  const stopWidth = Math.max(2.6, widest(names) + 1);
  const perLine = Math.max(1, Math.floor((width + LINK_WIDTH) / (stopWidth + LINK_WIDTH)));
  const lineHeight = LINE_HEIGHT + (cell ? CELL_LABEL_HEIGHT : 0);
  const stops = part.routing.map((machine, place) =>
    h(
      "span.stop",
      { class: { wrapped: names.length > perLine }, style: `height: ${lineHeight}em` },
      h(
        "span.place",
        { style: `width: ${stopWidth}em; ${colored(cell?.[machine])}` },
        h("span.chip", { title: shop.machines[machine] }, names[place]),
        cell && `cell ${cell[machine] + 1}`,
      ),
      place + 1 < names.length && link(shop, machine, part.routing[place + 1], cell),
    ),
  );
  return figure(
    {
      name: "route",
      caption,
      width: names.length
        ? Math.min(perLine, names.length) * (stopWidth + LINK_WIDTH) + 0.1
        : width,
      height: Math.max(1, Math.ceil(names.length / perLine)) * lineHeight,
      largest,
    },
    stops.length ? stops : "This part visits no machine.",
  );
}

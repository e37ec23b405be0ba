// One part's routing, as a chain of machines.

import { range } from "../method/lists.js";
import { h } from "../ui/dom.js";
import { bestFit, colored, figure, widest } from "../ui/elements.js";

// Sizes in em.
const LINK_WIDTH = 3;
const LINE_HEIGHT = 2.7;
const CELL_LABEL_HEIGHT = 0.9;
const NO_ROUTE = { width: 13, height: 2 };

/** What lies between two operations: a step inside a cell, a move between cells, or no move. */
function link(shop, from, to, cell) {
  if (!shop.ordered) return h("span.link");
  if (from === to) return h("span.link.stay", h("b", "→"), "stays");
  if (!cell) return h("span.link", h("b", "→"));
  if (cell[from] === cell[to]) return h("span.link.inside", h("b", "→"), "inside");
  return h("span.link.crossing", h("b", "⇒"), "move");
}

/** With `cell`, each machine shows its cell, and each link says whether it leaves the cell. */
export function routeFigure({ shop, part, cell, caption, room, largest }) {
  const names = part.routing.map((machine) => shop.machines[machine]);
  const stopWidth = Math.max(2.6, widest(names) + 1);
  const lineHeight = LINE_HEIGHT + (cell ? CELL_LABEL_HEIGHT : 0);
  const layouts = range(names.length).map((fewer) => {
    const perLine = names.length - fewer;
    const width = perLine * (stopWidth + LINK_WIDTH) + 0.1;
    return { perLine, width, height: Math.ceil(names.length / perLine) * lineHeight };
  });
  const { perLine, width, height } = bestFit(layouts, room, 1) ?? NO_ROUTE;
  const stops = part.routing.map((machine, place) =>
    h(
      "span.stop",
      { class: { wrapped: names.length > perLine }, style: `height: ${lineHeight}em` },
      h(
        "span.place",
        { style: `width: ${stopWidth}em; ${colored(cell?.[machine])}` },
        h("span.chip", names[place]),
        cell && `cell ${cell[machine] + 1}`,
      ),
      place + 1 < names.length && link(shop, machine, part.routing[place + 1], cell),
    ),
  );
  return figure(
    { name: "route", caption, width, height, largest },
    stops.length ? stops : "This part visits no machine.",
  );
}

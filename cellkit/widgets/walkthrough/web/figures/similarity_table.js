// Table 4: the similarity of every pair of machines.

import { h } from "../ui/dom.js";
import { chosenByArrows, figure, tableCaption, widest } from "../ui/elements.js";
import { fixed, labelsOf } from "../ui/words.js";

// Sizes in em.
const ROW_HEIGHT = 1.75;
const TERSE_HEIGHT = 1.3;
const ENTRY_WIDTH = 2.7;
const TERSE_WIDTH = 1.85; // of an entry without its leading zero

// A table of more machines than this drops the leading zeros, to leave room for larger type.
const MOST_IN_FULL = 9;

const letterOf = (position) => String.fromCharCode("A".charCodeAt(0) + position);

/** The entry next to a chosen one, passing over the diagonal. */
function neighbour({ i, j }, across, down, size) {
  const stride = i + down === j + across ? 2 : 1;
  const next = { i: i + stride * down, j: j + stride * across };
  const isInside = Math.min(next.i, next.j) >= 0 && Math.max(next.i, next.j) < size;
  return isInside ? next : { i, j };
}

/**
 * `value(i, j)` is a similarity, and `marks(i, j)` the classes of its entry. The names of the
 * `chosen` pair stand out. If entries can be picked, `onchoose({ i, j })` is told of it.
 */
export function similarityTable({ machines, value, marks, chosen, onchoose, caption }) {
  const isTerse = machines.length > MOST_IN_FULL;
  const rowHeight = isTerse ? TERSE_HEIGHT : ROW_HEIGHT;
  const entryWidth = isTerse ? TERSE_WIDTH : ENTRY_WIDTH;
  // Long names do not fit above the columns. A letter then stands for each, as its row shows.
  const hasLetters = widest(machines) > entryWidth - 0.15;
  const labels = labelsOf(machines);
  const nameWidth = widest(labels) + (hasLetters ? 2 : 1);
  const values = machines.map((_, i) => machines.map((_, j) => (i === j ? 0 : value(i, j))));
  const largest = Math.max(...values.flat()) || 1;

  const written = (number) => {
    if (number >= 10) return fixed(number, 0);
    return isTerse ? fixed(number, 2).replace(/^0/, "").slice(0, 3) : fixed(number, 2);
  };
  const entry = (i, j) => {
    if (i === j) return h("td.diagonal", written(0));
    const attributes = {
      class: marks(i, j),
      style: `--strength: ${(values[i][j] / largest).toFixed(2)}`,
      "data-pair": `${i + 1},${j + 1}`,
      onclick: onchoose && (() => onchoose({ i, j })),
    };
    return h("td", attributes, written(values[i][j]));
  };
  const head = machines.map((name, j) =>
    h(
      "th",
      { class: { lit: j === chosen?.j }, style: `width: ${entryWidth}em`, title: name },
      hasLetters ? letterOf(j) : name,
    ),
  );
  const rows = machines.map((name, i) =>
    h(
      "tr",
      h(
        "th",
        { scope: "row", class: { lit: i === chosen?.i }, title: name },
        labels[i],
        hasLetters && h("span.letter", letterOf(i)),
      ),
      machines.map((_, j) => entry(i, j)),
    ),
  );
  const move = (across, down) => onchoose(neighbour(chosen, across, down, machines.length));
  return figure(
    {
      name: "table-4",
      caption: tableCaption(4, caption),
      width: nameWidth + machines.length * entryWidth,
      height: (machines.length + 1) * rowHeight + 0.3,
    },
    h(
      "table.printed.similarities",
      {
        class: { choosable: onchoose },
        style: `--row-height: ${rowHeight}em`,
        ...(onchoose && chosenByArrows("Table 4.", move)),
      },
      h("thead", h("tr", h("th", { style: `width: ${nameWidth}em` }), head)),
      h("tbody", rows),
    ),
  );
}

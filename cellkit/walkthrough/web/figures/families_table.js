// Table 5, and the counts that send a part to its place in it.

import { range, sum } from "../method/lists.js";
import { membersOf } from "../method/measures.js";
import { h } from "../ui/dom.js";
import { colored, figure, widest } from "../ui/parts.js";
import { short } from "../ui/words.js";

const NAME_LETTERS = 16;

// Sizes in em.
const CHIP_PADDING = 1.25;
const NARROWEST_CHIP = 2.2;
const CHIP_LINE = 1.85;
const NUMBER_WIDTH = 2.8;

const chipWidth = (name) =>
  Math.max(NARROWEST_CHIP, widest([short(name, NAME_LETTERS)]) + CHIP_PADDING);

/** How many lines these names take in a column of this width. */
function lineCount(names, width) {
  let lines = 1;
  let used = 0;
  for (const name of names) {
    if (used > 0 && used + chipWidth(name) > width) {
      lines += 1;
      used = 0;
    }
    used += chipWidth(name);
  }
  return lines;
}

/** A column wide enough for some names, with `share` of them on one line. */
function columnFor(names, share) {
  const widths = names.map(chipWidth);
  return Math.max(8.9, ...widths, Math.min(21, share * sum(widths))) + 0.6;
}

/**
 * Table 5 with its first `placed` parts; the others wait below it. `marks(k)` gives the classes of
 * a part, and `onchoose(k)` is told when one is picked.
 */
export function familiesTable({ name, caption, shop, cell, family, placed, marks, onchoose }) {
  const partNames = shop.parts.map((part) => part.name);
  const machinesWidth = columnFor(shop.machines, 0.4);
  const partsWidth = columnFor(partNames, 0.48);
  const width = NUMBER_WIDTH + machinesWidth + partsWidth;

  const partChip = (k) =>
    h(
      onchoose ? "button.chip.part" : "span.chip.part",
      {
        key: partNames[k],
        class: marks(k),
        title: partNames[k],
        onclick: onchoose && (() => onchoose(k)),
      },
      short(partNames[k], NAME_LETTERS),
    );
  const machineChip = (machine) => h("span.chip", { title: machine }, short(machine, NAME_LETTERS));
  const rows = range(Math.max(...cell) + 1).map((c) => {
    const machines = membersOf(cell, c).map((i) => shop.machines[i]);
    const parts = membersOf(family, c);
    const lines = Math.max(
      lineCount(machines, machinesWidth - 0.6),
      lineCount(
        parts.map((k) => partNames[k]),
        partsWidth - 0.6,
      ),
    );
    const height = lines * CHIP_LINE + 0.6;
    const row = h(
      "tr",
      { style: `height: ${height}em; ${colored(c)}` },
      h("th.cell-number", { scope: "row" }, c + 1),
      h("td", machines.map(machineChip)),
      h("td", parts.filter((k) => k < placed).map(partChip)),
    );
    return { row, height };
  });
  const waiting = range(partNames.length).slice(placed);
  const waitingHeight = waiting.length ? 2.2 + lineCount(partNames, width) * CHIP_LINE : 0;
  const heading = (text, em) => h("th", { style: `width: ${em}em` }, text);
  return figure(
    { name, caption, width, height: 2 + sum(rows.map(({ height }) => height)) + waitingHeight },
    h(
      "table.printed.families",
      h(
        "thead",
        h(
          "tr",
          heading("Cell", NUMBER_WIDTH),
          heading("Machines", machinesWidth),
          heading("Parts", partsWidth),
        ),
      ),
      h(
        "tbody",
        rows.map(({ row }) => row),
      ),
    ),
    waiting.length > 0 && h("div.waiting", h("div", "Not yet assigned"), waiting.map(partChip)),
  );
}

/** A part's two counts in each cell. The counts that decided are marked. */
export function countsTable({ counts, leaders, cell, decided }) {
  const count = (c, what) => {
    const decides = leaders.includes(c) && (decided === what || decided === "tie");
    return h("td", h("span", { class: { chosen: decides } }, counts[c][what]));
  };
  const rows = counts.map((_, c) =>
    h(
      "tr",
      { class: { lit: c === cell }, style: colored(c) },
      h("th.cell-number", { scope: "row" }, c + 1),
      count(c, "consecutive"),
      count(c, "machines"),
      h("td", c === cell && h("b", "✓ here")),
    ),
  );
  const heading = (text, em) => h("th", { style: `width: ${em}em` }, text);
  return figure(
    {
      name: "counts",
      caption: "Its counts in each cell",
      width: 26,
      height: 1.8 * (counts.length + 1) + 0.3,
    },
    h(
      "table.printed",
      h(
        "thead",
        h(
          "tr",
          heading("Cell", 3),
          heading("Consecutive steps", 10),
          heading("Machines visited", 9),
          heading("", 4),
        ),
      ),
      h("tbody", rows),
    ),
  );
}

// Table 5, and the counts that send a part to its place in it.

import { highest, range, sum } from "../method/lists.js";
import { membersOf } from "../method/measures.js";
import { h } from "../ui/dom.js";
import { bestFit, colored, figure, lineCount, widest } from "../ui/elements.js";
import { labelsOf, partLabels } from "../ui/words.js";

// Sizes in em.
const CHIP_PADDING = 1.25;
const NARROWEST_CHIP = 2.2;
const CHIP_LINE = 1.85;
const NUMBER_WIDTH = 2.8;
const NARROWEST_COLUMN = 4.4;
const HEADING_HEIGHT = 2.1;
const PADDING = 0.6;
const SLACK = 0.1; // so that a line that just fits is not broken by a rounding error

const WIDTHS_TRIED = 10;

const heading = (text, width) => h("th", { style: `width: ${width}em` }, text);

const chipWidth = (name) => Math.max(NARROWEST_CHIP, widest([name]) + CHIP_PADDING);

const chipLines = (names, width) => lineCount(names.map(chipWidth), width);

/** The widths worth trying for a column of names. */
function widthsFor(names) {
  const narrowest = Math.max(NARROWEST_COLUMN, ...names.map(chipWidth));
  return range(WIDTHS_TRIED).map((n) => narrowest + n * NARROWEST_CHIP + SLACK);
}

/** The widths of the columns, and the heights of the rows, that let the type be largest. */
function layOut(cells, waiting, room) {
  const layout = (machinesWidth, partsWidth) => {
    const width = NUMBER_WIDTH + machinesWidth + partsWidth + 2 * PADDING;
    const rowHeights = cells.map(({ machines, parts }) => {
      const lines = Math.max(chipLines(machines, machinesWidth), chipLines(parts, partsWidth));
      return lines * CHIP_LINE + PADDING;
    });
    const below = waiting.length ? HEADING_HEIGHT + chipLines(waiting, width) * CHIP_LINE : 0;
    const height = HEADING_HEIGHT + sum(rowHeights) + below;
    return { machinesWidth, partsWidth, rowHeights, width, height };
  };
  const partsWidths = widthsFor(cells.flatMap(({ parts }) => parts));
  const layouts = widthsFor(cells.flatMap(({ machines }) => machines)).flatMap((machinesWidth) =>
    partsWidths.map((partsWidth) => layout(machinesWidth, partsWidth)),
  );
  // Where several can be shown at full size, the one with the fewest broken lines is best.
  const roomy = layouts.filter(({ width, height }) => width <= room.width && height <= room.height);
  return highest(roomy, ({ height }) => -height) ?? bestFit(layouts, room);
}

/**
 * Table 5 with its first `placed` parts; the others wait below it. `marks(k)` gives the classes of
 * a part, and `onchoose(k)` is told when one is picked. It is laid out for a `room` in em.
 */
export function familiesTable(settings) {
  const { name, caption, shop, cell, family, placed, marks, onchoose, room } = settings;
  const partNames = partLabels(shop);
  const machineNames = labelsOf(shop.machines);
  const cells = range(Math.max(...cell) + 1).map((c) => ({
    machines: membersOf(cell, c).map((i) => machineNames[i]),
    parts: membersOf(family, c).map((k) => partNames[k]),
  }));
  const waiting = range(partNames.length).slice(placed);
  // The table keeps its size while the parts are placed, so there is room for all of them to wait.
  const layout = layOut(cells, waiting.length ? partNames : [], room);

  const partChip = (k) =>
    h(
      onchoose ? "button.chip.part" : "span.chip.part",
      {
        key: partNames[k],
        class: marks?.(k),
        title: shop.parts[k].name,
        onclick: onchoose && (() => onchoose(k)),
      },
      partNames[k],
    );
  const machineChip = (machine) => h("span.chip", machine);
  const row = ({ machines }, c) => {
    const parts = membersOf(family, c).filter((k) => k < placed);
    return h(
      "tr",
      { style: `height: ${layout.rowHeights[c]}em; ${colored(c)}` },
      h("th.cell-number", { scope: "row" }, c + 1),
      h("td", machines.map(machineChip)),
      h("td", parts.map(partChip)),
    );
  };
  const headings = [
    heading("Cell", NUMBER_WIDTH),
    heading("Machines", layout.machinesWidth + PADDING),
    heading("Parts", layout.partsWidth + PADDING),
  ];
  return figure(
    { name, caption, width: layout.width, height: layout.height, largest: 1.4 },
    h("table.printed.families", h("thead", h("tr", headings)), h("tbody", cells.map(row))),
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

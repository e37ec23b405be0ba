// The machine-part matrix: Table 3, and Table 6 once it is arranged. Each 1 and each name is an
// element of its own, so that it slides to its new place when the order changes.

import { distinct, range } from "../method/lists.js";
import { membersOf } from "../method/measures.js";
import { h } from "../ui/dom.js";
import { chosenByArrows, colored, drawing, moved, widest } from "../ui/elements.js";
import { labelsOf, partLabels } from "../ui/words.js";

// The side of one entry, in the drawing's units.
const SIDE = 30;
const HALF = SIDE / 2;
const SQUARE = "M-12 -12h24v24h-24z";
const DIAMOND = "M0 -15L15 0L0 15L-15 0z";

const TYPE = 18; // the size of all its text, as in drawings.css

function blocksOf({ cell, family }, place) {
  return distinct(cell).map((c) => {
    const rows = membersOf(cell, c);
    const columns = membersOf(family, c);
    if (!columns.length) return null;
    return h("rect.block", {
      key: c,
      x: Math.min(...columns.map(place.x)) - HALF,
      y: Math.min(...rows.map(place.y)) - HALF,
      width: columns.length * SIDE,
      height: rows.length * SIDE,
      style: colored(c),
    });
  });
}

/** The zeros stay where they are, and so each row of them is a single text. */
function zerosOf({ shop, rows, columns, cell, family, hasBlocks, isFilled }, place) {
  const run = (i, isVoid) => {
    const zeros = columns.filter(
      (k) =>
        isFilled(k) &&
        !shop.parts[k].routing.includes(i) &&
        isVoid === Boolean(hasBlocks && cell[i] === family[k]),
    );
    const at = { x: zeros.map(place.x).join(" ") || null, y: place.y(i) };
    return h("text.zero", { ...at, class: { void: isVoid } }, "0".repeat(zeros.length));
  };
  return rows.map((i) => [run(i, false), run(i, true)]);
}

function onesOf({ shop, cell, family, hasBlocks, isFilled, isDim, isLit }, place) {
  return shop.parts.map((part, k) => {
    if (!isFilled(k)) return null;
    return distinct(part.routing).map((i, order) => {
      const isOutside = hasBlocks && cell[i] !== family[k];
      const marks = { inside: hasBlocks && !isOutside, outside: isOutside };
      const style = [moved(place.x(k), place.y(i)), colored(cell?.[i]), `--order: ${order}`];
      return h(
        "g.one",
        {
          key: `${shop.machines[i]}\0${part.name}`,
          class: { ...marks, dim: isDim(i, k), lit: isLit(i, k) },
          style: style.join(";"),
        },
        h("path", { d: isOutside ? DIAMOND : SQUARE }),
        h("text", "1"),
      );
    });
  });
}

/** An arrow for each step of a part. Steps down bulge to the right, and steps up to the left. */
function routeOf({ shop, cell, traced }, place) {
  return shop.parts[traced].steps.map(({ from, to }) => {
    const side = Math.sign(place.y(to) - place.y(from));
    const x = place.x(traced) + side * HALF;
    const start = place.y(from) + side * 4;
    const end = place.y(to) - side * 4;
    const bulge = x + side * (20 + Math.abs(end - start) / 8);
    const curve = `M${x} ${start}C${bulge} ${start} ${bulge} ${end} ${x + side * 7} ${end}`;
    return h(
      "g.arrow",
      { key: `${traced} ${from} ${to}`, class: { crossing: cell[from] !== cell[to] } },
      h("path.halo", { d: curve }),
      h("path.shaft", { d: curve }),
      h("path.head", { d: `M${x - side} ${end}l${side * 11} -6v12z` }),
    );
  });
}

function rowHeads({ shop, rowLabels, cell, litRows }, place, left) {
  return shop.machines.map((name, i) =>
    h(
      "g.name.machine",
      {
        key: name,
        class: { lit: litRows.includes(i) },
        style: `${moved(left, place.y(i))}; ${colored(cell?.[i])}`,
      },
      h("title", cell ? `${name}, in cell ${cell[i] + 1}` : name),
      cell && h("rect.tag", { x: -9, y: -HALF, width: 6, height: SIDE }),
      h("text", { x: -14 }, rowLabels[i]),
    ),
  );
}

function columnHeads({ shop, columnLabels, family, litColumns, isUpright }, place, top) {
  return shop.parts.map(({ name }, k) =>
    h(
      "g.name.part",
      {
        key: name,
        class: { lit: litColumns.includes(k), upright: isUpright },
        style: `${moved(place.x(k), top)}; ${colored(family?.[k])}`,
      },
      h("title", family ? `${name}, in cell ${family[k] + 1}` : name),
      family && h("rect.tag", { x: -HALF, y: -9, width: SIDE, height: 6 }),
      h("text", isUpright ? { transform: "rotate(-90)", x: 13 } : { y: -22 }, columnLabels[k]),
    ),
  );
}

/** Rows of numbers below the matrix, such as X and Y. */
function footRows({ columns, foot }, place, left, bottom) {
  return foot.map(({ heading, value }, n) => {
    const y = bottom + (n + 0.65) * SIDE;
    return h(
      "g.foot",
      h("text.heading", { x: left - 14, y }, heading),
      columns.map((k) => h("text", { x: place.x(k), y }, value(k) || "·")),
    );
  });
}

/**
 * The matrix of a `shop`, with its `rows` and `columns` in the order given. The other settings:
 *
 *   cell, family          each machine's and each part's cell, shown as a colour by its name
 *   hasBlocks             whether to draw the blocks, and the ones outside them as diamonds
 *   litRows, litColumns   the machines and parts that stand out
 *   isFilled(k)           whether a part's column has been filled in yet
 *   isLit(i, k), isDim    whether a 1 stands out, or steps back
 *   traced                the part whose route is drawn
 *   foot                  more rows, each with a `heading` and a `value(k)`
 *   onchoose(k)           what to do when a part is picked
 */
export function matrixFigure(given) {
  const { shop, caption, onchoose, largest = 1.5 } = given;
  const rowLabels = labelsOf(shop.machines);
  const columnLabels = partLabels(shop);
  const settings = {
    rows: range(shop.machines.length),
    columns: range(shop.parts.length),
    litRows: [],
    litColumns: [],
    foot: [],
    rowLabels,
    columnLabels,
    isFilled: () => true,
    isLit: () => false,
    isDim: () => false,
    isUpright: widest(columnLabels) * TYPE > SIDE,
    ...given,
  };
  const { rows, columns, litRows, litColumns, foot, traced } = settings;
  const left = 20 + TYPE * widest(["X", ...rowLabels]);
  const top = settings.isUpright ? 16 + TYPE * widest(columnLabels) : 36;
  const right = left + columns.length * SIDE;
  const bottom = top + rows.length * SIDE;
  const height = bottom + foot.length * SIDE + 8;
  const place = {
    x: (k) => left + columns.indexOf(k) * SIDE + HALF,
    y: (i) => top + rows.indexOf(i) * SIDE + HALF,
  };

  const column = (k) => ({ x: place.x(k) - HALF, y: 0, width: SIDE, height });
  const row = (i) => ({ x: 0, y: place.y(i) - HALF, width: right, height: SIDE });
  const chooseNext = (across, down) => {
    const at = columns.indexOf(litColumns[0]) + across + down;
    onchoose(columns[Math.max(0, Math.min(at, columns.length - 1))]);
  };
  return drawing(
    {
      name: "matrix",
      caption,
      largest,
      type: TYPE,
      width: right + (given.roomForRoute ? 1.5 * SIDE : 2),
      height,
      label: `The matrix of ${rows.length} machines and ${columns.length} parts`,
      attributes: onchoose && { role: "group", ...chosenByArrows("The parts.", chooseNext) },
    },
    h(
      "g",
      litColumns.map((k) => h("rect.band", column(k))),
    ),
    h(
      "g",
      litRows.map((i) => h("rect.band", row(i))),
    ),
    h("g", settings.hasBlocks && blocksOf(settings, place)),
    h("path.rule", { d: `M0 ${top}H${right}M0 ${bottom}H${right}` }),
    h("g", zerosOf(settings, place)),
    h("g", onesOf(settings, place)),
    h("g", rowHeads(settings, place, left)),
    h("g", columnHeads(settings, place, top)),
    h("g", footRows(settings, place, left, bottom)),
    h("g", traced !== undefined && routeOf(settings, place)),
    onchoose &&
      columns.map((k) =>
        h("rect.target", {
          ...column(k),
          "data-part": shop.parts[k].name,
          onclick: () => onchoose(k),
        }),
      ),
  );
}

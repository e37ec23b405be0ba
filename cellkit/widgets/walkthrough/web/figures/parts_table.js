// Tables 1 and 2: each part's quantity and routing. Every entry can be edited.

import { isBetween } from "../method/coefficients.js";
import { range, sum } from "../method/lists.js";
import { h } from "../ui/dom.js";
import { joinerFor } from "../ui/editing.js";
import { bestFit, figure, tableCaption, widest } from "../ui/elements.js";
import { field } from "../ui/field.js";
import { amount, short } from "../ui/words.js";

// Sizes in em. A routing that is wider than its column is cut short until it is edited.
const ROW_HEIGHT = 1.5;
const PADDING = 1;
const HEADING_WIDTH = 5;
const WIDEST_ACROSS = 72;

const PART_LETTERS = 14;
const MOST_SECTIONS = 3;

const joinerOf = (lecture) => joinerFor([...lecture.given.machines, ...lecture.shop.machines]);

function routingText(lecture, part) {
  return part.routing.map((machine) => lecture.shop.machines[machine]).join(joinerOf(lecture));
}

/** A routing in which the machines of a `pair`, and the steps between them, are marked. */
function markedRouting(lecture, part, pair, letters) {
  const joiner = joinerOf(lecture);
  const steps = pair ? part.steps.filter((step) => isBetween(step, pair.i, pair.j)) : [];
  const isStep = (place) => steps.some((step) => step.place === place);
  return part.routing.map((machine, place) => {
    const marks = {
      visit: machine === pair?.i || machine === pair?.j,
      step: isStep(place) || isStep(place - 1),
    };
    return [
      place > 0 && h("span", { class: { step: isStep(place - 1) } }, joiner),
      h("span", { class: marks }, short(lecture.shop.machines[machine], letters)),
    ];
  });
}

function quantityField(lecture, part, options) {
  return field(lecture, {
    id: `quantity ${part.name}`,
    label: `Quantity of part ${part.name}`,
    text: String(part.quantity),
    shown: amount(part.quantity),
    ontype: (text) => lecture.typeQuantity(part.name, text),
    ...options,
  });
}

function routingField(lecture, part, options) {
  return field(lecture, {
    id: `routing ${part.name}`,
    label: `Routing of part ${part.name}`,
    text: routingText(lecture, part),
    ontype: (text) => lecture.typeRouting(part.name, text),
    ...options,
  });
}

const quantityWidth = (parts) => widest(parts.map((part) => amount(part.quantity))) + PADDING;

function columnWidth(lecture, part) {
  const texts = [part.name, amount(part.quantity), routingText(lecture, part), "0000"];
  return widest(texts) + PADDING;
}

function widthAcross(lecture) {
  return HEADING_WIDTH + sum(lecture.shop.parts.map((part) => columnWidth(lecture, part)));
}

/** Whether the parts can stand side by side on this screen. */
export const fitsAcross = (lecture) => !lecture.isNarrow && widthAcross(lecture) <= WIDEST_ACROSS;

/** Table 1 or Table 2 alone, with a column for each part. The part at position `lit` stands out. */
export function tableAcross(lecture, number, lit) {
  const { parts } = lecture.shop;
  const [heading, caption, entry] =
    number === 1
      ? ["Quantity", "Production quantity of each part", quantityField]
      : ["Routing", "Routing of each part", routingField];
  const marks = (part, k) => ({
    key: part.name,
    class: { lit: k === lit },
    style: `width: ${columnWidth(lecture, part)}em`,
    onclick: () => lecture.choosePart(k),
  });
  const options = (k) => ({
    onfocus: () => lecture.choosePart(k),
    opensLeft: k > parts.length / 2,
  });
  const names = parts.map((part, k) => h("th", marks(part, k), part.name));
  const entries = parts.map((part, k) => h("td", marks(part, k), entry(lecture, part, options(k))));
  return figure(
    {
      name: `table-${number}`,
      caption: tableCaption(number, caption),
      width: widthAcross(lecture),
      height: 3.8,
      largest: 1.35,
    },
    h(
      "table.printed.across",
      h("thead", h("tr", h("th", { style: `width: ${HEADING_WIDTH}em` }, "Part"), names)),
      h("tbody", h("tr", h("th", { scope: "row" }, heading), entries)),
    ),
  );
}

/** The size of a list of parts in so many `sections`, which stand 1 em apart. */
function layOut(partCount, sectionWidth, sections) {
  const rows = Math.ceil(partCount / sections);
  const width = sections * (sectionWidth + 1) - 1;
  return { sections, rows, width, height: (rows + 1) * ROW_HEIGHT + 0.3 };
}

/**
 * Tables 1 and 2 together, with a row for each of the parts at the positions `shown`.
 *
 * `marks(k)` gives the classes of a part's row, and `onchoose(k)` is called when it is picked.
 * Each of `extra` is one more column, with a `heading` and a `value(k)`. A routing gets up to
 * `routingWidth` em. Given a `room` in em, the rows may be dealt into sections side by side.
 */
export function partsTable(lecture, options) {
  const { parts } = lecture.shop;
  const { shown = range(parts.length), room, extra = [], routingWidth = 24 } = options;
  const { marks, onchoose, pair, caption = "Quantities and routings" } = options;

  const fullWidth =
    widest(["Routing", ...parts.map((part) => routingText(lecture, part))]) + PADDING;
  const letters = fullWidth > routingWidth ? 12 : Infinity;
  const widths = [
    widest(["Part", ...parts.map((part) => short(part.name, PART_LETTERS))]) + PADDING,
    Math.max(4.6, quantityWidth(parts)),
    Math.min(fullWidth, routingWidth),
    ...extra.map(() => 1.7),
  ];
  const headings = ["Part", "Quantity", "Routing", ...extra.map(({ heading }) => heading)];

  const row = (k) => {
    const part = parts[k];
    const onfocus = () => onchoose?.(k);
    const routing = markedRouting(lecture, part, pair, letters);
    return h(
      "tr",
      { key: part.name, class: marks(k), onclick: onfocus },
      h("th", { scope: "row", title: part.name }, short(part.name, PART_LETTERS)),
      h("td.quantity", quantityField(lecture, part, { onfocus })),
      h("td.routing", routingField(lecture, part, { onfocus, shown: routing })),
      extra.map(({ value }) => h("td", value(k))),
    );
  };
  const head = headings.map((text, n) => h("th", { style: `width: ${widths[n]}em` }, text));
  const layouts = range(MOST_SECTIONS).map((n) => layOut(shown.length, sum(widths), n + 1));
  const { sections, rows, width, height } = room ? bestFit(layouts, room) : layouts[0];
  const section = (n) =>
    h(
      "table.printed.down",
      h("thead", h("tr", head)),
      h("tbody", shown.slice(n * rows, (n + 1) * rows).map(row)),
    );
  return figure(
    {
      name: "tables-1-2",
      caption: [h("b", "Tables 1 and 2."), " ", caption],
      width,
      height,
    },
    h("div.sections", range(sections).map(section)),
  );
}

// Tables 1 and 2: each part's quantity and routing. Every entry can be edited.

import { isBetween } from "../method/coefficients.js";
import { range, sum } from "../method/lists.js";
import { h } from "../ui/dom.js";
import { joinerFor } from "../ui/editing.js";
import { bestFit, figure, lineCount, tableCaption, widest } from "../ui/elements.js";
import { field } from "../ui/field.js";
import { amount, partLabels } from "../ui/words.js";

// Sizes in em. A routing that is wider than its column takes several lines.
const LINE_HEIGHT = 1.3;
const ROW_GAP = 0.2;
const PADDING = 1;
const HEADING_WIDTH = 5;
const TERM_WIDTH = 1.5;
const WIDEST_ACROSS = 72;

const ROUTING_WIDTHS = [70, 56, 46, 38, 32, 26, 22, 19, 17, 15, 12, 9]; // that are tried
const MOST_SECTIONS = 3;

const joinerOf = (lecture) => joinerFor([...lecture.given.machines, ...lecture.shop.machines]);

function routingText(lecture, part) {
  return part.routing.map((machine) => lecture.shop.machines[machine]).join(joinerOf(lecture));
}

/** A routing in which the machines of a `pair`, and the steps between them, are marked. */
function markedRouting(lecture, part, pair) {
  const joiner = joinerOf(lecture);
  const steps = pair ? part.steps.filter((step) => isBetween(step, pair.i, pair.j)) : [];
  const isStep = (place) => steps.some((step) => step.place === place);
  return part.routing.map((machine, place) => {
    const marks = {
      visit: machine === pair?.i || machine === pair?.j,
      step: isStep(place) || isStep(place - 1),
    };
    return h(
      "span.operation",
      h("span", { class: marks }, lecture.shop.machines[machine]),
      place + 1 < part.routing.length && h("span", { class: { step: isStep(place) } }, joiner),
    );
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

/**
 * The size of a list of parts in so many `sections`, which stand 1 em apart. `routings` holds the
 * widths of each part's operations, and `others` is the width of all the other columns.
 */
function layOut(routings, others, sections, routingWidth) {
  const rows = Math.ceil(routings.length / sections);
  const heights = routings.map(
    (widths) => lineCount(widths, routingWidth - PADDING) * LINE_HEIGHT + ROW_GAP,
  );
  const tallest = Math.max(
    ...range(sections).map((n) => sum(heights.slice(n * rows, (n + 1) * rows))),
  );
  const width = sections * (others + routingWidth + 1) - 1;
  return { sections, rows, routingWidth, width, height: tallest + LINE_HEIGHT + 3 * ROW_GAP };
}

/**
 * Tables 1 and 2 together, with a row for each of the parts at the positions `shown`.
 *
 * `marks(k)` gives the classes of a part's row, and `onchoose(k)` is called when it is picked.
 * Each of `extra` is one more column, with a `heading` and a `value(k)`. The table is laid out for
 * a `room` in em. If that is wide, the rows may be dealt into sections side by side.
 */
export function partsTable(lecture, options) {
  const { parts, machines } = lecture.shop;
  const { shown = range(parts.length), extra = [] } = options;
  const { room, marks, onchoose, pair, caption = "Quantities and routings" } = options;

  const labels = partLabels(lecture.shop);
  const joiner = joinerOf(lecture);
  const routings = shown.map((k) => parts[k].routing.map((i) => widest([machines[i] + joiner])));
  const narrowest = Math.max(widest(["Routing"]), ...routings.flat()) + PADDING;
  const unbroken = Math.max(...routings.map(sum)) + 2 * PADDING;
  const nameWidth = widest(["Part", ...labels]) + PADDING / 2;
  const numberWidth = Math.max(4.6, quantityWidth(parts));
  const others = nameWidth + numberWidth + extra.length * TERM_WIDTH;
  const layouts = range(MOST_SECTIONS).flatMap((n) =>
    ROUTING_WIDTHS.map((tried) =>
      layOut(routings, others, n + 1, Math.max(narrowest, Math.min(tried, unbroken))),
    ),
  );
  const enough = lecture.isNarrow ? 1 : Infinity;
  const { sections, rows, routingWidth, width, height } = bestFit(layouts, room, enough);
  const widths = [nameWidth, numberWidth, routingWidth, ...extra.map(() => TERM_WIDTH)];
  const headings = ["Part", "Quantity", "Routing", ...extra.map(({ heading }) => heading)];

  const row = (k) => {
    const part = parts[k];
    const onfocus = () => onchoose?.(k);
    const routing = markedRouting(lecture, part, pair);
    return h(
      "tr",
      { key: part.name, class: marks(k), onclick: onfocus },
      h("th", { scope: "row", title: part.name }, labels[k]),
      h("td.quantity", quantityField(lecture, part, { onfocus })),
      h("td.routing", routingField(lecture, part, { onfocus, shown: routing })),
      extra.map(({ value }) => h("td", value(k))),
    );
  };
  const head = headings.map((text, n) => h("th", { style: `width: ${widths[n]}em` }, text));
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

// Tables 1 and 2: all that the method knows of the shop.

import { fitsAcross, partsTable, tableAcross } from "../figures/parts_table.js";
import { routeFigure } from "../figures/route.js";
import { highest, range, sum } from "../method/lists.js";
import { button, once, PHONE } from "../ui/elements.js";
import { amount, bold, counted } from "../ui/words.js";

// In em: what the screen has for a list of the parts, and for one routing.
const ROOM = { width: 61, height: 19 };
const ROUTE_ROOM = { width: 61, height: 3.4 };

function quantitiesSay({ shop, typed }) {
  const total = sum(shop.parts.map((part) => part.quantity));
  return [
    "The method needs two facts about each part. Table 1 gives its ",
    bold("quantity"),
    `: how many pieces are made. They add up to ${amount(total)}. `,
    "You can change any entry, and every later table will follow. ",
    typed.hasAlternatives &&
      "Some parts have other routes too, but the method uses only the first.",
  ];
}

function routingsSay({ shop }, part) {
  const name = part.name;
  if (!shop.ordered) {
    return `Table 2 lists the machines that each part visits, such as those of part ${name} below. This shop came from a matrix of ones and zeros, so their order is not known.`;
  }
  const stays = part.routing.length - 1 > part.steps.length;
  return [
    "Table 2 gives each part's ",
    bold("routing"),
    `: the machines that it visits, in order. Part ${name} has ${counted(part.routing.length, "operation")} `,
    `and takes ${counted(part.steps.length, "step")} from one machine to another. `,
    stays && "Two operations in a row on the same machine need no move. ",
    `Its pieces make ${amount(part.quantity)} × ${part.steps.length} = `,
    bold(counted(part.quantity * part.steps.length, "move")),
    ".",
  ];
}

function actionsFor(lecture, part) {
  const isFull = lecture.shop.parts.length >= lecture.setup.limits.parts;
  const problem = lecture.problemWithout(part.name);
  return [
    button("Add a part", () => lecture.addPart(), {
      disabled: isFull,
      title: isFull ? `The walkthrough holds ${lecture.setup.limits.parts} parts.` : null,
    }),
    button(
      `Remove part ${part.name}`,
      once(() => lecture.removePart(part.name)),
      {
        disabled: Boolean(problem),
        title: problem,
      },
    ),
  ];
}

function view(lecture) {
  const { shop, step, isNarrow } = lecture;
  const longest = highest(range(shop.parts.length), (k) => shop.parts[k].routing.length);
  const chosen = lecture.chosenPart(step === 0 ? null : longest);
  const part = shop.parts[chosen ?? longest];
  const isAcross = fitsAcross(lecture);
  const tables = isAcross
    ? [tableAcross(lecture, 1, chosen), tableAcross(lecture, 2, chosen)]
    : partsTable(lecture, {
        room: lecture.roomOf(ROOM),
        marks: (k) => ({ lit: k === chosen }),
        onchoose: (k) => lecture.choosePart(k),
      });
  const route =
    chosen !== null &&
    routeFigure({
      shop,
      part,
      caption: isAcross && `The routing of part ${part.name}`,
      room: isNarrow ? PHONE : ROUTE_ROOM,
      largest: 1.4,
    });
  return {
    title: "The shop: quantities and routings",
    says: step === 0 ? quantitiesSay(lecture) : routingsSay(lecture, part),
    actions: actionsFor(lecture, part),
    figures: [tables, route],
    layout: { across: isAcross },
  };
}

export const shop = { name: "shop", tab: "Tables 1, 2", layout: "shop", steps: () => 2, view };

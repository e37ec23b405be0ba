// Table 3 fills in from the routings: a few parts one at a time, and then the rest.

import { matrixFigure } from "../figures/matrix.js";
import { partsTable } from "../figures/parts_table.js";
import { routeFigure } from "../figures/route.js";
import { distinct, sum } from "../method/lists.js";
import { isCrowded } from "../ui/crowding.js";
import { tableCaption } from "../ui/elements.js";
import { bold, counted, named } from "../ui/words.js";

const ONE_AT_A_TIME = 3;

// In em: what the screen has for Tables 1 and 2, or for one routing.
const ROOM = { width: 24, height: 21 };
const ROUTE_ROOM = { width: 13, height: 21 };

const singleSteps = ({ shop }) => Math.min(ONE_AT_A_TIME, shop.parts.length);

function partSays(shop, part) {
  const visited = distinct(part.routing).map((i) => shop.machines[i]);
  if (!visited.length) return `Part ${part.name} visits no machine, so its column is all zeros.`;
  return [
    `Part ${part.name} visits `,
    bold(named("machine", visited, Infinity)),
    `, so its column gets a 1 in ${visited.length === 1 ? "that row" : "those rows"} and a 0 in the others. `,
    visited.length < part.routing.length &&
      "A machine that is visited again still gets a single 1.",
  ];
}

function wholeSays(shop) {
  const ones = sum(shop.parts.map((part) => distinct(part.routing).length));
  return [
    `The matrix has ${counted(ones, "one")}. It tells which machines work on the same parts, but it has `,
    bold("lost the quantities and the order"),
    " of the operations. Many methods use this matrix alone. Oh and Cho keep Tables 1 and 2 as well.",
  ];
}

/** Tables 1 and 2, or in a crowded shop just the routing of the part at position `present`. */
function routings(lecture, present, onchoose) {
  const { shop } = lecture;
  if (!isCrowded(shop)) {
    const marks = (k) => ({ lit: k === present });
    return partsTable(lecture, { room: lecture.roomOf(ROOM), marks, onchoose });
  }
  const part = shop.parts[present ?? 0];
  const caption = ["The routing of ", bold(`part ${part.name}`)];
  return routeFigure({ shop, part, caption, room: lecture.roomOf(ROUTE_ROOM), largest: 1 });
}

function view(lecture) {
  const { shop, step } = lecture;
  const isWhole = step > singleSteps(lecture);
  const present = lecture.chosenPart(isWhole || step === 0 ? null : step - 1);
  const part = shop.parts[present];
  const onchoose = (k) => lecture.choosePart(k);

  let says = [
    "The ",
    bold("machine-part matrix"),
    " has a row for each machine and a column for each part. It has a 1 where the part visits the machine. We fill it in from the routings, one part at a time.",
  ];
  if (part) says = partSays(shop, part);
  else if (isWhole) says = wholeSays(shop);
  return {
    title: "Which part visits which machine?",
    says,
    figures: [
      matrixFigure({
        shop,
        caption: tableCaption(3, "Machines (rows) and parts (columns)"),
        litColumns: part ? [present] : [],
        isFilled: (k) => isWhole || k < step || k === present,
        isLit: (_, k) => k === present,
        onchoose,
      }),
      routings(lecture, present, onchoose),
    ],
    layout: { crowded: isCrowded(shop) },
  };
}

export const matrix = {
  name: "matrix",
  tab: "Table 3",
  layout: "filling",
  steps: (lecture) => singleSteps(lecture) + 2,
  onStep: (lecture) => lecture.show({ choice: null }),
  view,
};

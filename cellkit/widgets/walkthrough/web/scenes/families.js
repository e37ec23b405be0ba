// Each part goes to a cell, with its counts in view. That gives Table 5.

import { countsTable, familiesTable } from "../figures/families_table.js";
import { routeFigure } from "../figures/route.js";
import { range } from "../method/lists.js";
import { h } from "../ui/dom.js";
import { PHONE, tableCaption } from "../ui/elements.js";
import { bold, counted, listing, named } from "../ui/words.js";
import { cellsSay, familiesOfPrintedCells, familiesSay } from "./paper.js";

// In em: what the screen has for Table 5, and for one routing.
const ROOM = { width: 30, height: 21 };
const ROUTE_ROOM = { width: 30, height: 8 };

const OPENING = [
  "Each part now goes to the cell that suits it best. In each cell we count its ",
  bold("consecutive steps"),
  ", which go between two machines of the cell, and the ",
  bold("machines"),
  " that it visits there. The most steps win, and then the most machines. If there is still a tie, the first cell takes the part.",
];

function partSays(part, { counts, leaders, cell, decided }) {
  const name = `Part ${part.name}`;
  const home = bold(`cell ${cell + 1}`);
  const { consecutive, machines } = counts[cell];
  if (counts.length === 1)
    return [`There is only one cell, so part ${part.name} goes to `, home, "."];
  if (decided === "consecutive") {
    return [
      `${name} takes ${counted(consecutive, "consecutive step")} inside `,
      home,
      ", more than in any other cell. So it joins that cell's family.",
    ];
  }
  const steps = consecutive
    ? `${name} has equally many consecutive steps in more than one cell, so we count machines. `
    : `${name} has no consecutive step inside any cell, so we count machines. `;
  if (decided === "machines")
    return [steps, `It visits ${machines} in `, home, ", which is the most."];
  const tied = listing(leaders.map((c) => c + 1));
  return [
    steps,
    `It visits ${machines} in each of cells ${tied}. That is a tie, so it goes to the first of them, `,
    home,
    ".",
  ];
}

function wholeSays({ design }) {
  const ties = design.assignments.filter(({ decided }) => decided === "tie").length;
  const idle = range(design.count).filter((c) => !design.family.includes(c));
  return [
    bold("Table 5 is complete"),
    ": each cell has its machines and its family of parts. ",
    ties > 0 && `The tie rule alone placed ${counted(ties, "part")}. `,
    idle.length > 0 &&
      `No part chose ${named(
        "cell",
        idle.map((c) => c + 1),
      )}, which will only work for other cells. `,
    "Choose any part to see its counts again.",
  ];
}

/** The printed Table 5 beside one of ours, with the parts at the positions `marked` standing out. */
function besidePrinted({ shop, printed }, ours, caption, marked) {
  const table = (name, { cell, family }, text) =>
    familiesTable({
      name,
      shop,
      cell,
      family,
      caption: tableCaption(5, text),
      placed: shop.parts.length,
      room: ROOM,
      marks: (k) => ({ chosen: marked.includes(k) }),
    });
  return [table("printed-5", printed, "As the paper prints it"), table("table-5", ours, caption)];
}

function compareCells(lecture) {
  const figures = besidePrinted(lecture, lecture.design, "As we worked it out", []);
  return { ...cellsSay(lecture), figures };
}

function compareFamilies(lecture) {
  const ours = familiesOfPrintedCells(lecture);
  const figures = besidePrinted(lecture, ours, "The same cells, with our rule", ours.others);
  return { says: familiesSay(lecture), figures };
}

// For the paper's example, these steps end the scene.
const COMPARISONS = [compareCells, compareFamilies];

function view(lecture) {
  const { shop, design, step, isNarrow } = lecture;
  const title = "Each part joins a family";
  const count = shop.parts.length;
  if (step > count + 1) return { title, ...COMPARISONS[step - count - 2](lecture) };

  const present = Math.max(0, Math.min(step - 1, count - 1));
  const part = shop.parts[present];
  let says = partSays(part, design.assignments[present]);
  if (step === 0) says = OPENING;
  if (step > count) says = wholeSays(lecture);
  const route = routeFigure({
    shop,
    part,
    cell: design.cell,
    caption: ["The routing of ", bold(`part ${part.name}`)],
    room: isNarrow ? PHONE : ROUTE_ROOM,
    largest: 1.3,
  });
  const table = familiesTable({
    ...design,
    shop,
    name: "table-5",
    caption: tableCaption(5, "Machine cells and part families"),
    placed: step,
    marks: (k) => ({ chosen: k === present && step <= count }),
    onchoose: (k) => lecture.goTo(k + 1),
    room: lecture.roomOf(ROOM),
  });
  return {
    title,
    says,
    figures: [h("div.column", route, step > 0 && countsTable(design.assignments[present])), table],
  };
}

export const families = {
  name: "families",
  tab: "Table 5",
  layout: "halves",
  steps: ({ shop, printed }) => shop.parts.length + 2 + (printed ? COMPARISONS.length : 0),
  view,
};

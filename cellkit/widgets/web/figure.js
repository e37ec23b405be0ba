// The page's side of figure.py: one figure of the walkthrough, drawn from what Python worked out.

import { matrixFigure } from "../walkthrough/web/figures/matrix.js";
import { rulesFigure, walkMarks } from "../walkthrough/web/figures/rules.js";
import { similarityTable } from "../walkthrough/web/figures/similarity_table.js";
import { weightChart } from "../walkthrough/web/figures/weight_chart.js";
import { arrangement } from "../walkthrough/web/method/measures.js";
import { flattened, h, patch } from "../walkthrough/web/ui/dom.js";
import { colored } from "../walkthrough/web/ui/elements.js";
import { mount } from "../walkthrough/web/ui/mounting.js";
import { listing } from "../walkthrough/web/ui/words.js";

// A chart is drawn for a phone when it has fewer pixels than this across.
const NARROW = 430;

// The stepper lists up to so many cells, and so many machines of each.
const MOST_LISTED = 30;

function chart(data, model, isNarrow) {
  const onweight = (weight) => {
    model.set("weight", weight);
    model.save_changes();
  };
  return weightChart({ ...data, weight: model.get("weight"), isNarrow, onweight });
}

function matrix(data) {
  const rows = arrangement(data.cell);
  const columns = arrangement(data.family);
  const caption = "A diamond is an exceptional element.";
  return matrixFigure({ ...data, rows, columns, caption, hasBlocks: true });
}

/** The `cells` so far by their machines' names, each in the colour of the cell that it ends in. */
function cellsSoFar({ machines, cells, finalCell }) {
  const chip = (names, cell) =>
    h("span.chip", { style: colored(cell) }, listing(names, MOST_LISTED));
  const shown = cells.slice(0, MOST_LISTED);
  const placed = new Set(cells.flat());
  const waiting = machines.filter((name) => !placed.has(name));
  return h(
    "div.so-far",
    h(
      "div",
      "Cells so far: ",
      shown.length
        ? shown.map((names) => chip(names, finalCell[machines.indexOf(names[0])]))
        : "none",
      cells.length > shown.length && ` and ${cells.length - shown.length} more`,
    ),
    h("div", "Not yet placed: ", waiting.length ? chip(waiting) : "none"),
  );
}

function walk(data) {
  const { machines, similarity, steps } = data;
  const place = new Map(machines.map((name, index) => [name, index]));
  const done = steps.map(([[i, j], rule]) => ({
    pair: { i: place.get(i), j: place.get(j) },
    rule,
  }));
  const { pair: present, rule } = done.at(-1) ?? {};
  const table =
    similarity &&
    similarityTable({
      machines,
      caption: "The similarities",
      value: (i, j) => similarity[i][j],
      marks: walkMarks(done, present),
      chosen: present,
    });
  return [cellsSoFar(data), table, rulesFigure({ lit: rule })];
}

const FIGURES = { chart, matrix, walk };

export function render({ model, el }) {
  const { root, screen, measure, stop } = mount(el, "lone", draw);
  function draw() {
    const data = model.get("data");
    const isNarrow = root.clientWidth > 0 && root.clientWidth < NARROW;
    patch(screen, flattened([data && FIGURES[model.get("kind")](data, model, isNarrow)]));
  }
  model.on("change:data", draw);
  model.on("change:weight", draw);
  measure();
  return stop;
}

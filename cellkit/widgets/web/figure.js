// The page's side of figure.py: one figure of the walkthrough, drawn from what Python worked out.

import { matrixFigure } from "../walkthrough/web/figures/matrix.js";
import { rulesFigure, walkMarks } from "../walkthrough/web/figures/rules.js";
import { similarityTable } from "../walkthrough/web/figures/similarity_table.js";
import { weightChart } from "../walkthrough/web/figures/weight_chart.js";
import { arrangement } from "../walkthrough/web/method/measures.js";
import { flattened, patch } from "../walkthrough/web/ui/dom.js";
import { mount } from "../walkthrough/web/ui/mounting.js";

// A chart is drawn for a phone when it has fewer pixels than this across.
const NARROW = 430;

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

function walk({ machines, similarity, pairs, rules }) {
  const done = pairs.map(([i, j], n) => ({ pair: { i, j }, rule: rules[n] }));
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
  return [table, rulesFigure({ lit: rule })];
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

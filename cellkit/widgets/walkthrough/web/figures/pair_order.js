// The pairs in the order that LCC meets them, each with what it did. When the weight changes that
// order, the pairs slide past each other.

import { h } from "../ui/dom.js";
import { colored, drawing, EM, moved, widest } from "../ui/elements.js";
import { fixed, pairName } from "../ui/words.js";

// Sizes in the drawing's units.
const ROW_HEIGHT = 33;
const GAP = 4;
const VALUE_WIDTH = 62;
const RULE_WIDTH = 72;

/**
 * Each of `steps` has a `pair`, its similarity `value`, and its `rule`, which is null until it is
 * known. It may have the `cell` that it links, and it stands out if it `isLit`. There is room for
 * so many `rows`: a longer list is cut so that the last lit step, or else the last step, shows.
 */
export function pairOrder({ machines, steps, rows, caption }) {
  const nameOf = (pair) => pairName(machines, pair);
  const longest = widest(machines.map((_, i) => nameOf({ i, j: i })));
  const nameWidth = EM * longest + 20;
  const width = nameWidth + VALUE_WIDTH + RULE_WIDTH;
  const lastLit = steps.findLastIndex(({ isLit }) => isLit);
  const first = Math.max(0, (lastLit < 0 ? steps.length : lastLit + 1) - rows);
  const shown = steps.slice(first, first + rows);

  const middle = (ROW_HEIGHT - GAP) / 2;
  const row = ({ pair, value, rule, cell = null, isLit }, place) =>
    h(
      "g.step",
      {
        key: `${pair.i},${pair.j}${rule === "merge" ? " again" : ""}`,
        class: { lit: isLit, deferred: rule === "defer" },
        style: `${moved(0, 2 + place * ROW_HEIGHT)}; ${colored(cell)}`,
      },
      h("rect", { x: 1, width: width - 2, height: ROW_HEIGHT - GAP, rx: 6 }),
      h("text.pair-name", { x: 10, y: middle }, nameOf(pair)),
      h("text", { x: nameWidth, y: middle }, fixed(value, value < 10 ? 3 : 0)),
      h("text", { x: nameWidth + VALUE_WIDTH, y: middle }, rule ?? "?"),
    );
  const spoken = shown.map(({ pair, rule }) => `${nameOf(pair)} ${rule ?? "is next"}`);
  // An element slides only if it keeps its place among its siblings.
  const shapes = shown.map(row).sort((a, b) => a.key.localeCompare(b.key));
  return drawing(
    {
      name: "pair-order",
      caption,
      width,
      height: rows * ROW_HEIGHT + 2,
      label: `The pairs in order: ${spoken.join(", ")}`,
      largest: 1.05,
    },
    shapes,
  );
}

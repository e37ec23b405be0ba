// The twin of `form_cells`: from a shop to cells, families and their measures.

import { assign } from "./assignment.js";
import { cluster, ranked } from "./lcc.js";
import { blockMeasures, interCellMoves } from "./measures.js";

/** The families that follow from each machine's `cell`, and the measures of both. */
export function evaluate(shop, cell) {
  const assignments = shop.parts.map((part) => assign(part, cell, Math.max(...cell) + 1));
  const family = assignments.map((assignment) => assignment.cell);
  const moves = interCellMoves(shop, cell);
  return { cell, assignments, family, moves, ...blockMeasures(shop, cell, family) };
}

/** The design for a weight and a number of cells. With `asked` null, that number is natural. */
export function formCells(shop, pairs, weight, asked) {
  const clustering = cluster(ranked(pairs, weight), shop.machines.length, asked);
  return { ...clustering, ...evaluate(shop, clustering.cell) };
}

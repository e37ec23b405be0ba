// The twin of cellkit/method/measures.py. `cell` holds each machine's cell, and `family` each part's.

import { range, sum } from "./lists.js";

/** The steps of a part that cross from one cell to another. */
export function crossingSteps(part, cell) {
  return part.steps.filter(({ from, to }) => cell[from] !== cell[to]);
}

/** Σ over parts of quantity × steps that cross between cells: the paper's measure. */
export function interCellMoves(shop, cell) {
  return sum(shop.parts.map((part) => part.quantity * crossingSteps(part, cell).length));
}

/** The ones of the matrix, those outside the blocks, the zeros inside, and the grouping efficacy. */
export function blockMeasures(shop, cell, family) {
  let ones = 0;
  let exceptional = 0;
  let voids = 0;
  shop.parts.forEach((part, k) => {
    for (const machine of range(cell.length)) {
      const isOne = part.routing.includes(machine);
      const isInside = cell[machine] === family[k];
      if (isOne) ones += 1;
      if (isOne && !isInside) exceptional += 1;
      if (!isOne && isInside) voids += 1;
    }
  });
  return { ones, exceptional, voids, efficacy: (ones - exceptional) / (ones + voids) };
}

/** Machines (or parts) in the order of the arranged matrix: by cell, then by name. */
export function arrangement(cell) {
  return range(cell.length).sort((a, b) => cell[a] - cell[b]);
}

/** The machines (or parts) of one cell. */
export function membersOf(cell, c) {
  return range(cell.length).filter((member) => cell[member] === c);
}

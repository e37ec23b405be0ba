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

/** The ones of the matrix, those outside the blocks and the zeros inside, by `size(part)` each. */
function blockCounts(shop, cell, family, size) {
  let ones = 0;
  let exceptional = 0;
  let voids = 0;
  shop.parts.forEach((part, k) => {
    for (const machine of range(cell.length)) {
      const isOne = part.routing.includes(machine);
      const isInside = cell[machine] === family[k];
      if (isOne) ones += size(part);
      if (isOne && !isInside) exceptional += size(part);
      if (!isOne && isInside) voids += size(part);
    }
  });
  return { ones, exceptional, voids, efficacy: (ones - exceptional) / (ones + voids) || 0 };
}

/** Those counts with the grouping efficacy. Volume efficacy counts each part by its quantity. */
export function blockMeasures(shop, cell, family) {
  const volume = blockCounts(shop, cell, family, (part) => part.quantity);
  return { ...blockCounts(shop, cell, family, () => 1), volumeEfficacy: volume.efficacy };
}

/** The machines that change cells. Cells are matched by their shared machines, the most first. */
export function movedMachines(before, after) {
  const machines = range(before.length);
  const stayingWith = (i) =>
    machines.filter((j) => before[j] === before[i] && after[j] === after[i]);
  const staying = [];
  for (const group of machines.map(stayingWith).sort((a, b) => b.length - a.length)) {
    const [i] = group;
    const isMatched = staying.some((j) => before[j] === before[i] || after[j] === after[i]);
    if (!isMatched) staying.push(...group);
  }
  return machines.filter((i) => !staying.includes(i));
}

/** Machines (or parts) in the order of the arranged matrix: by cell, then by name. */
export function arrangement(cell) {
  return range(cell.length).sort((a, b) => cell[a] - cell[b]);
}

/** The machines (or parts) of one cell. */
export function membersOf(cell, c) {
  return range(cell.length).filter((member) => cell[member] === c);
}

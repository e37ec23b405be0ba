// The twin of cellkit/method/assignment.py, with its default rule: the cell of each part (Table 5).

import { distinct, range } from "./lists.js";

/** A part's consecutive steps inside each cell, and the machines of each cell that it visits. */
function countsOf(part, cell, cellCount) {
  return range(cellCount).map((c) => ({
    consecutive: part.steps.filter(({ from, to }) => cell[from] === c && cell[to] === c).length,
    machines: distinct(part.routing).filter((machine) => cell[machine] === c).length,
  }));
}

/**
 * A part's `counts`, its `cell`, and what `decided`: "consecutive", "machines" or, when the
 * `leaders` tie on both, "tie". Then the first of them takes the part.
 */
export function assign(part, cell, cellCount) {
  const counts = countsOf(part, cell, cellCount);
  let leaders = range(cellCount);
  for (const what of ["consecutive", "machines"]) {
    const most = Math.max(...leaders.map((c) => counts[c][what]));
    leaders = leaders.filter((c) => counts[c][what] === most);
    if (leaders.length === 1) return { counts, leaders, cell: leaders[0], decided: what };
  }
  return { counts, leaders, cell: leaders[0], decided: "tie" };
}

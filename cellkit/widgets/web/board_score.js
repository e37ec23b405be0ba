// How the board scores and judges cells. A `cell` list holds each machine's cell, from 0.

import { range, sum } from "../walkthrough/web/method/lists.js";
import { membersOf } from "../walkthrough/web/method/measures.js";
import { amount } from "../walkthrough/web/ui/words.js";

// Two scores that differ by less than this share are equal, but for rounding.
const ROUNDING = 1e-12;

export const withMove = (cell, machine, to) => cell.map((c, i) => (i === machine ? to : c));

export class Judge {
  /** `floor` is what board.py sends: the traffic, the limits on cell sizes, and the rival designs. */
  constructor(floor) {
    this.floor = floor;
    this.cells = range(floor.cellCount);
    // The moves between each two machines that have any, the heaviest first.
    this.flows = floor.traffic
      .flatMap((row, i) => row.map((moves, j) => ({ i, j, moves })))
      .filter(({ i, j, moves }) => i < j && moves > 0)
      .sort((a, b) => b.moves - a.moves);
    const [smallest, largest] = floor.limits;
    this.sizes = smallest === largest ? `${smallest}` : `${smallest} to ${largest}`;
  }

  moves(cell) {
    const crossing = this.flows.filter(({ i, j }) => cell[i] !== cell[j]);
    return sum(crossing.map(({ moves }) => moves));
  }

  /** How many fewer moves the cells `after` have than the cells `before`. */
  saving(before, after) {
    const saved = this.moves(before) - this.moves(after);
    return Math.abs(saved) > ROUNDING * this.moves(before) ? saved : 0;
  }

  /** The first cell whose size breaks the terms, or −1. */
  misfit(cell) {
    const [smallest, largest] = this.floor.limits;
    const sizes = this.cells.map((c) => membersOf(cell, c).length);
    return sizes.findIndex((size) => size < smallest || size > largest);
  }

  verdict(cell) {
    const misfit = this.misfit(cell);
    if (misfit >= 0) {
      const size = membersOf(cell, misfit).length;
      return `This does not count: the size of cell ${misfit + 1} is ${size}, and must be ${this.sizes}.`;
    }
    const { rivals, proven } = this.floor;
    const lead = this.saving(rivals[0].cell, cell);
    const paper = rivals[0].name.replace("The", "the");
    const beaten = lead > 0 ? `You beat ${paper} by ${amount(lead)}. ` : "";
    const gap = this.saving(cell, rivals.at(-1).cell);
    if (gap > 0) return `${beaten}On these terms ${amount(gap)} more moves can be saved.`;
    if (proven) return `${beaten}No design on these terms has fewer moves.`;
    return `${beaten}That ${gap ? "beats" : "equals"} the best that the search found.`;
  }
}

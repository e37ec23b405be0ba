// The twin of cellkit/method/lcc.py: linear cell clustering.

import { weighted } from "./coefficients.js";
import { distinct } from "./lists.js";

export const UNPLACED = -1;

// Similarities are compared at 12 decimals.
const SCALE = 1e12;

/** Rounds as numpy does: a half goes to the even neighbour. */
function rounded(value) {
  const scaled = value * SCALE;
  const nearest = Math.round(scaled);
  return nearest - scaled === 0.5 && nearest % 2 === 1 ? nearest - 1 : nearest;
}

/** The pairs from most to least similar. The sort is stable, so a tie goes to the earlier pair. */
export function ranked(pairs, weight, precision = rounded) {
  return pairs
    .map((pair) => ({ pair, rank: precision(weighted(pair, weight)) }))
    .sort((a, b) => b.rank - a.rank)
    .map(({ pair }) => pair);
}

function caseOf(a, b) {
  if (a === UNPLACED && b === UNPLACED) return "start";
  if (a === UNPLACED || b === UNPLACED) return "join";
  return a === b ? "skip" : "defer";
}

/**
 * Each pair in the order that LCC meets it, down to one cell. A step has the `pair`, its `rule`,
 * and each machine's `group` afterwards: a label that the machines of a cell share, or UNPLACED.
 */
export function walk(pairs, machineCount) {
  const steps = [];
  let group = Array(machineCount).fill(UNPLACED);

  for (const pair of pairs) {
    if (!group.includes(UNPLACED)) break; // these are the natural cells
    const rule = caseOf(group[pair.i], group[pair.j]);
    if (rule === "start" || rule === "join") {
      const label = rule === "start" ? pair.i : Math.max(group[pair.i], group[pair.j]);
      group = [...group];
      group[pair.i] = label;
      group[pair.j] = label;
    }
    steps.push({ pair, rule, group });
  }

  // Of the pairs met so far, only the deferred ones can still lie between two cells.
  for (const pair of pairs) {
    const kept = group[pair.i];
    const absorbed = group[pair.j];
    if (kept !== absorbed) {
      group = group.map((label) => (label === absorbed ? kept : label));
      steps.push({ pair, rule: "merge", group });
    }
  }
  return steps;
}

/** Whether a step changes the cells. */
export const isLink = ({ rule }) => rule !== "skip" && rule !== "defer";

/** Each machine's cell, numbered by first machine. An unplaced machine is a cell of its own. */
export function numbered(group) {
  const labels = group.map((label, machine) => (label === UNPLACED ? `alone ${machine}` : label));
  const order = distinct(labels);
  return labels.map((label) => order.indexOf(label));
}

/** LCC's `steps` as far as the `count` of cells that is asked for, or else the `natural` number. */
export function cluster(rankedPairs, machineCount, asked) {
  const all = walk(rankedPairs, machineCount);
  const natural = Math.max(1, all.filter(({ rule }) => rule === "start").length);
  const count = asked ?? natural;
  const links = all.filter(isLink);
  const last = links[machineCount - count - 1]; // each link leaves one cell fewer
  const steps = all.slice(0, all.indexOf(last) + 1);
  const cell = numbered(last?.group ?? Array(machineCount).fill(UNPLACED));
  return { steps, links, cell, count, natural };
}

// The twin of `sweep_weights`: the intervals of the weight within which the cells stay the same.
//
// Each pair's similarity is a line over the weight. The cells rest on the pairs that link them, so
// nothing changes until one of those lines crosses another. We run LCC, jump to that crossing, and
// run it again.

import { evaluate } from "./design.js";
import { cluster, isLink, ranked } from "./lcc.js";
import { highest } from "./lists.js";

// LCC is run this far beyond a crossing, where the tie is broken. No narrower interval is found.
const JUST_AFTER = 1e-10;

// Lines whose slopes differ by less than this are parallel, but for rounding.
const PARALLEL = 1e-13;

// Scores and widths that differ by less than this are tied.
const TIE = 1e-12;

const slope = ({ c, h }) => c - h;

/** The first weight after `low` where a link's line meets another, with all that meet there. */
function nextCrossings(links, pairs, low) {
  const found = [];
  let high = 1;
  for (const { pair: link } of links) {
    for (const other of pairs) {
      const gain = slope(other) - slope(link);
      const weight = (link.h - other.h) / gain;
      if (Math.abs(gain) > PARALLEL && weight > low + JUST_AFTER && weight < high + JUST_AFTER) {
        high = Math.min(high, weight);
        found.push({ weight, rising: gain > 0 ? other : link, falling: gain > 0 ? link : other });
      }
    }
  }
  if (high > 1 - JUST_AFTER) return { high: 1, crossings: [] };
  return { high, crossings: found.filter(({ weight }) => weight < high + JUST_AFTER) };
}

/** Of the crossings between two stretches, the one that best explains the change of cells. */
function cause(before, after) {
  const apart = (cell, { i, j }) => cell[i] !== cell[j];
  return highest(before.crossings, ({ rising, falling }) => {
    const wasDropped = before.used.has(falling) && !after.used.has(falling);
    const wasTaken = after.used.has(rising) && !before.used.has(rising);
    const swaps = [wasDropped, wasTaken].filter(Boolean).length;
    const effects = [apart(after.cell, falling), apart(before.cell, rising)].filter(Boolean).length;
    return 3 * swaps + effects; // a swap of links says more than both effects together
  });
}

/** The shortest decimal in the middle half of an interval. */
function roundWeight(low, high) {
  const middle = (low + high) / 2;
  for (let digits = 1; digits < 16; digits++) {
    const weight = Number(middle.toFixed(digits));
    if (Math.abs(weight - middle) <= (high - low) / 4) return weight;
  }
  return middle;
}

/**
 * Every interval from `low` to `high`, with its `cell`, its `moves`, its volume `efficacy` and a
 * round `weight` inside it. At its low end, the pair `rising` overtakes the pair `falling`.
 */
export function sweep(shop, pairs, asked) {
  const spans = [];
  let before = null;
  let low = 0;
  while (low < 1) {
    const order = ranked(pairs, low + JUST_AFTER, (unrounded) => unrounded);
    const { steps, links, cell } = cluster(order, shop.machines.length, asked);
    const { high, crossings } = nextCrossings(links, pairs, low);
    const used = new Set(steps.filter(isLink).map(({ pair }) => pair));
    const stretch = { cell, used, crossings };
    if (before && String(before.cell) === String(cell)) {
      spans.at(-1).high = high;
    } else {
      const { rising, falling } = before ? cause(before, stretch) : {};
      const { moves, volumeEfficacy } = evaluate(shop, cell);
      spans.push({ low, high, cell, moves, efficacy: volumeEfficacy, rising, falling });
    }
    before = stretch;
    low = high;
  }
  return spans.map((span) => ({ ...span, weight: roundWeight(span.low, span.high) }));
}

/** The interval with the highest `score`, and on a tie the widest. One cell is the last resort. */
export function bestSpan(spans, score = ({ efficacy }) => efficacy) {
  const leaders = (items, measure) => {
    const most = Math.max(...items.map(measure));
    return items.filter((item) => measure(item) >= most - TIE);
  };
  const divided = leaders(spans, ({ cell }) => Number(cell.some((c) => c > 0)));
  return leaders(leaders(divided, score), ({ low, high }) => high - low)[0];
}

// The twin of cellkit/method/coefficients.py: how much two machines belong together (Table 4).

import { sum } from "./lists.js";

/** Whether a step goes straight between machines i and j, in either direction. */
export function isBetween({ from, to }, i, j) {
  return (from === i && to === j) || (from === j && to === i);
}

/** What each part adds to the coefficients of machines i and j. */
export function termsOf(shop, i, j) {
  return shop.parts.map((part) => {
    const visited = [i, j].filter((machine) => part.routing.includes(machine)).length;
    const n = part.steps.filter((step) => isBetween(step, i, j)).length;
    return {
      q: part.quantity,
      x: visited === 2 ? 1 : 0,
      y: visited === 1 ? 1 : 0,
      n,
      b: Math.max(n, 1),
    };
  });
}

const quotient = (above, below) => (below > 0 ? above / below : 0);

/** C = ΣX / Σ(X + Y) */
function commonality(terms) {
  return quotient(sum(terms.map(({ x }) => x)), sum(terms.map(({ x, y }) => x + y)));
}

/** H = Σ q·n / Σ q·b */
function handling(terms) {
  return quotient(sum(terms.map(({ q, n }) => q * n)), sum(terms.map(({ q, b }) => q * b)));
}

/** S = w·C + (1 − w)·H */
export function weighted({ c, h }, weight) {
  return weight * c + (1 - weight) * h;
}

/** Every pair in machine order, with its C and H. Without routings, C stands in for H, so S = C. */
export function pairsOf(shop) {
  const pairs = [];
  for (let i = 0; i < shop.machines.length; i++) {
    for (let j = i + 1; j < shop.machines.length; j++) {
      const terms = termsOf(shop, i, j);
      const c = commonality(terms);
      pairs.push({ i, j, c, h: shop.ordered ? handling(terms) : c });
    }
  }
  return pairs;
}

// C, H and S for one pair of machines, with the numbers filled in.

import { weighted } from "../method/coefficients.js";
import { sum } from "../method/lists.js";
import { h } from "../ui/dom.js";
import { amount, decimal, fixed, maths } from "../ui/words.js";

// A sum of more terms than this is written as its total.
const MOST_TERMS = 3;

const fraction = (above, below) => h("span.fraction", h("span", above), h("span", below));

const equals = (...value) => h("span.equals", "= ", value);

const result = (value) => equals(h("b", fixed(value, 3)));

const product = (q, count) => (count === 1 ? amount(q) : `${count}×${amount(q)}`);

function commonalityLine(pair, terms) {
  const both = sum(terms.map(({ x }) => x));
  const one = sum(terms.map(({ y }) => y));
  return [
    maths("*C*"),
    equals(fraction(maths("Σ *X*"), maths("Σ (*X* + *Y*)"))),
    equals(fraction(both, `${both} + ${one}`)),
    result(pair.c),
  ];
}

function handlingLine(pair, terms) {
  const moving = terms.filter(({ n }) => n > 0);
  const isShort = moving.length > 0 && moving.length <= MOST_TERMS;
  const above = isShort
    ? moving.map(({ q, n }) => product(q, n)).join(" + ")
    : amount(sum(terms.map(({ q, n }) => q * n)));
  const quantity = sum(terms.map(({ q }) => q));
  const again = sum(terms.map(({ q, b }) => q * (b - 1)));
  const below = again ? `${amount(quantity)} + ${amount(again)}` : amount(quantity);
  return [
    maths("*H*"),
    equals(fraction(maths("Σ *q*·*n*"), maths("Σ *q*·*b*"))),
    equals(fraction(above, below)),
    result(pair.h),
  ];
}

function similarityLine(pair, weight) {
  const numbers = `${decimal(weight)} × ${fixed(pair.c, 3)} + ${decimal(1 - weight)} × ${fixed(pair.h, 3)}`;
  return h(
    "span.stacked",
    h("span", maths("*S* = *w*·*C* + (1 − *w*)·*H*")),
    h("span", equals(numbers), result(weighted(pair, weight))),
  );
}

/** The formulas. Those whose letters are in `lit` stand out. A shop without routings has no H. */
export function arithmetic({ shop, pair, terms, weight, lit }) {
  const card = (letter, name, line) =>
    h(
      "div.formula",
      { class: { lit: lit.includes(letter) } },
      h("span.name", name),
      h("div.line", line),
    );
  return h(
    "div.arithmetic",
    card("C", "Commonality", commonalityLine(pair, terms)),
    shop.ordered && card("H", "Material handling", handlingLine(pair, terms)),
    card(
      "S",
      "Similarity",
      shop.ordered ? similarityLine(pair, weight) : [maths("*S* = *C*"), result(pair.c)],
    ),
  );
}

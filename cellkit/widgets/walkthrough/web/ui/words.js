// Numbers and names as the scenes write them.

import { membersOf } from "../method/measures.js";
import { h } from "./dom.js";

// In a figure, a longer name loses its middle, so that this many letters stay at each end.
const LONGEST_LABEL = 24;
const LABEL_ENDS = 11;

const FRACTIONAL = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 6 });
const WHOLE = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });

/** A count or a quantity. */
export function amount(value) {
  if (value >= 1e15) return value.toExponential(3);
  return (value < 1e5 ? FRACTIONAL : WHOLE).format(value);
}

export const counted = (count, noun) => `${amount(count)} ${noun}${count === 1 ? "" : "s"}`;

/** A number with a fixed count of decimals. A half goes up, as it would by hand. */
export const fixed = (value, decimals) => (value + 1e-12).toFixed(decimals);

/** A weight or a coefficient, without trailing zeros. */
export const decimal = (value, digits = 4) => String(Number(value.toPrecision(digits)));

function shortened(name) {
  const letters = Array.from(name);
  if (letters.length <= LONGEST_LABEL) return name;
  return `${letters.slice(0, LABEL_ENDS).join("")}…${letters.slice(-LABEL_ENDS).join("")}`;
}

/** Names as the labels of a figure. A name stays whole if it would otherwise read like another. */
export function labelsOf(names) {
  const labels = names.map(shortened);
  const isUnique = (label) => labels.indexOf(label) === labels.lastIndexOf(label);
  return labels.map((label, n) => (isUnique(label) ? label : names[n]));
}

export const partLabels = (shop) => labelsOf(shop.parts.map((part) => part.name));

/** "a, b and c", cut short with a count. */
export function listing(names, most = 6) {
  const shown = names.slice(0, most).map(String);
  if (names.length > most) shown.push(`${names.length - most} more`);
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

/** "part 3" or "parts 3 and 5". */
export function named(noun, names, most) {
  return `${noun}${names.length === 1 ? "" : "s"} ${listing(names, most)}`;
}

export const pairName = (machines, { i, j }) => `(${machines[i]}, ${machines[j]})`;

/** Cells as "{1, 7} {4, 6}", or by their sizes if that would be too long to read out. */
export function cellsName(machines, cell) {
  const cells = [...new Set(cell)].map((c) => membersOf(cell, c).map((i) => machines[i]));
  const braces = cells.map((names) => `{${names.join(", ")}}`).join(" ");
  if (braces.length <= 70) return braces;
  return `of ${listing(
    cells.map((names) => names.length),
    cells.length,
  )} machines`;
}

export const bold = (...text) => h("b", text);

export const symbol = (letter) => h("var", letter);

/** Text in which a letter between asterisks, as in "*n* is 2", is a mathematical symbol. */
export function maths(text) {
  return text.split("*").map((piece, index) => (index % 2 ? symbol(piece) : piece));
}

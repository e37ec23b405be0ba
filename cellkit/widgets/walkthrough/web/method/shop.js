// The twin of cellkit.shop: machines and parts become positions in the natural order of their names.

import { distinct } from "./lists.js";

// A run of digits is padded to this width, so that M2 sorts before M10.
const DIGITS_WIDTH = 100;

function sortKey(name) {
  const folded = name.toLowerCase().toUpperCase().toLowerCase().replaceAll("ς", "σ");
  const padded = folded.replace(/0*([0-9]+)/g, (_, digits) =>
    digits.padStart(DIGITS_WIDTH, "\x01"),
  );
  return Array.from(`${padded}\0${name}`, (letter) => letter.codePointAt(0));
}

function compareNames(first, second) {
  const a = sortKey(first);
  const b = sortKey(second);
  const place = a.findIndex((code, index) => code !== b[index]);
  return place < 0 ? a.length - b.length : a[place] - (b[place] ?? -1);
}

/** The machines of a shop as it was typed: those in its routings, and those that stand idle. */
export function machineNames(typed) {
  return distinct([...typed.idle, ...typed.parts.flatMap((part) => part.routing)]);
}

/**
 * The shop that the formulas work on. Each part has a `routing` of machine positions, and `steps`:
 * its moves from one machine to a different one. A shop that is not `ordered` has no steps.
 */
export function buildShop(typed) {
  const machines = machineNames(typed).sort(compareNames);
  const parts = typed.parts.map(({ name, quantity, routing: names }) => {
    const routing = names.map((machine) => machines.indexOf(machine));
    const steps = routing
      .slice(1)
      .map((to, place) => ({ from: routing[place], to, place }))
      .filter(({ from, to }) => typed.ordered && from !== to);
    return { name, quantity, routing, steps };
  });
  parts.sort((a, b) => compareNames(a.name, b.name));
  return { machines, parts, ordered: typed.ordered };
}

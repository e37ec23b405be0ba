// Reading what is typed into Tables 1 and 2. Each reader gives a `value`, or else a `problem`.

import { distinct } from "../method/lists.js";
import { machineNames } from "../method/shop.js";
import { counted, named, short } from "./words.js";

const MAX_QUANTITY = 1e100;

// A routing longer than this cannot be followed on a screen.
const MAX_OPERATIONS = 200;

// Any of these separates the machines of a routing, unless it occurs in a machine's name.
const SEPARATORS = ["→", "->", ">", ";", "|", ",", "-", "–", " "];

const NUMBER = /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const THOUSANDS = /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const UNPRINTABLE = /[\p{Cc}\p{Cs}\uFFFE\uFFFF]/u;
const OUTER_BLANKS = /^[\s\u200B]+|[\s\u200B]+$/g;

function readNumber(text, largest, problem) {
  const trimmed = text.trim();
  const digits = THOUSANDS.test(trimmed) ? trimmed.replaceAll(",", "") : trimmed;
  const value = Number(digits);
  return NUMBER.test(digits) && value <= largest ? { value } : { problem };
}

export function readQuantity(text) {
  return readNumber(text, MAX_QUANTITY, "A quantity is a number of 0 or more, such as 250 or 2.5.");
}

export function readWeight(text) {
  return readNumber(text, 1, "The weight is a number from 0 to 1, such as 0.3.");
}

function separatorsFor(machines) {
  const free = SEPARATORS.filter((mark) => !machines.some((name) => name.includes(mark)));
  return free.length ? free : ["⇒"];
}

/** What stands between the machines of a routing: a hyphen as in the paper, or else an arrow. */
export function joinerFor(machines) {
  const free = separatorsFor(machines);
  const isTerse = free.includes("-") && machines.every((name) => name.length <= 3);
  return isTerse ? "-" : ` ${free[0]} `;
}

/** The machines that a text names. `known` are the names that decide what separates them. */
export function readRouting(text, known) {
  const pieces = separatorsFor(known).reduce(
    (parts, mark) => parts.flatMap((part) => part.split(mark)),
    [text.normalize("NFC").replaceAll("\u00A0", " ")],
  );
  const value = pieces.map((piece) => piece.replace(OUTER_BLANKS, "")).filter(Boolean);
  if (!value.length) {
    const example = known.slice(0, 2).map((name) => short(name));
    const routing = example.join(joinerFor(known));
    return { problem: `A routing needs at least one machine. Write it like ${routing}.` };
  }
  if (value.some((name) => UNPRINTABLE.test(name) && !known.includes(name))) {
    return { problem: "A name holds a character that cannot be printed. Type the name again." };
  }
  if (value.length > MAX_OPERATIONS) {
    return { problem: `A routing can have up to ${MAX_OPERATIONS} operations here. Shorten it.` };
  }
  const added = distinct(value).filter((name) => !known.includes(name));
  return { value, note: added.length ? `This adds ${named("machine", added)} to the shop.` : null };
}

/** Why the walkthrough cannot take an edited shop, or null if it can. */
export function problemWith(typed, asked, limits) {
  const count = machineNames(typed).length;
  if (!typed.parts.some((part) => part.routing.length)) {
    return "The shop needs at least one part that visits a machine.";
  }
  if (count > limits.machines) {
    return `That makes ${count} machines, and the walkthrough holds ${limits.machines}. Use the machines that the shop has.`;
  }
  if (asked > count) {
    return `That leaves ${counted(count, "machine")} for ${asked} cells. Ask for fewer cells first.`;
  }
  return null;
}

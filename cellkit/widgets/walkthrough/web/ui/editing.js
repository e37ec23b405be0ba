// Reading what is typed into Tables 1 and 2. Each reader gives a `value`, or else a `problem`.

import { distinct } from "../method/lists.js";
import { machineNames } from "../method/shop.js";
import { counted, named } from "./words.js";

const MAX_QUANTITY = 1e100;

// A routing longer than this cannot be followed on a screen.
const MAX_OPERATIONS = 200;

// These always separate the machines of a routing, except inside the name of one that is known.
const SEPARATOR = /→|⇒|-+>|=>|>|;|\||,| [-–] /;

// These occur in names too, as in "X-Ray" and "CNC Lathe 2".
const HYPHEN = /[-–]/;
const HYPHEN_OR_SPACE = /[-–\s]/;

// A name such as 8, B or M12.
const CODE = /^\p{L}?\d*$/u;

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

/** What stands between the machines of a routing: a hyphen as in the paper, or else an arrow. */
export function joinerFor(machines) {
  return machines.every((name) => /^[\p{L}\d]{1,3}$/u.test(name)) ? "-" : " → ";
}

/** The pieces of a text between the separators, which never cut a name that is `known`. */
function split(text, separator, known) {
  const longestFirst = known.toSorted((a, b) => b.length - a.length);
  const names = longestFirst.map((name) => name.replace(/[^\w\s]/g, "\\$&")).join("|");
  const piece = new RegExp(`\\s*(${names}|.*?)\\s*(?:${separator.source}|$)`, "gs");
  const pieces = [...text.matchAll(piece)].map((match) => match[1].replace(OUTER_BLANKS, ""));
  return pieces.filter(Boolean);
}

/** The names in a routing. A hyphen or a space separates only what is plainly a list of machines. */
function namesIn(text, known) {
  const isKnown = (name) => known.includes(name);
  const isNumber = (name) => /^\d+$/.test(name);
  const listIn = (piece, ...tests) => {
    const words = split(piece, HYPHEN_OR_SPACE, known);
    return tests.some((test) => words.every(test)) ? words : [piece];
  };
  const pieces = split(text, SEPARATOR, known);
  if (SEPARATOR.test(text)) return pieces.flatMap((piece) => listIn(piece, isKnown, isNumber));
  const hyphenated = split(text, HYPHEN, known);
  const isList = hyphenated.some(isKnown) || hyphenated.length > 2;
  const isCode = (name) => CODE.test(name);
  return (isList ? hyphenated : pieces).flatMap((piece) => listIn(piece, isKnown, isCode));
}

/** The machines that a text names. `known` are the names that the shop has already. */
export function readRouting(text, known) {
  const value = namesIn(text.normalize("NFC").replaceAll("\u00A0", " "), known);
  if (!value.length) {
    const routing = known.slice(0, 2).join(joinerFor(known));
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

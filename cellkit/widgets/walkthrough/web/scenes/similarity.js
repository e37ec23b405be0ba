// Table 4, and where any one of its entries comes from.

import { arithmetic } from "../figures/arithmetic.js";
import { matrixFigure } from "../figures/matrix.js";
import { partsTable } from "../figures/parts_table.js";
import { similarityTable } from "../figures/similarity_table.js";
import { termsOf, weighted } from "../method/coefficients.js";
import { ranked } from "../method/lcc.js";
import { highest, range } from "../method/lists.js";
import { isCrowded } from "../ui/crowding.js";
import { button, tableCaption } from "../ui/elements.js";
import { bold, counted, decimal, fixed, maths, named, pairName, symbol } from "../ui/words.js";
import { table4Says } from "./paper.js";

// In em: what the screen has for Tables 1 and 2, beside Table 3 or in its place.
const ROOM = { width: 17, height: 17 };
const CROWDED_ROOM = { width: 32, height: 18 };

// The title names the pair if that takes no more letters than this.
const TITLE_LETTERS = 11;

// The formulas that each topic is about.
const FORMULAS = { C: ["C"], H: ["H"], b: ["H"], both: ["C", "H"], S: ["S"], paper: ["H"] };

export const NO_PAIR =
  "This shop has one machine, so there is no pair to compare. Add a machine to a routing in Table 2.";

/** A function that gives the pair of any two machines, in either order. */
export function pairFinder(pairs) {
  return (a, b) => pairs.find(({ i, j }) => i === Math.min(a, b) && j === Math.max(a, b));
}

/** How far a pair's commonality lies above its material handling. */
const excess = ({ c, h }) => c - h;

/** The entry that was picked, or else that of the pair that suits the topic. */
function chosenEntry({ shop, pairs, weight, choice }, topic) {
  const [i, j] = (choice ?? []).map((name) => shop.machines.indexOf(name));
  if (i >= 0 && j >= 0) return { i, j };
  return topic === "both" ? highest(pairs, excess) : ranked(pairs, weight)[0];
}

function partsWhere({ shop, terms }, test) {
  return shop.parts.filter((_, k) => test(terms[k])).map((part) => part.name);
}

function commonalitySays(facts) {
  const both = partsWhere(facts, ({ x }) => x);
  const one = partsWhere(facts, ({ y }) => y);
  return [
    `Do machines ${facts.names} work on the same parts? Let `,
    maths("*X* = 1 for a part that visits both, and *Y* = 1 for a part that visits only one. "),
    `Of the ${counted(both.length + one.length, "part")} that they work on, they share `,
    both.length ? named("part", both) : "none",
    ". That share is their ",
    bold("commonality"),
    maths(" *C*. Choose any entry of Table 4 to see where it comes from."),
  ];
}

function handlingSays(facts) {
  if (!facts.shop.ordered) {
    return maths(
      "Material handling *H* counts the pieces that go straight between two machines. This shop has no routings, so there is no *H*.",
    );
  }
  const moving = partsWhere(facts, ({ n }) => n > 0);
  return [
    `Do many pieces go straight between machines ${facts.names}? Let `,
    maths(
      "*q* be a part's quantity, and *n* the number of its steps between the two, in either direction. ",
    ),
    moving.length
      ? `Only ${named("part", moving)} ${moving.length === 1 ? "has" : "have"} such a step. `
      : "No part has such a step. ",
    "Those pieces, as a share of all the shop's pieces, give the ",
    bold("material handling"),
    maths(" *H*."),
  ];
}

function repeatsSay(facts, isEdited) {
  const repeating = partsWhere(facts, ({ b }) => b > 1);
  return [
    maths(
      "Why divide by *q*·*b*, and not just by *q*? A part that goes back and forth has *n* = 2 or more, and could push *H* above 1. So ",
    ),
    bold(maths("*b* is the larger of *n* and 1")),
    ". ",
    repeating.length
      ? `Here ${named("part", repeating)} ${repeating.length === 1 ? "counts" : "count"} more than once, both above and below the line.`
      : maths("No part goes back and forth between these two machines, so every *b* is 1."),
    repeating.length > 0 && isEdited && " “Undo edits” brings the shop back.",
  ];
}

/** Why the method needs two measures: for some pairs they disagree. */
function bothSay({ shop, pairs, pair, names }) {
  const percent = (share) => `${decimal(100 * share, 2)}%`;
  const other = highest(pairs, (candidate) => -Math.sign(excess(pair)) * excess(candidate));
  const isReverse = excess(pair) * excess(other) < 0;
  return [
    bold("Why two measures?"),
    ` They can disagree. Machines ${names} share ${percent(pair.c)} of their parts, and ${percent(pair.h)} of the shop's pieces go straight between them. `,
    isReverse &&
      `For ${pairName(shop.machines, other)} it is the other way round: ${percent(other.c)} and ${percent(other.h)}. `,
    "Shared parts make a good family, and heavy traffic is costly if it crosses between cells.",
  ];
}

function similaritySays({ shop, pair, weight, names }) {
  const mix = shop.ordered
    ? " mixes the two. The weight *w* is the share of *C*: at 1 only shared parts count, and at 0 only the pieces moved. "
    : " is then *C* alone, whatever the weight. ";
  return [
    "The ",
    bold("similarity"),
    maths(mix),
    `At ${decimal(weight)}, machines ${names} get `,
    bold(fixed(weighted(pair, weight), 2)),
    ". The same arithmetic for every pair gives Table 4.",
  ];
}

/** A button that makes a part step back between the pair, so that its b is above 1. */
function sendBack(lecture, { shop, terms, pair }) {
  const k = highest(range(terms.length), (part) => terms[part].n * terms[part].q);
  if (!terms[k].n || terms.some(({ b }) => b > 1)) return null;
  const part = shop.parts[k];
  const { from, to, place } = part.steps.find(
    (step) => [pair.i, pair.j].includes(step.from) && [pair.i, pair.j].includes(step.to),
  );
  const routing = [...part.routing];
  routing.splice(place + 2, 0, from, to);
  return button(`Send ${isCrowded(shop) ? "a part" : `part ${part.name}`} back and forth`, () => {
    lecture.show({ choice: [shop.machines[pair.i], shop.machines[pair.j]] });
    lecture.setRouting(
      part.name,
      routing.map((machine) => shop.machines[machine]),
    );
  });
}

function topicsOf({ shop, printed, pairs }) {
  if (!pairs.length) return ["none"];
  const topics = shop.ordered ? ["C", "H", "b", "both", "S"] : ["C", "H", "S"];
  return printed ? [...topics, "paper"] : topics;
}

/**
 * Tables 1 to 3, with the parts that count for the pair lit. A crowded shop lists only the pair's
 * own parts, with X and Y in place of Table 3. An edit begins with `keepPair`, since the most
 * similar pair may change with every key.
 */
function sources(lecture, { shop, terms, pair }, topic, keepPair) {
  const crowded = isCrowded(shop);
  const all = range(terms.length);
  const isInvolved = (k) => terms[k].x || terms[k].y;
  const counts = (k) => (topic === "H" || topic === "b" ? terms[k].n > 0 : terms[k].x > 0);
  const shown = all.filter((k) => !crowded || isInvolved(k) || lecture.isTypedInto(shop.parts[k]));
  const term = (letter) => (k) => terms[k][letter.toLowerCase()];
  const letters = crowded ? ["X", "Y", "n", "b"] : ["n", "b"];
  const parts = partsTable(lecture, {
    shown,
    caption: crowded ? `This pair's parts: ${shown.length} of ${all.length}` : "The parts",
    room: lecture.roomOf(crowded ? CROWDED_ROOM : ROOM),
    pair,
    marks: (k) => ({ lit: counts(k), dim: !isInvolved(k) }),
    onchoose: keepPair,
    extra: letters.map((letter) => ({ heading: symbol(letter), value: term(letter) })),
  });
  if (crowded) return parts;
  const isInPair = (i) => i === pair.i || i === pair.j;
  const matrix = matrixFigure({
    shop,
    caption: tableCaption(3, "Machines and parts"),
    litRows: [pair.i, pair.j],
    litColumns: all.filter(counts),
    isLit: (i, k) => isInPair(i) && counts(k),
    isDim: (i) => !isInPair(i),
    foot: ["X", "Y"].map((letter) => ({ heading: letter, value: term(letter) })),
    largest: 1.15,
  });
  return [parts, matrix];
}

function view(lecture) {
  const { shop, pairs, weight, step } = lecture;
  if (!pairs.length) return { title: "How alike are two machines?", says: NO_PAIR };
  const pairAt = pairFinder(pairs);
  const topic = topicsOf(lecture)[step];
  const entry = chosenEntry(lecture, topic);
  const pair = pairAt(entry.i, entry.j);
  const terms = termsOf(shop, pair.i, pair.j);
  const names = `${shop.machines[pair.i]} and ${shop.machines[pair.j]}`;
  const facts = { shop, pairs, pair, terms, weight, names };
  const tell = {
    C: () => ({ says: commonalitySays(facts) }),
    H: () => ({ says: handlingSays(facts) }),
    b: () => ({ says: repeatsSay(facts, lecture.isEdited), actions: sendBack(lecture, facts) }),
    both: () => ({ says: bothSay(facts) }),
    S: () => ({ says: similaritySays(facts) }),
    paper: () => table4Says(lecture),
  };
  const choose = ({ i, j }) => lecture.show({ choice: [shop.machines[i], shop.machines[j]] });
  const table = similarityTable({
    machines: shop.machines,
    caption: `Similarities at weight ${decimal(weight)}`,
    value: (i, j) => weighted(pairAt(i, j), weight),
    marks: (i, j) => ({ chosen: i === entry.i && j === entry.j }),
    chosen: entry,
    onchoose: choose,
  });
  return {
    title: `How alike are ${names.length > TITLE_LETTERS ? "two machines" : `machines ${names}`}?`,
    ...tell[topic](),
    figures: [
      table, // first, so that the Tab key reaches it before the many fields
      arithmetic({ ...facts, lit: FORMULAS[topic] }),
      sources(lecture, facts, topic, () => choose(entry)),
    ],
    layout: { crowded: isCrowded(shop) },
  };
}

export const similarity = {
  name: "similarity",
  tab: "Table 4",
  layout: "sources",
  steps: (lecture) => topicsOf(lecture).length,
  view,
};

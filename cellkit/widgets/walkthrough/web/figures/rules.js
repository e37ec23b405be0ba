// The rules of LCC, and how Table 4 looks while they are applied to it.

import { h } from "../ui/dom.js";
import { figure } from "../ui/elements.js";

/** The four cases that a pair can meet, in the order of their numbers. */
export const CASES = ["start", "join", "skip", "defer"];

const RULES = {
  start: ["Neither is in a cell", "They start a new cell."],
  join: ["One is in a cell", "The other joins it."],
  skip: ["Both are in the same cell", "Skip the pair."],
  defer: ["They are in different cells", "Defer the pair."],
  merge: ["Too many cells at the end", "Merge along a deferred pair."],
  stop: ["Enough cells", "Stop."],
};

/** The rule that is `lit` stands out. While the class is asked, `onguess(rule)` takes its answer. */
export function rulesFigure({ lit, wrong, onguess }) {
  const items = Object.entries(RULES).map(([rule, [condition, action]]) => {
    const number = CASES.indexOf(rule) + 1;
    const canGuess = Boolean(onguess && number);
    return h(
      canGuess ? "button.rule" : "div.rule",
      {
        class: { lit: rule === lit, wrong: rule === wrong, ending: !number },
        "aria-current": rule === lit ? "true" : null,
        onclick: canGuess ? () => onguess(rule) : null,
      },
      h("span.number", rule === wrong ? "✗" : number || "•"),
      h("span", condition, h("b", action)),
    );
  });
  const caption = onguess ? h("b", "Which case applies?") : "The rules";
  return figure({ name: "rules", caption, width: 16.5, height: 20, largest: 1.1 }, items);
}

/**
 * The classes of Table 4's entries after the steps that are `done`, with the `present` pair lit.
 * The table is symmetric, so only its upper half is used.
 */
export function walkMarks(done, present) {
  const ruleOf = new Map(done.map(({ pair, rule }) => [`${pair.i},${pair.j}`, rule]));
  return (i, j) => {
    if (i > j) return { mirrored: true };
    if (i === present?.i && j === present?.j) return { chosen: true };
    const rule = ruleOf.get(`${i},${j}`);
    return { deferred: rule === "defer", used: rule && rule !== "defer" };
  };
}

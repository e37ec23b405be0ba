// Gives the whole lecture inside the page, and reports what an audience would find wrong.

const TOLERANCE = 2; // pixels

function sticksOut(inner, outer) {
  const a = inner.getBoundingClientRect();
  const b = outer.getBoundingClientRect();
  return Math.max(a.right - b.right, a.bottom - b.bottom, b.left - a.left) > TOLERANCE;
}

function faultsOnScreen(root) {
  const page = document.documentElement;
  const all = (selector) => [...root.querySelectorAll(selector)];
  const faults = [];
  if (/undefined|NaN|null|\[object|Infinity|false/.test(root.textContent))
    faults.push("stray word");
  if (page.scrollWidth > page.clientWidth) faults.push("scrolls sideways");
  if (root.matches(".narrow")) return faults;

  if (page.scrollHeight > page.clientHeight) faults.push("scrolls down");
  const boxed = all(".narration > *, header > *, nav > *, .stage > *, .fitted, aside > *");
  for (const node of boxed.filter((node) => sticksOut(node, node.parentElement))) {
    faults.push(
      `${node.closest("figure")?.className ?? node.className} ${node.tagName} sticks out`,
    );
  }
  for (const node of all("h2, .formula, .rule")) {
    if (node.scrollWidth > node.clientWidth + TOLERANCE) faults.push(`${node.textContent} is cut`);
  }
  return faults;
}

/** The smallest size in pixels at which the body of a figure, or the narration, is set. */
function smallestType(root) {
  const nodes = [...root.querySelectorAll(".fitted, .narration p")];
  return Math.min(...nodes.map((node) => Number.parseFloat(getComputedStyle(node).fontSize)));
}

window.giveLecture = async () => {
  const root = document.querySelector(".cellkit-lecture");
  const steps = [];
  for (;;) {
    steps.push({
      scene: location.hash.slice(1),
      step: root.querySelector(".progress").textContent,
      says: root.querySelector(".narration p").textContent,
      faults: faultsOnScreen(root),
      type: smallestType(root),
    });
    if (root.querySelector(".onward").ariaDisabled === "true") return steps;
    root.dispatchEvent(new KeyboardEvent("keydown", { key: "PageDown" }));
    await null; // the redraw is a microtask
  }
};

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
  const boxed = all(".narration > *, header > *, nav > *, .stage > *, aside > *");
  for (const node of boxed.filter((node) => sticksOut(node, node.parentElement))) {
    faults.push(
      `${node.closest("figure")?.className ?? node.className} ${node.tagName} sticks out`,
    );
  }
  for (const node of all("h2, .formula, .rule, .shown")) {
    if (node.scrollWidth > node.clientWidth + TOLERANCE) faults.push(`${node.textContent} is cut`);
  }
  return faults;
}

/** The smallest size in pixels at which any text inside `box` is set, a drawing's included. */
function smallestType(box) {
  const hasText = (node) => [...node.childNodes].some((child) => child.data?.trim());
  const nodes = [...box.querySelectorAll(":not(title, option)")].filter(hasText);
  const sizeOf = (node) => {
    const { a, b } = node.getScreenCTM?.() ?? { a: 1, b: 0 };
    return Number.parseFloat(getComputedStyle(node).fontSize) * Math.hypot(a, b);
  };
  return Math.round(10 * Math.min(...nodes.map(sizeOf))) / 10;
}

/** The figures that are too large for their room, and must be scrolled. */
function scrolling(root) {
  const isOver = (box) =>
    Math.max(box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight) > 0;
  const boxes = [...root.querySelectorAll(".room, .narration p")].filter(isOver);
  return boxes.map((box) => box.parentElement.className);
}

window.giveLecture = async () => {
  const root = document.querySelector(".cellkit-lecture");
  const steps = [];
  for (;;) {
    steps.push({
      scene: root.querySelector("nav [aria-current], nav :checked").textContent,
      step: root.querySelector(".progress").textContent,
      says: root.querySelector(".narration p").textContent,
      faults: faultsOnScreen(root),
      scrolling: scrolling(root),
      type: smallestType(root),
      shortened: [...new Set(root.textContent.match(/.{0,11}….{0,11}/g))],
    });
    if (root.querySelector(".onward").ariaDisabled === "true") return steps;
    root.dispatchEvent(new KeyboardEvent("keydown", { key: "PageDown" }));
    await null; // the redraw is a microtask
  }
};

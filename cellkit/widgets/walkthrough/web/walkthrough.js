// The walkthrough, for a notebook and for the offline file alike. It needs a `model` as anywidget
// gives one; outside a notebook, standalone.js stands in for that.
//
//   method/    a twin of the library's method, which the tests compare with it
//   scenes/    what each scene says and shows, as a function of the lecture's state
//   figures/   the tables and drawings, some of which the explorer and the stepper use too
//   ui/        the state, the frame around the scenes, and small helpers

import { blocks } from "./scenes/blocks.js";
import { cells, fewer, more } from "./scenes/cells.js";
import { families } from "./scenes/families.js";
import { matrix } from "./scenes/matrix.js";
import { question } from "./scenes/question.js";
import { shop } from "./scenes/shop.js";
import { similarity } from "./scenes/similarity.js";
import { weight } from "./scenes/weight.js";
import { keepInAddress } from "./ui/address.js";
import { isCrowded } from "./ui/crowding.js";
import { patch } from "./ui/dom.js";
import { frame } from "./ui/frame.js";
import { Lecture } from "./ui/lecture.js";
import { mount } from "./ui/mounting.js";

// Each scene has a `name`, a `tab`, a `layout` (see styles/frame.css), and functions of the lecture:
//
//   steps          how many steps it has
//   view           what the present step says and shows (see ui/frame.js)
//   closingSteps   optional: how many of the last steps show its result
//   onStep, keys   optional: what else a step does, and the keys that the scene adds
const SCENES = [question, shop, matrix, similarity, cells, fewer, more, families, blocks, weight];

// A presenter's clicker sends these, and they work even while a field has the focus.
const CLICKER_KEYS = { PageDown: 1, PageUp: -1 };
const ARROW_KEYS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

/** What a key does, or null if the browser should have it. */
function actionOf(event, lecture, root) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return null;
  if (CLICKER_KEYS[key]) return () => lecture.advance(CLICKER_KEYS[key]);
  const isLeaving = key === "Escape" || (key === "Enter" && target.matches("input[type=text]"));
  if (isLeaving) return () => root.focus({ preventScroll: true });
  if (target.matches("input, select")) return null;
  if (ARROW_KEYS[key] && event.shiftKey) {
    const scene = lecture.scenes[lecture.scenes.indexOf(lecture.scene) + ARROW_KEYS[key]];
    return scene ? () => lecture.open(scene) : null;
  }
  if (ARROW_KEYS[key]) return () => lecture.advance(ARROW_KEYS[key]);
  if (key === " " && target === root) return () => lecture.advance(1);
  if (key === "Home") return () => lecture.open(lecture.scenes[0]);
  if (key === "End") return () => lecture.open(lecture.scenes.at(-1));
  if (key.toLowerCase() === "f") return () => toggleFullScreen(root);
  return lecture.scene.keys?.(lecture)[key] ?? null;
}

function toggleFullScreen(root) {
  if (document.fullscreenElement) document.exitFullscreen();
  else root.requestFullscreen?.();
}

function listen(root, lecture) {
  root.tabIndex = 0;
  root.setAttribute("role", "group");
  root.setAttribute("aria-label", "Walkthrough. The arrow keys go forward and back.");
  root.onkeydown = (event) => {
    const action = actionOf(event, lecture, root);
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  };
  // After a use of the mouse, the arrow keys must go on with the lecture.
  let usesPointer = false;
  root.addEventListener("pointerdown", () => (usesPointer = true), true);
  root.addEventListener("keydown", () => (usesPointer = false), true);
  root.onclick = (event) => {
    const keepsFocus = event.target.matches("input[type=text], select, option");
    if (usesPointer && !keepsFocus) root.focus({ preventScroll: true });
  };
  root.onchange = (event) => {
    if (usesPointer && event.target.matches("select")) root.focus({ preventScroll: true });
  };
}

/** Makes a change that may replace the focused element. A field keeps its focus and its caret. */
function keepingFocus(root, change) {
  const focused = document.activeElement;
  const hadFocus = root.contains(focused);
  const { ariaLabel, selectionStart, selectionEnd } = focused ?? {};
  change();
  if (!hadFocus || document.activeElement === focused) return;
  const fields = [...root.querySelectorAll("input[type=text]")];
  const field = fields.find((input) => input.ariaLabel === ariaLabel);
  (field ?? root).focus({ preventScroll: true });
  field?.setSelectionRange(selectionStart, selectionEnd);
}

/** On a phone, the step before may have been scrolled far down. */
function showText(root) {
  const isInUse = root.matches(".narrow:focus-within, .cellkit-page .narrow");
  const text = root.querySelector(".narration");
  if (isInUse && text.getBoundingClientRect().top < 0) text.parentElement.scrollIntoView();
}

/** A walkthrough that is the whole page has the keys, even after Tab has left its last control. */
function takeKeys(root) {
  root.focus();
  document.body.addEventListener("keydown", (event) => {
    if (event.target === document.body) root.onkeydown(event);
  });
}

export function render({ model, el }) {
  const setup = model.get("_setup");
  const scenes = SCENES.filter(({ name }) => setup.scenes.includes(name));
  const lecture = new Lecture(model, scenes, redraw);
  const { root, screen, measure, stop } = mount(el, "walkthrough", (shape) => lecture.show(shape));

  // One action may change several things. They are drawn together, before the browser next paints.
  let isDue = false;
  let placeBefore = null;
  function redraw() {
    if (isDue) return;
    isDue = true;
    queueMicrotask(() => {
      isDue = false;
      lecture.keepPlace();
      root.classList.toggle("tall", isCrowded(lecture.given));
      const content = frame(lecture, () => toggleFullScreen(root));
      keepingFocus(root, () => patch(screen, content));
      const place = `${lecture.scene.name} ${lecture.step}`;
      if (place !== placeBefore) showText(root);
      placeBefore = place;
      saveAddress?.();
    });
  }

  let weightBefore = lecture.weight;
  model.on("change:weight", () => {
    lecture.weightChanged(weightBefore);
    weightBefore = lecture.weight;
  });
  model.on("change:scene", () => lecture.begin(0));
  model.on("change:n_cells", redraw);
  model.on("change:_shop", redraw);
  listen(root, lecture);
  const isWholePage = el.parentElement?.matches("body.cellkit-page");
  const saveAddress = isWholePage ? keepInAddress(lecture) : null;
  if (isWholePage) takeKeys(root);
  measure();
  return stop;
}

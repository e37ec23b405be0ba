// The pieces that figures and scenes are built from.

import { highest } from "../method/lists.js";
import { h } from "./dom.js";

// The colours of cells repeat after this many.
const COLOR_COUNT = 10;

const FONT = '"Segoe UI", "Helvetica Neue", "Liberation Sans", Arial, sans-serif';

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `bold 100px ${FONT}`;

// The same few names are measured again for every change.
const widths = new Map();

function widthOf(text) {
  if (!widths.has(text)) widths.set(text, ruler.measureText(text).width / 100);
  return widths.get(text);
}

/** The width of the widest of some texts, in em. */
export function widest(texts) {
  return Math.max(0, ...texts.map(widthOf));
}

/** How many lines some pieces of these `widths` take in a column. */
export function lineCount(widths, column) {
  let lines = 1;
  let used = 0;
  for (const needed of widths) {
    if (used > 0 && used + needed > column) {
      lines += 1;
      used = 0;
    }
    used += needed;
  }
  return lines;
}

/** A style that gives an element the colour of a cell. Anything but a cell gives no colour. */
export function colored(cell) {
  const isCell = Number.isInteger(cell) && cell >= 0;
  return isCell ? `--color: var(--cell-${cell % COLOR_COUNT})` : "";
}

export const moved = (x, y) => `transform: translate(${x}px, ${y}px)`;

/**
 * A figure of `width` × `height` em. Its type is scaled, up to `largest` times the page's, so that
 * it fills the room that the layout gives it. It scrolls there before its type gets too small.
 */
export function figure({ name, caption, width, height, largest = 1.25 }, ...content) {
  const style = `--width: ${width}; --height: ${height}; --largest: ${largest}`;
  return h(
    `figure.${name}`,
    { key: name },
    caption && h("figcaption", caption),
    h("div.room", h("div.fitted", { style }, content)),
  );
}

/** The room in em that a figure has on a phone, where the page scrolls. */
export const PHONE = { width: 29, height: Infinity };

/** Of some layouts, the first that can be largest in a `room`, counting up to `enough` times. */
export function bestFit(layouts, room, enough = Infinity) {
  return highest(layouts, ({ width, height }) =>
    Math.min(room.width / width, room.height / height, enough),
  );
}

// A drawing has this many units to the em. Browsers set very small type badly, even when it is
// scaled up afterwards.
export const EM = 20;

/** A figure in SVG. Its `width`, its `height` and its smallest `type` are in the drawing's units. */
export function drawing({ width, height, type = EM, label, attributes, ...rest }, ...shapes) {
  const viewBox = `0 0 ${width} ${height}`;
  const svg = h("svg", { viewBox, role: "img", "aria-label": label, ...attributes }, shapes);
  return figure({ width: width / type, height: height / type, ...rest }, svg);
}

export const tableCaption = (number, text) => [h("b", `Table ${number}.`), " ", text];

/** Makes a double click count as one click. */
export const once = (action) => (event) => {
  if (event.detail < 2) action();
};

export function button(label, onclick, attributes = {}) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

/** Attributes that make a figure one stop for the Tab key, in which the arrow keys choose. */
export function chosenByArrows(label, move) {
  const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  const onkeydown = (event) => {
    if (!arrows[event.key]) return;
    event.preventDefault();
    event.stopPropagation();
    move(...arrows[event.key]);
  };
  return {
    tabindex: 0,
    "aria-label": `${label} Choose with the arrow keys, and leave with Escape.`,
    onkeydown,
  };
}

/** A large number with its name below. */
export function tile(value, name, attributes = {}) {
  return h("div.tile", attributes, h("b", value), h("span", name));
}

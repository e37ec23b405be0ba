// The machines in a ring, with a line for the pieces that travel between each two.

import { termsOf } from "../method/coefficients.js";
import { distinct, range, sum } from "../method/lists.js";
import { arrangement, membersOf } from "../method/measures.js";
import { h } from "../ui/dom.js";
import { colored, drawing, EM, moved, widest } from "../ui/elements.js";
import { amount, labelsOf } from "../ui/words.js";

// Sizes in the drawing's units.
const MACHINE_HEIGHT = 40;
const NARROWEST_MACHINE = 46;
const WIDE_MACHINE = 70; // a wider one stands outside the ring, or it would hide its own lines
const MARGIN = 14; // of a cell's area around its machines
const THINNEST_LINE = 2.5;
const THICKEST_LINE = 14;
const NUMBER = { width: 60, height: 24 };

// A line bends towards the centre by this share of the way there.
const BEND = 0.3;

// Only so many lines get their number, the heaviest first. These are the places that are tried.
const MOST_NUMBERS = 8;
const NUMBER_PLACES = [0.5, 0.35, 0.65, 0.25, 0.75];

/** Every pair of machines that pieces travel between, with the number of those moves. */
function flowsOf(shop, pairs) {
  return pairs
    .map(({ i, j }) => ({ i, j, moves: sum(termsOf(shop, i, j).map(({ q, n }) => q * n)) }))
    .filter(({ moves }) => moves > 0);
}

/** Places around an ellipse, from its top. Lines end at a place's `port`. */
function roundRing(count, across, down) {
  return range(count).map((n) => {
    const angle = (2 * Math.PI * n) / count;
    const centre = { x: across * Math.sin(angle), y: -down * Math.cos(angle) };
    return { ...centre, port: centre };
  });
}

/** The same for wide machines: in two arcs, evenly spaced in height, each with its port inside. */
function wideRing(count, across, down, machineWidth) {
  const onRight = Math.ceil(count / 2);
  return range(count).map((n) => {
    const side = n < onRight ? 1 : -1;
    const row = side > 0 ? n : count - 1 - n;
    const height = onRight > 1 ? (2 * row) / (onRight - 1) - 1 : 0;
    const x = side * across * Math.sqrt(1 - 0.5 * height * height);
    const y = down * height;
    return { x, y, port: { x: x - (side * machineWidth) / 2, y } };
  });
}

/** A bent line between two points: its path `d`, and the point `at` a share of its length. */
function curve(from, to) {
  const via = { x: ((from.x + to.x) / 2) * (1 - BEND), y: ((from.y + to.y) / 2) * (1 - BEND) };
  const along = (axis, t) =>
    (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * via[axis] + t ** 2 * to[axis];
  return {
    d: `M${from.x} ${from.y}Q${via.x} ${via.y} ${to.x} ${to.y}`,
    at: (share) => ({ x: along("x", share), y: along("y", share) }),
  };
}

function lineShapes(flows) {
  const heaviest = Math.max(...flows.map(({ moves }) => moves));
  return flows.map(({ i, j, d, moves, kind }) => {
    const thickness = THINNEST_LINE + ((THICKEST_LINE - THINNEST_LINE) * moves) / heaviest;
    const style = `d: path("${d}"); --thickness: ${thickness}px`;
    return h(`path.flow.${kind}`, { key: `${i},${j}`, d, style });
  });
}

/** A number goes to the first place on its line that is clear of machines and other numbers. */
function numberShapes(flows, ports) {
  const taken = [...ports];
  const isClear = (spot) =>
    taken.every(
      ({ x, y }) => Math.abs(x - spot.x) > NUMBER.width || Math.abs(y - spot.y) > NUMBER.height,
    );
  const heaviestFirst = flows.filter(({ kind }) => kind !== "inside");
  heaviestFirst.sort((a, b) => b.moves - a.moves);
  return heaviestFirst.slice(0, MOST_NUMBERS).map(({ i, j, at, moves }) => {
    const spot = NUMBER_PLACES.map(at).find(isClear);
    if (!spot) return null;
    taken.push(spot);
    return h("text.moves", { key: `${i},${j}`, style: moved(spot.x, spot.y) }, amount(moves));
  });
}

const box = (width, height) => ({ x: -width / 2, y: -height / 2, width, height });

/** The floor of a cell: a margin around each of its machines, and a band that joins them. */
function areaShape(c, places, machineWidth) {
  const d = `M${places.map(({ x, y }) => `${x} ${y}`).join("L")}`;
  const margin = box(machineWidth + 2 * MARGIN, MACHINE_HEIGHT + 2 * MARGIN);
  return h(
    "g.area",
    { key: d, style: colored(c) },
    h("path", { d, "stroke-width": margin.height }),
    places.map(({ x, y }) => h("rect", { ...margin, rx: 24, style: moved(x, y) })),
  );
}

function kindOf({ i, j }, cell) {
  if (!cell) return "plain";
  return cell[i] === cell[j] ? "inside" : "crossing";
}

/** With `cell`, the machines of each cell stand together, and lines between cells stand out. */
export function flowsFigure({ shop, pairs, cell, isNarrow, caption }) {
  const names = labelsOf(shop.machines);
  const machineWidth = Math.max(NARROWEST_MACHINE, EM * widest(names) + 16);
  const across = Math.max(isNarrow ? 160 : 310, 0.7 * machineWidth + 50);
  const down = Math.max(170, 13 * names.length);
  const width = 2 * (across + MARGIN) + machineWidth + 4;
  const height = 2 * (down + MARGIN) + MACHINE_HEIGHT + 4;
  const ring = machineWidth > WIDE_MACHINE ? wideRing : roundRing;
  const places = ring(names.length, across, down, machineWidth);
  const order = cell ? arrangement(cell) : range(names.length);
  const placeOf = (i) => places[order.indexOf(i)];

  const flows = flowsOf(shop, pairs).map((flow) => ({
    ...flow,
    ...curve(placeOf(flow.i).port, placeOf(flow.j).port),
    kind: kindOf(flow, cell),
  }));
  const area = (c) => areaShape(c, membersOf(cell, c).map(placeOf), machineWidth);
  const machine = (name, i) =>
    h(
      "g.machine",
      {
        key: shop.machines[i],
        style: `${moved(placeOf(i).x, placeOf(i).y)}; ${colored(cell?.[i])}`,
      },
      h("title", shop.machines[i]),
      h("rect", { ...box(machineWidth, MACHINE_HEIGHT), rx: 8 }),
      h("text", name),
    );
  const ports = places.map(({ port }) => port);
  return drawing(
    { name: "flows", caption, width, height, label: "The moves between the machines" },
    h(
      "g",
      { transform: `translate(${width / 2} ${height / 2})` },
      h("g", cell && distinct(cell).map(area)),
      h("g", lineShapes(flows)),
      h("g", names.map(machine)),
      h("g", numberShapes(flows, ports)),
    ),
  );
}

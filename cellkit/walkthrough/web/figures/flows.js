// The machines in a ring, with a line for the pieces that travel between each two.

import { termsOf } from "../method/coefficients.js";
import { distinct, range, sum } from "../method/lists.js";
import { arrangement, membersOf } from "../method/measures.js";
import { h } from "../ui/dom.js";
import { colored, drawing, EM, moved, widest } from "../ui/parts.js";
import { amount, short } from "../ui/words.js";

// Sizes in the drawing's units.
const MACHINE_HEIGHT = 40;
const MARGIN = 18; // of a cell's area around its machines
const WIDEST_LINE = 13;

// Only so many lines get their number, the heaviest first.
const MOST_NUMBERS = 8;

/** Every pair of machines that pieces travel between, with the number of those moves. */
function flowsOf(shop, pairs) {
  return pairs
    .map(({ i, j }) => ({ i, j, moves: sum(termsOf(shop, i, j).map(({ q, n }) => q * n)) }))
    .filter(({ moves }) => moves > 0);
}

/** Points on an ellipse, from its top. They are evenly spaced in height if the names are wide. */
function ring(count, across, down, isWide) {
  return range(count).map((n) => {
    if (!isWide) {
      const angle = (2 * Math.PI * n) / count;
      return { x: across * Math.sin(angle), y: -down * Math.cos(angle) };
    }
    const turn = (n + 0.5) / count;
    const y = 1 - Math.abs(4 * turn - 2);
    const side = turn < 0.5 ? 1 : -1;
    return { x: side * across * Math.sqrt(1 - 0.8 * y * y), y: down * y };
  });
}

/** With `cell`, the machines of each cell stand together, and lines between cells stand out. */
export function flowsFigure({ shop, pairs, cell, isNarrow, caption }) {
  const names = shop.machines.map((name) => short(name, isNarrow ? 9 : 18));
  const machineWidth = Math.max(46, EM * widest(names) + 16);
  const across = isNarrow ? 150 : 290;
  const down = Math.max(170, 13 * names.length);
  const width = 2 * (across + MARGIN) + machineWidth + 20;
  const height = 2 * (down + MARGIN) + MACHINE_HEIGHT + 4;
  const points = ring(names.length, across, down, machineWidth > 70);
  const order = cell ? arrangement(cell) : range(names.length);
  const at = (i) => points[order.indexOf(i)];

  const flows = flowsOf(shop, pairs);
  const heaviest = Math.max(...flows.map(({ moves }) => moves));
  const crosses = ({ i, j }) => Boolean(cell) && cell[i] !== cell[j];
  const line = (flow) => {
    const d = `M${at(flow.i).x} ${at(flow.i).y}L${at(flow.j).x} ${at(flow.j).y}`;
    return h("path.flow", {
      key: `${flow.i},${flow.j}`,
      d,
      class: { crossing: crosses(flow), inside: cell && !crosses(flow) },
      style: `d: path("${d}")`,
      "stroke-width": 1.5 + (WIDEST_LINE * flow.moves) / heaviest,
    });
  };

  // A number goes to the first spot along its line that is clear of the numbers before it.
  const taken = [];
  const number = ({ i, j, moves }) => {
    const spots = [0.5, 0.35, 0.65, 0.25, 0.75].map((share) => ({
      x: at(i).x + share * (at(j).x - at(i).x),
      y: at(i).y + share * (at(j).y - at(i).y),
    }));
    const isClear = (spot) =>
      taken.every(({ x, y }) => Math.abs(x - spot.x) > 60 || Math.abs(y - spot.y) > 24) &&
      points.every(
        ({ x, y }) => Math.abs(x - spot.x) > machineWidth / 2 + 18 || Math.abs(y - spot.y) > 30,
      );
    const spot = spots.find(isClear);
    if (!spot) return null;
    taken.push(spot);
    return h("text.moves", { key: `${i},${j}`, style: moved(spot.x, spot.y) }, amount(moves));
  };
  const numbered = flows
    .filter((flow) => !cell || crosses(flow))
    .sort((a, b) => b.moves - a.moves)
    .slice(0, MOST_NUMBERS);

  const area = (c) => {
    const stops = membersOf(cell, c).map((i) => `${at(i).x} ${at(i).y}`);
    const d = `M${stops[0]}L${stops.join("L")}`;
    return h("path.area", {
      key: d,
      d,
      style: colored(c),
      "stroke-width": MACHINE_HEIGHT + 2 * MARGIN,
    });
  };
  const machine = (name, i) =>
    h(
      "g.machine",
      {
        key: shop.machines[i],
        style: `${moved(at(i).x, at(i).y)}; ${cell ? colored(cell[i]) : ""}`,
      },
      h("title", shop.machines[i]),
      h("rect", {
        x: -machineWidth / 2,
        y: -MACHINE_HEIGHT / 2,
        width: machineWidth,
        height: MACHINE_HEIGHT,
        rx: 8,
      }),
      h("text", name),
    );
  return drawing(
    { name: "flows", caption, width, height, label: "The moves between the machines" },
    h(
      "g",
      { transform: `translate(${width / 2} ${height / 2})` },
      h("g", cell && distinct(cell).map(area)),
      h("g", flows.map(line)),
      h("g", names.map(machine)),
      h("g", numbered.map(number)),
    ),
  );
}

// The lines of the flows between the machines on the board. A box has a centre and a size.

import { highest, range } from "../walkthrough/web/method/lists.js";
import { h } from "../walkthrough/web/ui/dom.js";
import { amount } from "../walkthrough/web/ui/words.js";

/** How many of the heaviest flows are drawn between cells, and how many inside them. */
export const MOST_LINES = 25;

// In pixels: how far a line may bend, and how clear of a box a line and a number should stay.
const BENDS = [20, -20, 70, -70, 120, -120];
const LINE_MARGIN = 12;
const NUMBER_MARGIN = 22;

// A line is tested at this many points.
const SAMPLES = 24;

// The box that a number takes, in pixels for each digit.
const DIGIT = { width: 10, height: 20 };

function covers(box, { x, y }, margin) {
  const isWithinWidth = Math.abs(box.x - x) < box.width / 2 + margin;
  return isWithinWidth && Math.abs(box.y - y) < box.height / 2 + margin / 2;
}

function curve(from, to, bend) {
  const across = to.x - from.x;
  const down = to.y - from.y;
  const length = Math.hypot(across, down) || 1;
  const via = {
    x: from.x + across / 2 - (bend * down) / length,
    y: from.y + down / 2 + (bend * across) / length,
  };
  const points = range(SAMPLES).map((n) => {
    const t = n / (SAMPLES - 1);
    const along = (axis) =>
      (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * via[axis] + t ** 2 * to[axis];
    return { x: along("x"), y: along("y") };
  });
  return { d: `M${from.x} ${from.y}Q${via.x} ${via.y} ${to.x} ${to.y}`, points };
}

/** The curve for a flow that hides behind as few other boxes as it can. */
function clearestCurve({ i, j }, boxes) {
  const side = (i + j) % 2 ? -1 : 1;
  const others = boxes.filter((_, n) => n !== i && n !== j);
  const isHidden = (point) => others.some((box) => covers(box, point, LINE_MARGIN));
  const curves = BENDS.map((bend) => curve(boxes[i], boxes[j], side * bend));
  return highest(curves, ({ points }) => -points.filter(isHidden).length);
}

/** Each number goes to the free point of its line that is farthest from the other lines. */
function numbersFor(lines, boxes) {
  const taken = [...boxes];
  return lines.map((line) => {
    if (line.isInside) return null;
    const others = lines.filter((other) => other !== line).flatMap(({ points }) => points);
    const room = ({ x, y }) =>
      Math.min(...others.map((far) => Math.hypot((x - far.x) / 2, y - far.y)));
    const free = line.points.filter(
      (point) => !taken.some((box) => covers(box, point, NUMBER_MARGIN)),
    );
    const spot = highest(free, room);
    if (!spot) return null;
    const text = amount(line.moves);
    taken.push({ ...spot, width: DIGIT.width * text.length, height: DIGIT.height });
    return h("text", spot, text);
  });
}

/**
 * The shapes for `flows`, which come heaviest first. `boxes` holds the machines in order, and then
 * anything else to steer clear of. While a machine is `held`, only its own flows are drawn.
 */
export function flowShapes({ flows, cell, boxes, held, hasNumbers }) {
  const wanted = flows.filter(({ i, j }) => held === null || i === held || j === held);
  const lines = [true, false].flatMap((isInside) =>
    wanted
      .filter(({ i, j }) => (cell[i] === cell[j]) === isInside)
      .slice(0, MOST_LINES)
      .map((flow) => ({ ...flow, ...clearestCurve(flow, boxes), isInside })),
  );
  const paths = lines.map(({ d, moves, isInside }) => {
    const share = moves / flows[0].moves;
    const look = { "stroke-width": 2 + 9 * share, opacity: 0.4 + 0.5 * share };
    return h(isInside ? "path.inside" : "path.between", { d, ...look });
  });
  return [paths, hasNumbers && numbersFor(lines, boxes)];
}

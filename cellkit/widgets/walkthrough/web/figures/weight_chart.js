// Each pair's similarity as a line over the weight, above the volume efficacy and the inter-cell
// moves that follow from their order. One cursor runs through them all, and can be dragged.

import { weighted } from "../method/coefficients.js";
import { range } from "../method/lists.js";
import { h } from "../ui/dom.js";
import { colored, drawing, EM, widest } from "../ui/elements.js";
import { amount, decimal, fixed, labelsOf, pairName } from "../ui/words.js";

// Heights in the drawing's units, from the top.
const LINES_TOP = 34;
const LINES_BOTTOM = 286;
const BARS_BOTTOM = 440;
const HEIGHT = 488;
const BARS_TITLE = 34;

const WIDTH = 540;
const NARROW_WIDTH = 410;
const LEFT = 44;
const RIGHT_MARGIN = 36;
const WIDEST_LABEL = 95;
const LABEL_SIZE = 17;
const MOST_LABELS = 15;

// An arrow key moves the cursor by this share of the axis.
const KEY_STEP = 0.01;

// A finger drags the cursor once it has gone this many pixels sideways. Until then it may scroll.
const SWIPE = 12;

const MEASURES = [
  { name: "efficacy", title: "Volume efficacy (the best is framed)", written: (e) => fixed(e, 3) },
  { name: "moves", title: "Inter-cell moves", written: amount },
];

/** Maps 0..`most` to 0..1 and back: evenly, or logarithmically above a `floor`. */
function scale(most, floor) {
  if (!floor) return { share: (value) => value / most, value: (share) => share * most };
  const span = Math.log1p(most / floor);
  return {
    share: (value) => Math.log1p(value / floor) / span,
    value: (share) => Math.expm1(share * span) * floor,
  };
}

/** Round values for an axis from 0 to `most`. */
function ticks(most, floor) {
  if (floor) {
    const powers = range(12).map((power) => Number(`1e-${power}`));
    const inside = powers.filter((value) => value <= most && value >= floor);
    return [0, ...inside.filter((_, n) => n % Math.ceil(inside.length / 4) === 0)];
  }
  const step = [0.01, 0.02, 0.05, 0.1, 0.25].find((size) => most / size <= 5.5);
  return range(Math.floor(most / step + 1e-9) + 1).map((n) => n * step);
}

/** Heights as near as possible to those wanted, given from the top, but a line of text apart. */
function spread(wanted) {
  const heights = [];
  for (const y of wanted) heights.push(Math.max(y, (heights.at(-1) ?? 0) + LABEL_SIZE + 1));
  return heights.map((y, n) =>
    Math.min(y, LINES_BOTTOM - (heights.length - 1 - n) * (LABEL_SIZE + 1)),
  );
}

const isPair = (a, b) => Boolean(b) && a.i === b.i && a.j === b.j;

function linesOf({ machines, pairs, crossing, weight, logFloor }, x, y) {
  const samples = logFloor ? range(41).map((n) => scale(1, logFloor).value(n / 40)) : [0, 1];
  const line = (pair) =>
    h(
      "path.pair",
      {
        key: `${pair.i},${pair.j}`,
        d: `M${samples.map((w) => `${x(w).toFixed(1)} ${y(weighted(pair, w)).toFixed(1)}`).join("L")}`,
        class: {
          link: pair.cell !== null,
          ahead: isPair(pair, crossing?.ahead),
          behind: isPair(pair, crossing?.behind),
        },
        style: colored(pair.cell),
      },
      h("title", pairName(machines, pair)),
    );
  const links = pairs.filter((pair) => pair.cell !== null);
  const dot = (pair) =>
    h("circle.dot", {
      cx: x(weight),
      cy: y(weighted(pair, weight)),
      r: 4.5,
      style: colored(pair.cell),
    });
  const ahead = pairs.find((pair) => isPair(pair, crossing?.ahead));
  return [
    h("g", pairs.filter((pair) => pair.cell === null).map(line)),
    h("g", links.map(line)),
    h("g", links.map(dot)),
    ahead &&
      h("circle.crossing", {
        cx: x(crossing.weight),
        cy: y(weighted(ahead, crossing.weight)),
        r: 12,
      }),
  ];
}

/** Names beside the chart, for the pairs that link the cells or have just crossed. */
function labelsBeside({ pairs, crossing }, nameOf, x, y) {
  const crosses = (pair) => isPair(pair, crossing?.ahead) || isPair(pair, crossing?.behind);
  const wanted = pairs.filter((pair) => pair.cell !== null || crosses(pair));
  const named = wanted.length > MOST_LABELS ? wanted.filter(crosses) : wanted;
  named.sort((a, b) => b.c - a.c);
  const heights = spread(named.map((pair) => y(pair.c)));
  return named.map((pair, n) =>
    h(
      "g.label",
      { class: { crosses: crosses(pair) }, style: colored(pair.cell) },
      h("path", { d: `M${x(1)} ${y(pair.c)}L${x(1) + 14} ${heights[n]}` }),
      h("text", { x: x(1) + 16, y: heights[n] }, nameOf(pair)),
    ),
  );
}

/** Long names would squeeze the chart. So only the two pairs that crossed are named, inside it. */
function keyInside({ machines, crossing }) {
  return ["ahead", "behind"].map((role, n) => {
    const y = LINES_TOP + 10 + n * (LABEL_SIZE + 5);
    const name = pairName(labelsOf(machines), crossing[role]);
    return h(
      "g.label.crosses",
      h(`path.pair.${role}`, { d: `M${LEFT + 8} ${y}h26` }),
      h("text", { x: LEFT + 40, y }, name),
    );
  });
}

/** A row of bars, one for each interval, that shows the measure `name` between two heights. */
function barsOf(settings, { name, title, written }, x, top, bottom) {
  const { spans, weight } = settings;
  const most = Math.max(...spans.map((span) => span[name])) || 1;
  const bar = (span) => {
    const width = x(span.high) - x(span.low);
    const height = (span[name] / most) * (bottom - top - BARS_TITLE);
    const label = written(span[name]);
    const hasRoom = width > LABEL_SIZE * widest([label]) + 2;
    // At a tie, the design under the cursor may belong to no interval.
    const isSame = Math.abs(span.efficacy - settings.efficacy) < 1e-9;
    const present = span.low <= weight && weight <= span.high && isSame;
    return h(
      "g.span",
      { class: { present, best: span.best && name === "efficacy" } },
      h("rect", { x: x(span.low), y: bottom - height, width, height }),
      hasRoom && h("text", { x: x(span.low) + width / 2, y: bottom - 12 }, label),
    );
  };
  return h(
    "g",
    spans.toSorted((a, b) => a.best - b.best).map(bar), // the frame lies on top
    h("path.axis", { d: `M${x(0)} ${bottom}H${x(1)}` }),
    h("text.title", { x: LEFT, y: top + BARS_TITLE - 14 }, title),
  );
}

/** The rows of bars share the room from `top` downwards. */
function measuresOf(settings, x, top) {
  const measures = settings.moves === null ? MEASURES.slice(0, 1) : MEASURES;
  const height = (BARS_BOTTOM - top) / measures.length;
  return measures.map((measure, n) =>
    barsOf(settings, measure, x, top + n * height, top + (n + 1) * height),
  );
}

/** What makes the chart a slider, for a pointer and for the keyboard. */
function dragging({ weight, logFloor, onweight }, right) {
  const axis = scale(1, logFloor);
  const goTo = (share) => {
    const value = axis.value(Math.max(0, Math.min(share, 1)));
    onweight(Number(logFloor ? value.toPrecision(3) : value.toFixed(3)));
  };
  const follow = (event) => {
    const toDrawing = event.currentTarget.getScreenCTM().inverse();
    const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toDrawing);
    goTo((x - LEFT) / (right - LEFT));
  };
  return {
    role: "slider",
    tabindex: 0,
    "aria-valuemin": 0,
    "aria-valuemax": 1,
    "aria-valuenow": weight,
    onpointerdown: (event) => {
      const chart = event.currentTarget;
      chart.setPointerCapture(event.pointerId);
      chart.touchedAt = event.pointerType === "mouse" ? null : event.clientX;
      if (chart.touchedAt === null) follow(event);
    },
    onpointermove: (event) => {
      const chart = event.currentTarget;
      if (!chart.hasPointerCapture(event.pointerId)) return;
      if (Math.abs(event.clientX - chart.touchedAt) > SWIPE) chart.touchedAt = null;
      if (chart.touchedAt === null) follow(event);
    },
    // This is for a tap. A finger that scrolls ends in no such event.
    onpointerup: (event) => {
      if (event.currentTarget.hasPointerCapture(event.pointerId)) follow(event);
    },
    onkeydown: (event) => {
      const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (!direction) return;
      event.preventDefault();
      event.stopPropagation();
      goTo(axis.share(weight) + direction * KEY_STEP);
    },
  };
}

/**
 * The settings are:
 *
 *   machines      their names
 *   pairs         each with its machines `i` and `j`, its `c` and `h`, and the `cell` that it links
 *                 at the present weight, or null. With no pairs, only the bars are drawn.
 *   spans         the intervals of the weight, each with its `low`, `high`, volume `efficacy` and
 *                 `moves`, and whether it is the `best`
 *   weight        where the cursor is, with the `efficacy` and `moves` there. Moves may be null.
 *   ends          what the weights 0 and 1 stand for, if not for H and C
 *   crossing      the `weight` at which the pair `ahead` overtook the pair `behind`, if any
 *   logFloor      where logarithmic axes begin, if the crossings crowd near 0
 *   onweight(w)   what to do when the cursor is moved
 */
export function weightChart(settings) {
  const { machines, pairs, spans, weight, logFloor, isNarrow } = settings;
  const hasLines = pairs.length > 0;
  const ends =
    settings.ends ??
    (isNarrow || logFloor ? ["H alone", "C alone"] : ["handling H alone", "commonality C alone"]);
  const nameOf = (pair) => pairName(machines, pair);
  const labelWidth = LABEL_SIZE * widest(pairs.map(nameOf));
  const hasLabels = labelWidth <= WIDEST_LABEL;
  const width = isNarrow ? NARROW_WIDTH : WIDTH;
  const right = width - (hasLabels ? Math.max(labelWidth + 20, RIGHT_MARGIN) : RIGHT_MARGIN);
  const most = Math.max(0.01, ...pairs.flatMap((pair) => [pair.c, pair.h]));
  const yFloor = logFloor && logFloor * most;
  const x = (value) => LEFT + scale(1, logFloor).share(value) * (right - LEFT);
  const y = (value) => LINES_BOTTOM - scale(most, yFloor).share(value) * (LINES_BOTTOM - LINES_TOP);

  const reading = decimal(weight);
  const handle = EM * widest([reading]) + 38;
  const axisName = logFloor ? "Weight (log)" : "Weight";
  return drawing(
    {
      name: "weight-chart",
      caption: hasLines && "Each pair's similarity. The coloured pairs link the cells.",
      width,
      height: HEIGHT,
      type: LABEL_SIZE,
      largest: 1.1,
      label: "The weight's cursor",
      attributes: dragging(settings, right),
    },
    measuresOf(settings, x, hasLines ? LINES_BOTTOM : LINES_TOP),
    hasLines &&
      h(
        "g",
        spans.map(({ low }) => h("path.break", { d: `M${x(low)} ${LINES_TOP}V${LINES_BOTTOM}` })),
        h("path.axis", { d: `M${LEFT} ${LINES_TOP}V${LINES_BOTTOM}H${right}` }),
        ticks(most, yFloor).map((value) =>
          h("text.tick.y", { x: LEFT - 6, y: y(value) }, decimal(value)),
        ),
      ),
    h(
      "g",
      ticks(1, logFloor).map((value) =>
        h("text.tick", { x: x(value), y: BARS_BOTTOM + 15 }, decimal(value)),
      ),
    ),
    h("text.end", { x: LEFT, y: HEIGHT - 11 }, ends[0]),
    h("text.tick", { x: (LEFT + right) / 2, y: HEIGHT - 11 }, axisName),
    h("text.end.last", { x: right, y: HEIGHT - 11 }, ends[1]),
    h("g", { class: { "has-crossing": settings.crossing } }, linesOf(settings, x, y)),
    h("g", hasLabels && labelsBeside(settings, nameOf, x, y)),
    h(
      "g.cursor",
      { transform: `translate(${x(weight)} 0)` },
      h("path", { d: `M0 20V${hasLines ? LINES_BOTTOM + 10 : BARS_BOTTOM}` }),
      h("rect", { x: -handle / 2, y: 1, width: handle, height: 27, rx: 13 }),
      h("text", { y: 15 }, `‹ ${reading} ›`),
    ),
    h("g", !hasLabels && settings.crossing && keyInside(settings)),
  );
}

// The cells as LCC builds them. A machine slides from the waiting area into its cell.

import { UNPLACED } from "../method/lcc.js";
import { distinct } from "../method/lists.js";
import { membersOf } from "../method/measures.js";
import { h } from "../ui/dom.js";
import { bestFit, colored, drawing, EM, moved, widest } from "../ui/elements.js";
import { labelsOf } from "../ui/words.js";

// Sizes in the drawing's units.
const WIDTH = 320;
const MACHINE_HEIGHT = 32;
const GAP = 7;
const HEADING = 24; // above the machines that wait
const NUMBER = 68; // beside the machines of a cell

const ROOM = { width: 16, height: 21 }; // in em

/** Where each box and each machine goes. The machines that wait come last. */
function layOut(cell, machineWidth, width) {
  const perRow = Math.floor((width - NUMBER) / (machineWidth + GAP));
  const order = distinct(cell).sort((a, b) => (a === UNPLACED) - (b === UNPLACED) || a - b);
  const places = [];
  const boxes = [];
  let y = 2;
  for (const c of order) {
    const members = membersOf(cell, c);
    const top = y + GAP + (c === UNPLACED ? HEADING : 0);
    members.forEach((machine, n) => {
      places[machine] = {
        x: NUMBER + (n % perRow) * (machineWidth + GAP),
        y: top + Math.floor(n / perRow) * (MACHINE_HEIGHT + GAP),
      };
    });
    const bottom = top + Math.ceil(members.length / perRow) * (MACHINE_HEIGHT + GAP);
    boxes.push({ c, y, height: bottom - y });
    y = bottom + GAP;
  }
  return { places, boxes, height: y };
}

/**
 * `cell` holds each machine's cell, or UNPLACED. `history` holds every such list that the scene
 * will show, so that the figure keeps its size. Cells get their numbers once they are `final`.
 */
export function growingCells({ machines, cell, history, present, final, caption }) {
  const names = labelsOf(machines);
  const machineWidth = Math.max(42, EM * widest(names) + 10);
  const sizes = [2, 1].map((perRow) => {
    const width = Math.max(WIDTH, NUMBER + perRow * (machineWidth + GAP) + 2);
    const heights = history.map((state) => layOut(state, machineWidth, width).height);
    return { width, height: Math.max(...heights) };
  });
  const { width, height } = bestFit(sizes, ROOM);
  const { places, boxes } = layOut(cell, machineWidth, width);

  const box = ({ c, y, height }) => {
    const waits = c === UNPLACED;
    return h(
      "g.cell",
      { key: c, class: { waiting: waits }, style: `${moved(0, y)}; ${colored(c)}` },
      h("rect", { x: 1, width: width - 2, height, rx: 8 }),
      waits && h("text.heading", { x: 10, y: 17 }, "Not yet placed"),
      final && h("text.number", { x: NUMBER / 2, y: GAP + MACHINE_HEIGHT / 2 }, `Cell ${c + 1}`),
    );
  };
  const machine = (name, i) =>
    h(
      "g.machine",
      {
        key: machines[i],
        class: { chosen: i === present?.i || i === present?.j },
        style: `${moved(places[i].x, places[i].y)}; ${colored(cell[i])}`,
      },
      h("title", machines[i]),
      h("rect", { width: machineWidth, height: MACHINE_HEIGHT, rx: 6 }),
      h("text", { x: machineWidth / 2, y: MACHINE_HEIGHT / 2 }, name),
    );
  const spoken = boxes.map(({ c }) => {
    const members = membersOf(cell, c).map((i) => machines[i]);
    return `${c === UNPLACED ? "Not yet placed" : "Cell"}: ${members.join(", ")}.`;
  });
  return drawing(
    { name: "growing", caption, width, height, label: spoken.join(" ") },
    h("g", boxes.map(box)),
    h("g", names.map(machine)),
  );
}

// The page's side of board.py. It adds up the moves by itself, so that it keeps up with a drag.

import { membersOf } from "../walkthrough/web/method/measures.js";
import { flattened, h, patch } from "../walkthrough/web/ui/dom.js";
import { colored } from "../walkthrough/web/ui/elements.js";
import { amount } from "../walkthrough/web/ui/words.js";
import { flowShapes, MOST_LINES } from "./board_lines.js";
import { Judge, withMove } from "./board_score.js";

// A pointer must travel this many pixels before a press becomes a drag.
const DRAG_DISTANCE = 6;

// With more machines than this, or more letters in their names, everything is drawn smaller.
const ROOMY = { machines: 12, letters: 60 };

// A crowded board lists this many of its heaviest flows, since their lines have no numbers.
const HEAVIEST_LISTED = 3;

const ARROWS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

function columnsFor(cellCount) {
  if (cellCount > 9) return 4;
  return cellCount > 4 ? 3 : 2;
}

class Board {
  held = null; // the machine that is picked up
  over = null; // the cell that it is dragged over
  grip = null; // where the pointer went down on a machine
  drag = null; // how far it has been dragged from there
  endedDrag = false; // whether the last press was a drag, which ends in a click too
  lines = []; // the shapes of the flows

  constructor(model, root) {
    this.model = model;
    this.root = root;
    this.floor = model.get("_floor");
    this.judge = new Judge(this.floor);
    const { names } = this.floor;
    this.isCrowded = names.length > ROOMY.machines || names.join("").length > ROOMY.letters;
  }

  /** Each machine's cell, from the start until now. */
  get history() {
    return this.model.get("_history");
  }

  get cell() {
    return this.history.at(-1);
  }

  /** The cells as they would be if the dragged machine were let go. */
  get preview() {
    return this.over === null ? this.cell : withMove(this.cell, this.held, this.over);
  }

  save(history) {
    this.held = null;
    this.over = null;
    this.model.set("_history", history);
    this.model.save_changes();
    this.draw();
  }

  /** Puts a machine into a cell, or back where it was if there is no such cell. */
  put(machine, to) {
    const isMove = to in this.judge.cells && to !== this.cell[machine];
    this.save(isMove ? [...this.history, withMove(this.cell, machine, to)] : this.history);
  }

  undo() {
    if (this.history.length > 1) this.save(this.history.slice(0, -1));
  }

  follow(machine, { clientX: x, clientY: y }) {
    if (!this.grip) return;
    const drag = { x: x - this.grip.clientX, y: y - this.grip.clientY };
    if (!this.drag && Math.hypot(drag.x, drag.y) <= DRAG_DISTANCE) return;
    const rooms = [...this.root.querySelectorAll(".room")].map((room) =>
      room.getBoundingClientRect(),
    );
    const over = rooms.findIndex(
      (box) => box.left <= x && x <= box.right && box.top <= y && y <= box.bottom,
    );
    this.drag = drag;
    this.held = machine;
    this.over = over < 0 ? null : over;
    this.draw();
  }

  release(machine, to) {
    this.endedDrag = Boolean(this.drag);
    this.grip = null;
    this.drag = null;
    if (this.endedDrag) this.put(machine, to);
  }

  moveByKey(machine, event) {
    const isNumber = /^[1-9]$/.test(event.key);
    const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
    if (this.grip || hasModifier || !(isNumber || ARROWS[event.key])) return;
    event.preventDefault();
    const count = this.floor.cellCount;
    const beside = (this.cell[machine] + ARROWS[event.key] + count) % count;
    this.put(machine, isNumber ? Number(event.key) - 1 : beside);
  }

  machineView(i) {
    const { held, drag } = this;
    const name = this.floor.names[i];
    const shared = this.judge.flows.find(
      (flow) => (flow.i === held && flow.j === i) || (flow.i === i && flow.j === held),
    );
    const attributes = {
      key: i,
      title: name,
      style: drag && i === held ? `translate: ${drag.x}px ${drag.y}px` : null,
      "data-machine": i,
      "data-flow": shared ? amount(shared.moves) : "",
      "aria-pressed": String(i === held),
      "aria-label": `${name}, in cell ${this.cell[i] + 1}`,
      onpointerdown: (event) => {
        if (event.button) return;
        this.grip = event;
        event.currentTarget.setPointerCapture(event.pointerId);
      },
      onpointermove: (event) => this.follow(i, event),
      onpointerup: () => this.release(i, this.over),
      onpointercancel: () => this.release(i, null),
      onkeydown: (event) => this.moveByKey(i, event),
      onclick: (event) => {
        event.stopPropagation();
        const isByPointer = event.detail > 0;
        if (!(this.endedDrag && isByPointer)) this.held = this.held === i ? null : i;
        this.draw();
      },
    };
    return h("button.machine", attributes, name);
  }

  roomView(c) {
    const { held, cell } = this;
    let offer = "";
    if (held !== null && c !== cell[held]) {
      const saved = this.judge.saving(cell, withMove(cell, held, c));
      offer = `: ${saved > 0 ? "−" : "+"}${amount(Math.abs(saved))} moves here`;
    }
    const onclick = () => {
      if (this.held !== null) this.put(this.held, c);
    };
    return h(
      "div.room",
      { class: { over: c === this.over }, style: colored(c), onclick },
      h("button.door", { tabindex: offer ? 0 : -1 }, `Cell ${c + 1}${offer}`),
      membersOf(cell, c).map((i) => this.machineView(i)),
    );
  }

  scoresView() {
    const score = (name, cell) => h("div", name, h("b", `${amount(this.judge.moves(cell))} moves`));
    const rivals = this.floor.rivals.map(({ name, cell }) =>
      score(this.judge.misfit(cell) < 0 ? name : `${name} (breaks the terms)`, cell),
    );
    return h("div.scores", score("Your cells", this.preview), rivals);
  }

  barView() {
    const { history, judge } = this;
    const terms = `The terms: ${this.floor.cellCount} cells, each of size ${judge.sizes}.`;
    const isAtStart = String(this.cell) === String(history[0]);
    const startAgain = () => this.save([...history, history[0]]);
    return h(
      "div.bar",
      h("div", terms, h("div.verdict", { role: "status" }, judge.verdict(this.preview))),
      h("button", { disabled: history.length === 1, onclick: () => this.undo() }, "Undo"),
      h("button", { disabled: isAtStart, onclick: startAgain }, "Start again"),
    );
  }

  view() {
    const { names, cellCount } = this.floor;
    const { cells, flows } = this.judge;
    const { preview } = this;
    const crossing = flows.filter(({ i, j }) => preview[i] !== preview[j]);
    const listed = this.isCrowded ? crossing.slice(0, HEAVIEST_LISTED) : [];
    return [
      this.scoresView(),
      this.barView(),
      h(
        "div.floor",
        { style: `--columns: ${columnsFor(cellCount)}` },
        cells.map((c) => this.roomView(c)),
        h("svg", { "aria-hidden": "true" }, this.lines),
      ),
      h(
        "div",
        listed.map(({ i, j, moves }) =>
          h("div", `${amount(moves)} moves between ${names[i]} and ${names[j]}`),
        ),
      ),
      h(
        "small",
        "Solid lines are moves between cells, and dotted lines stay inside a cell. ",
        flows.length > MOST_LINES && `The ${MOST_LINES} heaviest of each kind are drawn. `,
        "Drag a machine, or tap it and then a cell. ",
        "With the keyboard, Tab to a machine and press an arrow or a cell's number. Ctrl+Z undoes.",
      ),
    ];
  }

  machineNode(i) {
    return this.root.querySelector(`[data-machine="${i}"]`);
  }

  /** The lines can be laid only after the machines have found their places on the page. */
  drawLines() {
    const svg = this.root.querySelector("svg");
    const origin = svg.getBoundingClientRect();
    const machines = this.floor.names.map((_, i) => this.machineNode(i));
    const boxes = [...machines, ...this.root.querySelectorAll(".door")].map((node) => {
      const { x, y, width, height } = node.getBoundingClientRect();
      return { x: x + width / 2 - origin.x, y: y + height / 2 - origin.y, width, height };
    });
    const { held, preview } = this;
    const hasNumbers = !this.isCrowded && held === null;
    this.lines = flattened(
      flowShapes({ flows: this.judge.flows, cell: preview, boxes, held, hasNumbers }),
    );
    patch(svg, this.lines);
  }

  draw() {
    const { root } = this;
    const { activeElement } = root.getRootNode();
    const hadFocus = root.contains(activeElement);
    root.classList.toggle("crowded", this.isCrowded);
    root.classList.toggle("unfair", this.judge.misfit(this.preview) >= 0);
    patch(root, this.view());
    // A machine may be in another room now, and a button may be disabled. The keys must stay ours.
    if (hadFocus) {
      const control = this.machineNode(activeElement.dataset.machine) ?? activeElement;
      (control.disabled ? root : control).focus({ preventScroll: true });
    }
    this.drawLines();
  }
}

export function render({ model, el }) {
  const root = el.appendChild(document.createElement("div"));
  // Jupyter would take the keys for its own shortcuts, and typeset a name like $x$.
  root.className = "cellkit cellkit-board mathjax_ignore tex2jax_ignore";
  root.dataset.lmSuppressShortcuts = "true";
  root.tabIndex = -1;

  const board = new Board(model, root);
  root.onkeydown = (event) => {
    if (event.key.toLowerCase() === "z" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault(); // or the browser would also undo the last typing in a code cell
      event.stopPropagation();
      if (!event.shiftKey) board.undo();
    }
    if (event.key === "Escape") board.put(board.held, null);
  };
  model.on("change:_history", () => board.draw());
  board.draw();
  const resizing = new ResizeObserver(() => board.drawLines());
  resizing.observe(root);
  return () => resizing.disconnect();
}

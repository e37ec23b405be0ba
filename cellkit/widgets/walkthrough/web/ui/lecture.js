// The state of one walkthrough, and every way to change it.
//
// The shop, the weight, the number of cells and the scene live in the `model`, which a notebook
// shares with Python. Everything else follows from them, or matters only to this screen.

import { pairsOf } from "../method/coefficients.js";
import { formCells } from "../method/design.js";
import { distinct } from "../method/lists.js";
import { buildShop } from "../method/shop.js";
import { sweep } from "../method/sweep.js";
import { problemWith, readQuantity, readRouting, readWeight } from "./editing.js";
import { PHONE } from "./elements.js";

// A part that is added starts with this quantity.
const NEW_QUANTITY = 100;

/** Keeps the latest result of a computation until one of its arguments changes. */
function remembered(compute) {
  let latest = null;
  return (...given) => {
    if (!latest || given.some((value, index) => value !== latest.given[index])) {
      latest = { given, result: compute(...given) };
    }
    return latest.result;
  };
}

export const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);

export class Lecture {
  step = 0; // within the scene
  choice = null; // the pair or part that was picked in this scene, by name
  guess = null; // the rule that the class named for the present pair
  entryWeight = null; // the weight just before the cells last changed, if they have in this scene
  tour = null; // while the last scene visits the intervals: the weight `before`, and the one `now`
  notice = null; // a problem to report until the next step
  asksClass = true;
  isNarrow = false; // on a phone
  spareHeight = 0; // in em, on a screen that is taller than 16 : 9
  drafts = new Map(); // what is being typed in each field, with any problem or note

  #fromEnd = null; // the step, counted back from the end, while it shows the scene's result
  #known = []; // the machines when the edit of a routing began

  #shop = remembered(buildShop);
  #given = remembered(buildShop);
  #example = remembered(buildShop);
  #pairs = remembered(pairsOf);
  #design = remembered(formCells);
  #spans = remembered(sweep);
  #naturalSpans = remembered(sweep);

  constructor(model, scenes, redraw) {
    this.model = model;
    this.scenes = scenes;
    this.redraw = redraw;
    this.setup = model.get("_setup");
  }

  get typed() {
    return this.model.get("_shop");
  }

  get weight() {
    return this.model.get("weight");
  }

  /** The number of cells that was asked for, or null for the natural number. */
  get asked() {
    return this.model.get("n_cells");
  }

  get scene() {
    return this.scenes.find(({ name }) => name === this.model.get("scene"));
  }

  get shop() {
    return this.#shop(this.typed);
  }

  /** The shop as it was before any edit. */
  get given() {
    return this.#given(this.model.get("_given"));
  }

  get pairs() {
    return this.#pairs(this.shop);
  }

  get design() {
    return this.#design(this.shop, this.pairs, this.weight, this.asked);
  }

  get spans() {
    return this.#spans(this.shop, this.pairs, this.asked);
  }

  get naturalSpans() {
    return this.#naturalSpans(this.shop, this.pairs, null);
  }

  /** The paper's printed tables, as long as the shop is the paper's example. */
  get printed() {
    const { paper } = this.setup;
    return isSame(this.shop, this.#example(paper.shop)) ? paper : null;
  }

  get isEdited() {
    return !isSame(this.shop, this.given);
  }

  /** What this screen has for a figure that has `room` em on a wide screen. */
  roomOf(room) {
    return this.isNarrow ? PHONE : { ...room, height: room.height + this.spareHeight };
  }

  /** Changes what matters only to this screen. */
  show(changes) {
    Object.assign(this, changes);
    this.redraw();
  }

  /** Changes what Python can see as well. */
  share(changes) {
    for (const [name, value] of Object.entries(changes)) this.model.set(name, value);
    this.model.save_changes();
    this.redraw();
  }

  open(scene, step = 0) {
    this.share({ scene: scene.name });
    this.begin(step);
  }

  begin(step) {
    this.endTour();
    this.#setStep(step);
    this.show({ choice: null, guess: null });
  }

  /** The weight that someone chose, which a tour of the intervals gives back when it ends. */
  get ownWeight() {
    return this.tour?.now === this.weight ? this.tour.before : this.weight;
  }

  visit(weight) {
    this.tour = { before: this.ownWeight, now: weight };
    this.setWeight(weight);
  }

  endTour() {
    if (this.tour) this.setWeight(this.ownWeight);
    this.show({ tour: null, entryWeight: null });
  }

  #setStep(step) {
    const fromEnd = this.scene.steps(this) - step;
    const isClosing = step > 0 && fromEnd <= (this.scene.closingSteps?.(this) ?? 0);
    this.step = step;
    this.notice = null;
    this.drafts.clear(); // a refused entry must not stay on show
    this.#fromEnd = isClosing ? fromEnd : null;
  }

  /** A change may make the scene longer or shorter. Whoever was at its result stays there. */
  keepPlace() {
    const steps = this.scene.steps(this);
    const wanted = this.#fromEnd ? steps - this.#fromEnd : this.step;
    this.step = Math.max(0, Math.min(wanted, steps - 1));
  }

  /** Notes that the weight has left the value `before`, on this screen or in Python. */
  weightChanged(before) {
    const cellsBefore = formCells(this.shop, this.pairs, before, this.asked).cell;
    this.show(isSame(cellsBefore, this.design.cell) ? {} : { entryWeight: before });
  }

  goTo(step) {
    this.#setStep(step);
    this.show({ guess: null });
    this.scene.onStep?.(this);
  }

  /** Goes one step forward (1) or back (−1), into the neighbouring scene if this one has ended. */
  advance(direction) {
    const step = this.step + direction;
    const neighbour = this.scenes[this.scenes.indexOf(this.scene) + direction];
    if (step >= 0 && step < this.scene.steps(this)) this.goTo(step);
    else if (neighbour) this.open(neighbour, direction > 0 ? 0 : neighbour.steps(this) - 1);
  }

  setWeight(weight) {
    this.drafts.delete("weight");
    this.share({ weight });
  }

  typeWeight(text) {
    this.#type("weight", text, readWeight(text), this.weight, (weight) => this.share({ weight }));
  }

  typeQuantity(name, text) {
    this.#typeInto(name, "quantity", text, readQuantity(text));
  }

  typeRouting(name, text) {
    // Names that came and went while this text was being typed must not decide how it is read.
    if (!this.drafts.has(`routing ${name}`)) this.#known = this.shop.machines;
    const known = distinct([...this.given.machines, ...this.#known]);
    this.#typeInto(name, "routing", text, readRouting(text, known));
  }

  isTypedInto({ name }) {
    return this.drafts.has(`routing ${name}`) || this.drafts.has(`quantity ${name}`);
  }

  #typeInto(name, column, text, reading) {
    const problem =
      reading.problem ?? this.#problemWith(this.#partsWith(name, column, reading.value));
    const present = this.typed.parts.find((part) => part.name === name)[column];
    const use = (value) => this.#setParts(this.#partsWith(name, column, value));
    this.#type(`${column} ${name}`, text, { ...reading, problem }, present, use);
  }

  /**
   * Every key that is typed into a field takes effect at once, by `use(value)`. If the text turns
   * bad, the value from before the edit comes back: a weight of "1.5" must not leave 1 behind.
   */
  #type(id, text, { value, problem, note }, present, use) {
    const draft = this.drafts.get(id);
    const restore = draft && !draft.problem ? draft.restore : () => use(present);
    this.drafts.set(id, { text, problem, note, restore });
    if (problem) restore();
    else use(value);
  }

  #partsWith(name, column, value) {
    return this.typed.parts.map((part) =>
      part.name === name ? { ...part, [column]: value } : part,
    );
  }

  #setParts(parts) {
    this.share({ _shop: { ...this.typed, parts } });
  }

  #problemWith(parts) {
    return problemWith({ ...this.typed, parts }, this.asked, this.setup.limits);
  }

  /** Forgets what was typed into a field, which then shows the value that is in use. */
  dropDraft(field) {
    this.drafts.delete(field);
    this.redraw();
  }

  /** Takes back the edit that is under way in a field. */
  cancelDraft(field) {
    const draft = this.drafts.get(field);
    if (draft && !draft.problem) draft.restore();
    this.dropDraft(field);
  }

  setRouting(name, routing) {
    this.drafts.delete(`routing ${name}`);
    this.#setParts(this.#partsWith(name, "routing", routing));
  }

  addPart() {
    const names = this.typed.parts.map((part) => part.name);
    let number = names.length + 1;
    while (names.includes(String(number))) number += 1;
    const routing = this.shop.machines.slice(0, 1);
    const part = { name: String(number), quantity: NEW_QUANTITY, routing };
    this.choice = part.name;
    this.#setParts([...this.typed.parts, part]);
  }

  /** Why a part cannot be removed, or null if it can. */
  problemWithout(name) {
    return this.#problemWith(this.typed.parts.filter((part) => part.name !== name));
  }

  removePart(name) {
    this.drafts.clear();
    this.#setParts(this.typed.parts.filter((part) => part.name !== name));
  }

  undoEdits() {
    const fits = this.asked <= this.given.machines.length;
    this.drafts.clear();
    this.share({ n_cells: fits ? this.asked : null, _shop: this.model.get("_given") });
  }

  /** The position of the part that was picked, or else `otherwise`. */
  chosenPart(otherwise) {
    const position = this.shop.parts.findIndex((part) => part.name === this.choice);
    return position < 0 ? otherwise : position;
  }

  choosePart(position) {
    this.show({ choice: this.shop.parts[position].name });
  }
}

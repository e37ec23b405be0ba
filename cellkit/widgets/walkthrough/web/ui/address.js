// The page's address holds the scene and every edit, so that a reload loses nothing and a link
// shares the shop. It reads like "#cells?step=4&weight=0.3", and leaves out what is unchanged.

import { distinct } from "../method/lists.js";
import { problemWith, readQuantity, readWeight } from "./editing.js";

// Browsers refuse to change the address very often, as a drag of the weight would. After so many
// changes in a period, we wait for a pause. Times are in milliseconds.
const MOST_CHANGES = 80;
const PERIOD = 10_000;
const PAUSE = 300;

const DAMAGED = "This link is damaged or cut short, so its edits are not shown. ";

function addressOf(lecture, start) {
  const { step, weight, ownWeight, asked } = lecture;
  const query = new URLSearchParams();
  if (step > 0) query.set("step", step + 1);
  if (weight !== start.weight) query.set("weight", weight);
  if (ownWeight !== weight) query.set("before", ownWeight);
  if (asked !== start.asked) query.set("cells", asked ?? "natural");
  if (lecture.isEdited) {
    const rows = lecture.typed.parts.map((part) => [part.name, part.quantity, ...part.routing]);
    query.set("parts", JSON.stringify(rows));
  }
  return `#${lecture.scene.name}${query.size ? `?${query}` : ""}`;
}

/** The parts that an address lists, or null if they are not as `addressOf` writes them. */
function readParts(text, most) {
  let rows;
  try {
    rows = JSON.parse(text);
  } catch {
    return null;
  }
  if (!Array.isArray(rows) || rows.length > most || !rows.every(Array.isArray)) return null;
  const parts = rows.map(([name, quantity, ...routing]) => ({
    name,
    quantity: readQuantity(String(quantity)).value,
    routing,
  }));
  const isName = (name) => typeof name === "string" && name !== "";
  const isSound = (part) => part.quantity >= 0 && [part.name, ...part.routing].every(isName);
  const haveOwnNames = distinct(parts.map((part) => part.name)).length === parts.length;
  return haveOwnNames && parts.every(isSound) ? parts : null;
}

/** The shop and the settings of an address, or null if it is damaged. */
function readEdits(query, lecture, start) {
  const { limits } = lecture.setup;
  const given = lecture.model.get("_given");
  const parts = query.has("parts") ? readParts(query.get("parts"), limits.parts) : given.parts;
  const weight = readWeight(query.get("weight") ?? String(start.weight)).value;
  const cells = query.get("cells") ?? String(start.asked ?? "natural");
  if (!parts || weight === undefined || !/^(natural|[1-9]\d*)$/.test(cells)) return null;
  const edits = { _shop: { ...given, parts }, weight, n_cells: Number(cells) || null };
  return problemWith(edits._shop, edits.n_cells, limits) ? null : edits;
}

function follow(lecture, start) {
  const [name, text] = location.hash.slice(1).split("?");
  const query = new URLSearchParams(text);
  lecture.open(lecture.scenes.find((scene) => scene.name === name) ?? lecture.scene);
  if (!text) return; // a scene's name alone keeps the edits that have been made
  const edits = readEdits(query, lecture, start);
  if (!edits) return lecture.show({ notice: DAMAGED });
  lecture.share(edits);
  lecture.begin(Math.max(0, Math.trunc(query.get("step")) - 1 || 0));
  const before = readWeight(query.get("before") ?? "").value;
  if (before !== undefined) lecture.tour = { before, now: edits.weight };
}

/** Follows the address from now on. Gives the function that writes the lecture's state into it. */
export function keepInAddress(lecture) {
  const start = { weight: lecture.weight, asked: lecture.asked };
  follow(lecture, start);
  addEventListener("hashchange", () => follow(lecture, start));

  let changes = 0;
  let timer = null;
  const write = () => history.replaceState(null, "", addressOf(lecture, start));
  return () => {
    clearTimeout(timer);
    if (addressOf(lecture, start) === location.hash) return;
    if (changes >= MOST_CHANGES) {
      timer = setTimeout(write, PAUSE);
      return;
    }
    changes += 1;
    setTimeout(() => (changes -= 1), PERIOD);
    write();
  };
}

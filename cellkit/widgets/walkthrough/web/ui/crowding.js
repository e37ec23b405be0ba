// When a shop is too large for a scene to show everything side by side.

import { widest } from "./elements.js";

const MOST_MACHINES = 9;
const MOST_PARTS = 13;
const WIDEST_NAME = 4; // in em

/** Whether a shop has many machines, or machines with long names. */
export function hasCrowdedMachines({ machines }) {
  return machines.length > MOST_MACHINES || widest(machines) > WIDEST_NAME;
}

/** Whether the same is true of its machines or of its parts. */
export function isCrowded(shop) {
  const names = shop.parts.map((part) => part.name);
  return hasCrowdedMachines(shop) || names.length > MOST_PARTS || widest(names) > WIDEST_NAME;
}

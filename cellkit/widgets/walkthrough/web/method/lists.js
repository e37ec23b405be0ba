// Small helpers for lists.

export const range = (count) => Array.from({ length: count }, (_, index) => index);

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export const distinct = (values) => [...new Set(values)];

/** The first item with the highest score. */
export function highest(items, score) {
  return items.reduce((best, item) => (score(item) > score(best) ? item : best), items[0]);
}

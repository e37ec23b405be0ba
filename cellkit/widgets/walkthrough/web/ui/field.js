// A value that can be edited where it stands, with any problem beside it.

import { h } from "./dom.js";

/**
 * `text` is the value in use, and `shown` is how it looks until the field has the focus.
 * A bad entry stays in the field with its message, and the value in use stays as it was.
 */
export function field(lecture, { id, label, text, shown = text, ontype, onfocus, opensLeft }) {
  const draft = lecture.drafts.get(id);
  const message = draft?.problem ? `${draft.problem} The earlier value stays in use.` : draft?.note;
  const input = h("input", {
    type: "text",
    value: draft?.text ?? text,
    spellcheck: "false",
    autocomplete: "off",
    "aria-label": label,
    "aria-invalid": String(Boolean(draft?.problem)),
    onfocus,
    oninput: (event) => ontype(event.target.value),
    onblur: () => {
      // A field also loses its focus when a redraw moves it, and then it gets the focus back.
      queueMicrotask(() => {
        const isLeft = document.activeElement?.ariaLabel !== label;
        if (isLeft && !lecture.drafts.get(id)?.problem) lecture.dropDraft(id);
      });
    },
    onkeydown: (event) => {
      if (event.key === "Escape") lecture.cancelDraft(id);
    },
  });
  const kind = { problem: draft?.problem, "opens-left": opensLeft };
  return h(
    "span.field",
    h("span.shown", { "aria-hidden": "true" }, shown),
    input,
    message && h("span.message", { role: "alert", class: kind }, message),
  );
}

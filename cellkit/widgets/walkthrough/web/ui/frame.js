// What surrounds every scene: the title and the settings above, and the way onward below.

import { range, sum } from "../method/lists.js";
import { flattened, h } from "./dom.js";
import { button } from "./elements.js";
import { field } from "./field.js";

// The narration's box holds this many letters at full size. Longer text is set smaller.
const NARRATION_LETTERS = 290;

function letterCount(children) {
  return sum(
    children.map((child) => (child.tag ? letterCount(child.children) : String(child).length)),
  );
}

function weightSetting(lecture) {
  const slider = h("input", {
    type: "range",
    min: 0,
    max: 1,
    step: 0.01,
    value: String(lecture.weight),
    "aria-label": "Weight slider",
    oninput: (event) => lecture.setWeight(Number(event.target.value)),
  });
  const box = field(lecture, {
    id: "weight",
    label: "Weight",
    text: String(lecture.weight),
    ontype: (text) => lecture.typeWeight(text),
    opensLeft: true,
  });
  return h("div.setting.weight-setting", "Weight", slider, box);
}

function cellsSetting(lecture) {
  const counts = range(lecture.shop.machines.length).map((index) => String(index + 1));
  const select = h(
    "select",
    {
      value: String(lecture.asked ?? ""),
      "aria-label": "Number of cells",
      onchange: (event) => lecture.share({ n_cells: Number(event.target.value) || null }),
    },
    h("option", { value: "" }, "natural"),
    counts.map((count) => h("option", { value: count }, count)),
  );
  return h("div.setting", "Cells", select);
}

/** A phone has no room for a row of tabs. */
function sceneMenu(lecture) {
  const { scene, scenes } = lecture;
  const onchange = (event) => lecture.open(scenes[event.target.selectedIndex]);
  const options = scenes.map(({ name, tab }) => h("option", { value: name }, tab));
  return h("select", { value: scene.name, "aria-label": "Scene", onchange }, options);
}

function navigation(lecture, toggleFullScreen) {
  const { scene, scenes, step } = lecture;
  const steps = scene.steps(lecture);
  const tabs = scenes.map((other) =>
    button(other.tab, () => lecture.open(other), {
      "aria-current": other === scene ? "step" : null,
      style: other === scene ? `--done: ${(100 * (step + 1)) / steps}%` : null,
    }),
  );
  const isFirst = scene === scenes[0] && step === 0;
  const isLast = scene === scenes.at(-1) && step === steps - 1;
  return h(
    "nav",
    { "aria-label": "Scenes" },
    button("◀ Back", () => lecture.advance(-1), { "aria-disabled": String(isFirst) }),
    h("div.tabs", scenes.length > 1 && (lecture.isNarrow ? sceneMenu(lecture) : tabs)),
    h("span.progress", `${step + 1} / ${steps}`),
    button("Next ▶", () => lecture.advance(1), {
      class: { onward: true },
      "aria-disabled": String(isLast),
    }),
    button(h("span.corners"), toggleFullScreen, {
      class: { "full-screen": true },
      title: "Full screen (F)",
      "aria-label": "Full screen",
    }),
  );
}

/** The whole screen. A scene's `view` gives its `title`, what it `says`, and its `figures`. */
export function frame(lecture, toggleFullScreen) {
  const { scene } = lecture;
  const { title, says, figures, actions, layout = {} } = scene.view(lecture);
  const narration = flattened([lecture.notice && h("b.notice", lecture.notice), says]);
  const scale = Math.min(1, Math.sqrt(NARRATION_LETTERS / letterCount(narration)));
  return [
    h(
      "header",
      h("h2", title),
      lecture.isEdited && button("Undo edits", () => lecture.undoEdits(), { key: "undo" }),
      weightSetting(lecture),
      cellsSetting(lecture),
    ),
    h(
      "div.narration",
      h("p", { "aria-live": "polite", style: `--scale: ${scale}` }, narration),
      h("div.actions", actions),
    ),
    h(`div.stage.${scene.layout}`, { key: scene.name, class: layout }, figures),
    navigation(lecture, toggleFullScreen),
  ];
}

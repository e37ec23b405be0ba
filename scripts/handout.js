// Brings to life the panels that handout_panels.py wrote.

for (const panel of document.querySelectorAll("[data-frames]")) {
  const { frames, pieces, labels, leads } = JSON.parse(panel.dataset.frames);
  const slider = panel.querySelector("input[type=range]");
  const views = panel.querySelectorAll("[data-view]");
  const buttons = panel.querySelectorAll(".row > button, .column > button");
  const show = (place) => {
    slider.value = place;
    slider.ariaValueText = panel.querySelector("output").value = labels[place];
    views.forEach((view, k) => (view.innerHTML = frames[place][k].map((n) => pieces[n]).join("")));
    buttons.forEach((button, k) => (button.disabled = leads[place][k] === place));
  };
  slider.oninput = () => show(slider.valueAsNumber);
  buttons.forEach((button, k) => (button.onclick = () => show(leads[slider.value][k])));
  show(slider.valueAsNumber);
}

// An anywidget needs only a model that holds its state and tells it of changes.
for (const el of document.querySelectorAll("[data-widget]")) {
  const state = JSON.parse(el.dataset.widget);
  const changes = new EventTarget();
  const model = {
    get: (name) => state[name],
    set(name, value) {
      state[name] = value;
      changes.dispatchEvent(new Event(`change:${name}`));
    },
    on: (event, listener) => changes.addEventListener(event, listener),
    save_changes() {},
  };
  const widget = await import(`data:text/javascript;charset=utf-8,${encodeURIComponent(state._esm)}`);
  el.replaceChildren();
  widget.default.render({ model, el });
}

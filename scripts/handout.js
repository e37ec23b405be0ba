// Brings to life the panels that handout_panels.py wrote.

for (const panel of document.querySelectorAll("[data-frames]")) {
  const { frames, grid, labels, pieces } = JSON.parse(panel.dataset.frames);
  const [inputs, buttons, views] = ["input, select", "button", "[data-view]"].map((kind) => [...panel.querySelectorAll(kind)]);
  const show = (now) => {
    const { at, leads, views: shown } = frames[now];
    inputs.forEach((input, k) => {
      [input.value, input.ariaValueText] = [at[k], labels[k][at[k]]];
      input.parentNode.querySelector("output")?.replaceChildren(input.ariaValueText);
    });
    views.forEach((view, k) => (view.innerHTML = shown[k].map((n) => pieces[n]).join("")));
    buttons.forEach((button, k) => Object.assign(button, { disabled: leads[k] === now, onclick: () => show(leads[k]) }));
  };
  panel.oninput = () => show(grid[inputs.map((input) => input.value)]);
  show(0);
}

// An anywidget needs only a model that holds its state and tells it of changes.
for (const el of document.querySelectorAll("[data-board]")) {
  const state = JSON.parse(el.dataset.board);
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

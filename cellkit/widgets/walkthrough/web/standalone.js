// Runs a widget where there is no notebook. All that it needs is a model that holds its state.

function localModel(state) {
  const changes = new EventTarget();
  return {
    get: (name) => state[name],
    set(name, value) {
      if (state[name] === value) return;
      state[name] = value;
      changes.dispatchEvent(new Event(`change:${name}`));
    },
    on: (event, listener) => changes.addEventListener(event, listener),
    save_changes() {},
  };
}

/** Brings to life each element that waits for this `kind` of widget, from the state that it holds. */
export function start(kind, render) {
  for (const el of document.querySelectorAll(`[data-cellkit="${kind}"][data-state]`)) {
    const model = localModel(JSON.parse(el.dataset.state));
    delete el.dataset.state;
    el.replaceChildren();
    render({ model, el });
  }
}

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

/** A walkthrough that is the whole page keeps its scene in the address, and has the focus. */
function takePage(model, root) {
  const followAddress = () => {
    const name = location.hash.slice(1);
    if (model.get("_setup").scenes.includes(name)) model.set("scene", name);
  };
  followAddress();
  addEventListener("hashchange", followAddress);
  model.on("change:scene", () => history.replaceState(null, "", `#${model.get("scene")}`));
  root.focus();
  // A clicker must still work after the Tab key has left the last control.
  document.body.addEventListener("keydown", (event) => {
    if (event.target === document.body) root.onkeydown(event);
  });
}

/** Brings to life each element that waits for this `kind` of widget, from the state that it holds. */
export function start(kind, render) {
  for (const el of document.querySelectorAll(`[data-cellkit="${kind}"][data-state]`)) {
    const model = localModel(JSON.parse(el.dataset.state));
    delete el.dataset.state;
    el.replaceChildren();
    render({ model, el });
    if (el.parentElement.matches("body.cellkit-page")) takePage(model, el.firstElementChild);
  }
}

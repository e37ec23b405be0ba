// The element that a walkthrough or one of its figures lives in.

// Below this width in pixels, figures stand one above the other, as on a phone.
const NARROW = 700;

/** Adds the root element to `el`. It calls `onresize(isNarrow)`, until `stop` is called. */
export function mount(el, kind, onresize) {
  const root = document.createElement("div");
  // Jupyter would take the keys for its own shortcuts, and typeset a name like $x$.
  root.className = `cellkit cellkit-lecture ${kind} mathjax_ignore tex2jax_ignore`;
  root.dataset.lmSuppressShortcuts = "true";
  const screen = root.appendChild(document.createElement("div"));
  screen.className = "screen";
  el.append(root);

  const measure = () => {
    const isNarrow = root.clientWidth > 0 && root.clientWidth < NARROW;
    root.classList.toggle("narrow", isNarrow);
    onresize(isNarrow);
  };
  const observer = new ResizeObserver(() => requestAnimationFrame(measure));
  observer.observe(root);
  return { root, screen, measure, stop: () => observer.disconnect() };
}

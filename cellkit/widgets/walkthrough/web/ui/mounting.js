// The element that a walkthrough or one of its figures lives in.

// In a narrower or lower window than this, in pixels, figures stand one above the other and scroll.
const NARROWEST = 800;
const LOWEST = 520;

// The least height of the walkthrough's screen in em, as in frame.css.
const HEIGHT = 36;

/** Adds the root element to `el`. It calls `onresize` with its shape, until `stop` is called. */
export function mount(el, kind, onresize) {
  const root = document.createElement("div");
  // Jupyter would take the keys for its own shortcuts, and typeset a name like $x$.
  root.className = `cellkit cellkit-lecture ${kind} mathjax_ignore tex2jax_ignore`;
  root.dataset.lmSuppressShortcuts = "true";
  const screen = root.appendChild(document.createElement("div"));
  screen.className = "screen";
  el.append(root);

  const measure = () => {
    const isNarrow = root.clientWidth > 0 && (root.clientWidth < NARROWEST || innerHeight < LOWEST);
    root.classList.toggle("narrow", isNarrow);
    const em = Number.parseFloat(getComputedStyle(screen).fontSize);
    onresize({ isNarrow, spareHeight: Math.max(0, screen.clientHeight / em - HEIGHT) || 0 });
  };
  const observer = new ResizeObserver(() => requestAnimationFrame(measure));
  observer.observe(root);
  return { root, screen, measure, stop: () => observer.disconnect() };
}

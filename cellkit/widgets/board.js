// The page's side of board.py. A `cell` holds each machine's cell, from 0.
// Names go in by textContent only, so they stay text.

const LINES = 25; // how many of the heaviest flows are drawn between cells, and inside them
const amount = (value) =>
  value.toLocaleString("en-US", value < 1e5 ? { maximumSignificantDigits: 6 } : { maximumFractionDigits: 0 });
const moved = (cell, machine, to) => cell.map((c, i) => (i === machine ? to : c));

function add(parent, tag, attributes = {}, text = "") {
  const drawn = tag === "svg" || parent instanceof SVGElement;
  const node = document.createElementNS(`http://www.w3.org/${drawn ? "2000/svg" : "1999/xhtml"}`, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

const covers = (box, { x, y }, margin) =>
  Math.abs(box.x - x) < box.width / 2 + margin && Math.abs(box.y - y) < box.height / 2 + margin / 2;

// A curve from box a to box b, bent so that it hides behind as little else as it can.
function route(a, b, boxes, side) {
  const [dx, dy] = [b.x - a.x, b.y - a.y], length = Math.hypot(dx, dy) || 1;
  const curves = [20, -20, 70, -70, 120, -120].map((far) => far * side).map((bend) => {
    const [x, y] = [a.x + dx / 2 - (bend * dy) / length, a.y + dy / 2 + (bend * dx) / length];
    const at = (t, from, via, to) => (1 - t) ** 2 * from + 2 * t * (1 - t) * via + t ** 2 * to;
    const points = Array.from({ length: 24 }, (_, n) => ({ x: at(n / 23, a.x, x, b.x), y: at(n / 23, a.y, y, b.y) }));
    const hidden = points.filter((p) => boxes.some((box) => box !== a && box !== b && covers(box, p, 12)));
    return { d: `M${a.x} ${a.y}Q${x} ${y} ${b.x} ${b.y}`, points, hidden: hidden.length };
  });
  return curves.sort((p, q) => p.hidden - q.hidden)[0];
}

function render({ model, el }) {
  const { names, colors, alert, rivals, proven, limits: [low, high] } = model.get("_floor");
  const flows = [...model.get("_floor").flows].sort((a, b) => b[2] - a[2]);
  const history = () => model.get("_history");
  const now = () => history().at(-1);
  const moves = (cell) => flows.reduce((sum, [i, j, flow]) => sum + flow * (cell[i] !== cell[j]), 0);
  const size = (cell, c) => cell.filter((other) => other === c).length;
  const misfit = (cell) => colors.findIndex((_, c) => size(cell, c) < low || size(cell, c) > high);
  const saving = (from, to) => (Math.abs(from - to) > 1e-12 * from ? from - to : 0);
  let held = -1; // the machine that is picked up
  let over = -1; // the cell that it is dragged over

  // Jupyter would take the keys for its own shortcuts, and typeset a name like $x$.
  const root = add(el, "div", { class: "cellkit cellkit-board mathjax_ignore tex2jax_ignore", "data-lm-suppress-shortcuts": true });
  root.style.setProperty("--alert", alert);
  const crowded = root.classList.toggle("crowded", names.join("").length > 60 || names.length > 12);
  const top = add(root, "div", { class: "scores" });
  const [score] = [["Your cells", now()], ...rivals].map(([name, cell], k) => {
    const box = add(top, "div", {}, name + (k && misfit(cell) >= 0 ? " (breaks the terms)" : ""));
    return add(box, "b", {}, `${amount(moves(cell))} moves`);
  });
  const sizes = low === high ? low : `${low} to ${high}`;
  const bar = add(root, "div", { class: "bar" });
  const terms = add(bar, "div", {}, `The terms: ${colors.length} cells, each of size ${sizes}.`);
  const verdict = add(terms, "div", { class: "verdict", role: "status" });
  const [undo, reset] = ["Undo", "Start again"].map((text) => add(bar, "button", {}, text));
  const floor = add(root, "div", { class: "floor" });
  floor.style.setProperty("--columns", colors.length > 9 ? 4 : colors.length > 4 ? 3 : 2);
  const rooms = colors.map((color) => add(floor, "div", { class: "room", style: `--color:${color}` }));
  const doors = rooms.map((room) => add(room, "button", { class: "door" }));
  const machines = names.map((name) => add(floor, "button", { class: "machine", title: name }, name));
  const lines = add(floor, "svg", { "aria-hidden": true });
  const heaviest = add(root, "div");
  const cut = flows.length > LINES ? ` The ${LINES} heaviest of each kind are drawn.` : "";
  add(root, "small", {}, `Solid lines are moves between cells; dotted ones stay inside.${cut} Drag a machine, or tap it and then a cell. Keys: Tab to a machine, then ← → or a cell's number; Ctrl+Z undoes.`);

  function save(states) {
    held = over = -1;
    model.set("_history", states);
    model.save_changes();
  }

  function put(machine, to) {
    held = over = -1;
    if (!rooms[to] || to === now()[machine]) return draw();
    save([...history(), moved(now(), machine, to)]);
  }

  function judge(cell) {
    const c = misfit(cell), best = moves(rivals.at(-1)[1]), gap = saving(moves(cell), best);
    if (c >= 0) return `This does not count: the size of cell ${c + 1} is ${size(cell, c)}, and must be ${sizes}.`;
    const [paper, theirs] = rivals[0], lead = saving(moves(theirs), moves(cell));
    const beaten = lead > 0 ? `You beat ${paper.replace("The", "the")} by ${amount(lead)}. ` : "";
    if (gap > 0) return `${beaten}On these terms ${amount(gap)} more moves can be saved.`;
    if (proven) return `${beaten}No design on these terms has fewer moves.`;
    return `${beaten}That ${gap ? "beats" : "equals"} the best that the search found.`;
  }

  function draw() {
    const cell = over < 0 ? now() : moved(now(), held, over);
    score.textContent = `${amount(moves(cell))} moves`;
    verdict.textContent = judge(cell);
    root.classList.toggle("unfair", misfit(cell) >= 0);
    undo.disabled = history().length === 1;
    reset.disabled = `${now()}` === `${history()[0]}`;
    rooms.forEach((room, c) => {
      const saved = held < 0 ? 0 : saving(moves(now()), moves(moved(now(), held, c)));
      const offer = held < 0 || c === now()[held] ? "" : `: ${saved > 0 ? "−" : "+"}${amount(Math.abs(saved))} moves here`;
      doors[c].textContent = `Cell ${c + 1}${offer}`;
      doors[c].tabIndex = offer ? 0 : -1;
      room.classList.toggle("over", c === over);
    });
    const focused = root.getRootNode().activeElement;
    machines.forEach((machine, i) => {
      const room = rooms[now()[i]];
      if (machine.parentNode !== room) {
        room.insertBefore(machine, machines.find((m, j) => j > i && m.parentNode === room) ?? null);
      }
      const shared = flows.find(([j, k]) => (j === held && k === i) || (j === i && k === held));
      machine.dataset.flow = shared ? amount(shared[2]) : "";
      machine.setAttribute("aria-pressed", i === held);
      machine.setAttribute("aria-label", `${names[i]}, in cell ${now()[i] + 1}`);
    });
    if (machines.includes(focused)) focused.focus({ preventScroll: true });
    const worst = flows.filter(([i, j]) => crowded && cell[i] !== cell[j]).slice(0, 3);
    heaviest.replaceChildren();
    for (const [i, j, flow] of worst) add(heaviest, "div", {}, `${amount(flow)} moves between ${names[i]} and ${names[j]}`);
    drawFlows(cell);
  }

  function drawFlows(cell) {
    const origin = floor.getBoundingClientRect();
    const place = (node) => {
      const { x, y, width, height } = node.getBoundingClientRect();
      return { x: x + width / 2 - origin.x, y: y + height / 2 - origin.y, width, height };
    };
    const taken = [...machines, ...doors].map(place);
    const shown = [true, false].flatMap((inside) =>
      flows.filter(([i, j]) => (cell[i] === cell[j]) === inside && (held < 0 || i === held || j === held)).slice(0, LINES),
    );
    const curves = shown.map(([i, j]) => route(taken[i], taken[j], taken, (i + j) % 2 ? -1 : 1));
    lines.replaceChildren();
    shown.forEach(([i, j, flow], k) => {
      const share = flow / flows[0][2], kind = cell[i] === cell[j] ? "inside" : "between";
      add(lines, "path", { d: curves[k].d, class: kind, "stroke-width": 2 + 9 * share, opacity: 0.4 + 0.5 * share });
    });
    if (crowded || held >= 0) return;
    shown.forEach(([i, j, flow], k) => {
      const others = curves.filter((_, n) => n !== k).flatMap((curve) => curve.points);
      const room = (p) => Math.min(...others.map((q) => Math.hypot((p.x - q.x) / 2, p.y - q.y)));
      const free = curves[k].points.filter((p) => !taken.some((box) => covers(box, p, 22)));
      const [spot] = free.sort((p, q) => room(q) - room(p));
      if (spot && cell[i] !== cell[j]) taken.push(place(add(lines, "text", spot, amount(flow))));
    });
  }

  machines.forEach((machine, i) => {
    let grip = null, dragged = false;
    machine.onpointerdown = (event) => {
      if (event.button) return;
      [grip, dragged] = [event, false];
      machine.setPointerCapture(event.pointerId);
    };
    machine.onpointermove = ({ clientX: x, clientY: y }) => {
      if (!grip || !(dragged ||= Math.hypot(x - grip.clientX, y - grip.clientY) > 6)) return;
      machine.style.translate = `${x - grip.clientX}px ${y - grip.clientY}px`;
      const boxes = rooms.map((room) => room.getBoundingClientRect());
      [held, over] = [i, boxes.findIndex((b) => b.left <= x && x <= b.right && b.top <= y && y <= b.bottom)];
      draw();
    };
    machine.onpointerup = machine.onpointercancel = (event) => {
      if (grip && dragged) {
        machine.style.translate = "";
        put(i, event.type === "pointerup" ? over : -1);
      }
      grip = null;
    };
    machine.onclick = (event) => {
      event.stopPropagation();
      if (!dragged || !event.detail) held = held === i ? -1 : i; // a drag ends in a click too
      draw();
    };
    machine.onkeydown = (event) => {
      const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
      if (grip || event.ctrlKey || event.metaKey || event.altKey || !(step || /^[1-9]$/.test(event.key))) return;
      event.preventDefault();
      put(i, step ? (now()[i] + step + rooms.length) % rooms.length : event.key - 1);
    };
  });
  rooms.forEach((room, c) => (room.onclick = () => held >= 0 && put(held, c)));
  undo.onclick = () => save(history().slice(0, -1));
  reset.onclick = () => save([...history(), history()[0]]);
  root.onkeydown = (event) => {
    if (event.key === "z" && (event.ctrlKey || event.metaKey)) undo.click();
    if (event.key === "Escape") put(held, -1);
  };

  const resizing = new ResizeObserver(draw);
  resizing.observe(floor);
  model.on("change:_history", draw);
  draw();
  return () => resizing.disconnect();
}

export default { render };

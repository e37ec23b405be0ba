// The machine table as a form. Edits stay here until the user applies them.
// Names come from the user's file, so they are only ever set as text or as attributes.

const ROWS_SHOWN = 200; // A plant can have thousands of machines. The search finds the others.
const ROLES = ["", "shared", "outside", "fixed"];

function columnsFor(unit) {
  const available = unit ? `${unit[0].toUpperCase()}${unit.slice(1)}` : "Hours";
  return [
    { key: "type", title: "Type" },
    { key: "count", title: "Count", number: { min: 1, step: 1 } },
    { key: "capacity", title: `${available} available`, number: { min: 0, step: "any" } },
    { key: "price", title: "Price", number: { min: 0, step: "any" } },
    { key: "role", title: "Role" },
    { key: "x", title: "x", number: { step: "any" }, isOwn: true },
    { key: "y", title: "y", number: { step: "any" }, isOwn: true },
  ];
}

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function control(column, label, value, onEdit) {
  let node;
  if (column.key === "role") {
    const options = ROLES.map((role) => element("option", { value: role }, role || "–"));
    node = element("select", {}, ...options);
  } else {
    node = element("input", column.number ? { type: "number", ...column.number } : {});
  }
  node.className = `cellkit-${column.key}`;
  node.setAttribute("aria-label", `${column.title} of ${label}`);
  node.value = value ?? "";
  node.oninput = () => {
    const text = node.value.trim();
    if (text === "") onEdit(null);
    else onEdit(column.number ? Number(text) : text);
  };
  return node;
}

class Grid {
  constructor(model) {
    this.model = model;
    this.edits = new Map(); // for each machine, its changed values by column
    this.search = element("input", { type: "search", placeholder: "Find machines" });
    this.search.setAttribute("aria-label", "Find machines");
    this.count = element("span");
    this.head = element("thead");
    this.body = element("tbody");
    this.apply = element("button", { className: "jupyter-button mod-primary" }, "Apply changes");
    this.discard = element("button", { className: "jupyter-button", type: "button" }, "Discard");
    const table = element("table", {}, this.head, this.body);
    this.form = element(
      "form",
      { className: "cellkit-grid" },
      element("div", { className: "cellkit-bar" }, this.search, this.count),
      element("div", { className: "cellkit-scroll" }, table),
      element("div", { className: "cellkit-bar" }, this.apply, this.discard),
    );
    this.search.oninput = () => this.draw();
    this.discard.onclick = () => this.reset();
    this.form.onsubmit = (event) => {
      event.preventDefault();
      model.send({ rows: this.rows().map((row) => ({ ...row, count: row.count ?? 1 })) });
    };
  }

  rows() {
    return this.model.get("rows").map((row) => ({ ...row, ...this.edits.get(row.machine) }));
  }

  matches() {
    const sought = this.search.value.trim().toLowerCase();
    const has = (name) => (name ?? "").toLowerCase().includes(sought);
    return this.rows().filter((row) => has(row.machine) || has(row.type));
  }

  edit(machine, key, value) {
    this.edits.set(machine, { ...this.edits.get(machine), [key]: value });
  }

  reset() {
    this.edits.clear();
    this.draw();
  }

  markEdits() {
    const isEdited = this.edits.size > 0;
    this.apply.disabled = !isEdited;
    this.discard.disabled = !isEdited;
    this.form.classList.toggle("cellkit-unsaved", isEdited);
    if (isEdited === this.model.get("is_edited")) return;
    this.model.set("is_edited", isEdited);
    this.model.save_changes();
  }

  draw() {
    const unit = this.model.get("time_unit");
    this.columns = columnsFor(unit);
    this.facts = [{ key: "visits", title: "Parts that visit" }];
    if (this.model.get("rows").some((row) => row.load !== null)) {
      this.facts.push({ key: "load", title: unit ? `Load in ${unit}` : "Load" });
    }
    const titles = ["Machine", ...[...this.facts, ...this.columns].map((each) => each.title)];
    const header = element("tr", {}, ...titles.map((title) => element("th", {}, title)));
    this.head.replaceChildren(header, this.rowForAll(this.matches()));
    this.drawBody(this.matches());
  }

  drawBody(rows) {
    this.body.replaceChildren(...rows.slice(0, ROWS_SHOWN).map((row) => this.rowFor(row)));
    const total = this.model.get("rows").length;
    const shown = Math.min(rows.length, ROWS_SHOWN);
    this.count.textContent = shown < total ? `Showing ${shown} of ${total} machines.` : "";
    this.markEdits();
  }

  // What is typed in this row goes to every machine that the search has found.
  rowForAll(rows) {
    const names = new Set(rows.map((row) => row.machine));
    const cells = this.columns.map((column) => {
      if (column.isOwn) return element("td");
      const fill = (value) => {
        for (const name of names) this.edit(name, column.key, value);
        this.drawBody(this.rows().filter((row) => names.has(row.machine)));
      };
      return element("td", {}, control(column, "all these machines", null, fill));
    });
    const title = element("td", { colSpan: 1 + this.facts.length }, `Fill in all ${names.size}:`);
    return element("tr", { className: "cellkit-all" }, title, ...cells);
  }

  rowFor(row) {
    const facts = this.facts.map((fact) => element("td", {}, row[fact.key] ?? ""));
    const cells = this.columns.map((column) => {
      const node = control(column, row.machine, row[column.key], (value) => {
        this.edit(row.machine, column.key, value);
        this.markEdits();
      });
      if (column.key === "role" && row.found) node.options[1].textContent = "shared, as advised";
      return element("td", {}, node);
    });
    const name = element("th", { scope: "row", title: row.machine }, row.machine);
    return element("tr", {}, name, ...facts, ...cells);
  }
}

function render({ model, el }) {
  const grid = new Grid(model);
  model.on("change:rows change:time_unit", () => grid.draw());
  model.on("change:edition", () => {
    grid.search.value = "";
    grid.reset();
  });
  grid.draw();
  el.append(grid.form);
}

export default { render };

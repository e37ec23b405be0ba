// Announces the chosen file, and sends each piece that Python asks for.
const SILENCE = 30_000; // milliseconds

function render({ model, el }) {
  el.className += " cellkit-upload";
  el.innerHTML = `<input type="file" hidden><button class="jupyter-button"></button>
    <progress hidden></progress><span role="status"></span>`;
  const [input, button, bar, status] = el.children;
  let file;
  let id;
  let timer;

  function dress() {
    button.textContent = model.get("label");
  }

  function tell(text, share) {
    clearTimeout(timer);
    status.textContent = text;
    bar.hidden = share === undefined;
    if (bar.hidden) return;
    bar.value = share;
    timer = setTimeout(tell, SILENCE, "No answer yet: cellkit is busy, or has been stopped.");
  }

  async function answer(asked) {
    if (asked.id !== id) return;
    if (asked.start === undefined) return tell("");
    const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
    tell(`${megabytes(asked.start)} of ${megabytes(file.size)} MB`, asked.start / file.size);
    try {
      const piece = await file.slice(asked.start, asked.end).arrayBuffer();
      model.send({ id: asked.id }, undefined, [piece]);
    } catch {
      tell("The file cannot be read, or has just changed. Close it, and upload it again.");
    }
  }

  button.onclick = () => input.click();
  input.onchange = () => {
    file = input.files[0];
    id = Math.random();
    input.value = ""; // or choosing the same file again would do nothing
    if (!file) return;
    const most = model.get("most_bytes");
    if (file.size > most) {
      return tell(`${file.name} is past the limit of ${most / 1e6} MB. Export fewer columns.`);
    }
    tell("", 0);
    model.send({ id, name: file.name, size: file.size });
  };
  dress();
  model.on("change:label", dress);
  model.on("msg:custom", answer);
  return () => model.off("msg:custom", answer);
}

export default { render };

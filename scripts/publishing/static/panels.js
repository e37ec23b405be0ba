// Plays the panels that panels.py recorded. Each setting of the sliders has a frame.

for (const panel of document.querySelectorAll("[data-recording]")) {
  const { frames, pieces, labels } = JSON.parse(panel.dataset.recording);
  const sliders = [...panel.querySelectorAll("label > input")];
  const view = panel.querySelector("[data-view]");

  const show = () => {
    sliders.forEach((slider, position) => {
      slider.ariaValueText = labels[position][slider.value];
      slider.nextElementSibling.textContent = slider.ariaValueText;
    });
    const frame = frames[sliders.map((slider) => slider.value).join(",")];
    view.innerHTML = frame.map((piece) => pieces[piece]).join("");
  };

  panel.addEventListener("input", show);
  show();
}

// A button that hides or shows the code of a lesson. The choice holds for the other lessons too.

const actions = document.querySelector(".lesson-note .actions");
if (actions) {
  const STORED_AS = "cellkit code";
  const button = document.createElement("button");

  const setHidden = (hidden) => {
    document.body.classList.toggle("code-hidden", hidden);
    button.textContent = hidden ? "Show the code" : "Hide the code";
    localStorage.setItem(STORED_AS, hidden ? "hidden" : "shown");
  };

  button.addEventListener("click", () => setHidden(!document.body.matches(".code-hidden")));
  actions.prepend(button);
  setHidden(localStorage.getItem(STORED_AS) === "hidden");
}

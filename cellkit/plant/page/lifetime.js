// The life of the page's kernel: ask before work is lost, end it with the page, notice its death.

const CHECK_EVERY = 3000; // milliseconds

function kernelId() {
  return JSON.parse(document.getElementById("jupyter-config-data")?.text ?? "{}").kernelId;
}

// The server refuses a request to end the kernel unless it repeats this cookie.
function forgeryToken() {
  if (!/\b_xsrf=/.test(document.cookie)) {
    // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API cannot finish in time
    document.cookie = `_xsrf=${crypto.randomUUID().replaceAll("-", "")}; SameSite=Strict`;
  }
  return document.cookie.match(/\b_xsrf=([^;]*)/)[1];
}

// Voila ends the kernel as soon as the browser asks whether to leave, even if the user then stays.
// This listener comes first and keeps Voila's from running.
addEventListener("beforeunload", (event) => {
  event.stopImmediatePropagation();
  const isAlive = document.getElementById("stopped").hidden;
  if (isAlive && document.querySelector(".cellkit-unsaved")) event.preventDefault();
});

addEventListener("pagehide", () => {
  const form = new FormData();
  form.append("_xsrf", forgeryToken());
  navigator.sendBeacon(`/voila/api/shutdown/${kernelId()}`, form);
});

async function checkKernel() {
  if (!kernelId()) return;
  const answer = await fetch(`/api/kernels/${kernelId()}`).catch(() => null);
  document.getElementById("stopped").hidden = Boolean(answer?.ok);
}

forgeryToken();
setInterval(checkKernel, CHECK_EVERY);

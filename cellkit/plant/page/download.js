// Saves each file that Python sends: once, however many views the panel has.
function initialize({ model }) {
  model.on("msg:custom", ({ name }, pieces) => {
    const href = URL.createObjectURL(new Blob(pieces, { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(URL.revokeObjectURL, 60_000, href);
  });
}

export default { initialize, render() {} };

// Draws the interactive figures. Their states were all computed by the notebooks.
async function drawFigure(box) {
  const spec = JSON.parse(box.dataset.spec);
  if (box.clientWidth < 620) spec.vconcat[1].columns = 1;
  await vegaEmbed(box, spec);
  const picture = box.closest(".cell_output").querySelector("img");
  box.setAttribute("role", "figure");
  box.setAttribute("aria-label", picture.alt);
  picture.remove();
}

// From disk, a browser shows a notebook as text and will not fetch it. It will run a script, though.
function downloadFromDisk(event) {
  event.preventDefault();
  const script = document.createElement("script");
  script.src = `${event.currentTarget.href}.js`;
  document.head.append(script);
}

function saveNotebook(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  link.download = name;
  link.click();
}

document.addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll(".interactive").forEach(drawFigure);
  if (location.protocol === "file:") {
    document.querySelector('a[download$=".ipynb"]')?.addEventListener("click", downloadFromDisk);
  }
});

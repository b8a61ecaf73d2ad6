// Replaces the page by a JSON account of how the browser laid it out.
const faults = [];
const figures = [...document.querySelectorAll("figure > svg")];
for (const svg of figures) {
  const title = svg.getAttribute("aria-label");
  const frame = svg.getBoundingClientRect();
  if (frame.width < 200 || frame.height < 40) faults.push(`${title}: not drawn`);
  const labels = [...svg.querySelectorAll("text")].map((text) => ({
    words: text.textContent,
    box: text.getBoundingClientRect(),
    // The box of a slanted label is much larger than its ink.
    slanted: Math.abs(text.getCTM().a * text.getCTM().b) > 0.01,
  }));
  labels.forEach(({ words, box, slanted }, index) => {
    if (box.left < frame.left - 1 || box.right > frame.right + 1 ||
        box.top < frame.top - 1 || box.bottom > frame.bottom + 1) {
      faults.push(`${title}: '${words}' is cut off`);
    }
    for (const other of labels.slice(0, index)) {
      const width = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
      const height = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
      if (!slanted && !other.slanted && width > 3 && height > 3) {
        faults.push(`${title}: '${words}' covers '${other.words}'`);
      }
    }
  });
}
const account = JSON.stringify({
  faults,
  figures: figures.length,
  text: document.body.textContent,
  scripts: document.scripts.length - 1,
});
document.body.replaceChildren(Object.assign(document.createElement("pre"), { textContent: account }));

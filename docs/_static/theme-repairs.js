// Mends what the theme gets wrong for formulas, and for readers with a phone, a keyboard or a screen reader.

// The theme takes the focus from a toggle once it is pressed, which strands a reader on a keyboard.
document.querySelectorAll(".primary-toggle, .secondary-toggle").forEach((toggle) => (toggle.blur = () => {}));

// A link to a section loads no page, so a phone's drawer would stay over the text.
document.querySelectorAll("#pst-primary-sidebar-modal, #pst-secondary-sidebar-modal").forEach((drawer) => {
  drawer.addEventListener("click", (event) => event.target.closest("a[href^='#']") && drawer.close());
});

// These show words that their labels lack, so a voice could not ask for them by what it sees.
document.querySelectorAll(".search-button-field, details.hide > summary").forEach((control) => {
  control.removeAttribute("aria-label");
});

// pandas leaves the corner of a table blank, and the sidebar lies in no landmark.
document.querySelectorAll(".dataframe th:empty").forEach((corner) => (corner.role = "cell"));
document.querySelectorAll(".bd-sidebar-primary").forEach((sidebar) => {
  Object.assign(sidebar, { role: "region", ariaLabel: "Contents" });
});

// A browser may break the line between a formula or a button and the punctuation that follows it.
document.querySelectorAll("span.math, strong:has(> button)").forEach((piece) => {
  const after = piece.nextSibling;
  const marks = after?.nodeValue?.match(/^[.,:;?)]+/)?.[0];
  if (!marks) return;
  after.nodeValue = after.nodeValue.slice(marks.length);
  const together = Object.assign(document.createElement("span"), { className: "unbroken" });
  piece.replaceWith(together);
  together.append(piece, marks);
});

// A formula that is cut off can pass for a whole one, so one that is a little too wide shrinks.
const fitting = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const formula = target.querySelector("mjx-math");
    if (!formula?.offsetWidth) continue;
    formula.style.fontSize = "";
    const room = (0.97 * target.clientWidth) / formula.offsetWidth;
    if (room < 1) formula.style.fontSize = `${100 * Math.max(room, 0.7)}%`;
  }
});
window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  document.querySelectorAll("div.math").forEach((display) => fitting.observe(display));
});

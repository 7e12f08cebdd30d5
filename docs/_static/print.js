// Paper is white, whatever the theme, and a folded proof cannot be opened on it.
// Solutions stay as the reader left them, so that a class can be given the exercises alone.

let restore = () => {};

window.addEventListener("beforeprint", () => {
  restore();
  const { dataset } = document.documentElement;
  const { theme } = dataset;
  const proofs = document.querySelectorAll("details.proof:not([open])");
  dataset.theme = "light";
  proofs.forEach((proof) => (proof.open = true));
  restore = () => {
    dataset.theme = theme;
    proofs.forEach((proof) => (proof.open = false));
    restore = () => {};
  };
});
window.addEventListener("afterprint", () => restore());

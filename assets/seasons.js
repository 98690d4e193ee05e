// The Seasons page: following a transfer gate, and jumping to a folded form.
document.addEventListener("click", ({ target }) => {
  const gate = target.closest("[data-gate]");
  if (gate) window.wearline.setQuery("gate", gate.dataset.gate);
  const fold = document.getElementById(target.closest("[data-unfold]")?.dataset.unfold);
  if (fold) {
    fold.open = true;
    fold.scrollIntoView();
    fold.querySelector("summary").focus();
  }
});

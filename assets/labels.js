// Dash's sliders, dropdowns and uploads take no accessible name, so each gets its field's.
(function () {
  const NAMELESS = ["[role=slider]", ".dash-range-slider-input", ".dash-dropdown-focus-target", "input[type=file]"]
    .map((selector) => `${selector}:not([aria-label])`)
    .join();
  let planned = false;

  function name() {
    planned = false;
    for (const control of document.querySelectorAll(NAMELESS)) {
      const field = control.closest("[role=group][aria-label]")?.getAttribute("aria-label");
      control.setAttribute("aria-label", field ?? (control.type === "file" ? "Choose files" : "Value"));
      // The dropdown hides from screen readers the very element that takes the focus.
      control.removeAttribute("aria-hidden");
    }
    // With several choices, this would name the button by their count alone.
    for (const button of document.querySelectorAll(".dash-dropdown[aria-labelledby*=count]")) {
      button.removeAttribute("aria-labelledby");
    }
  }

  new MutationObserver(() => {
    if (!planned) setTimeout(name, 100);
    planned = true;
  }).observe(document.documentElement, { subtree: true, childList: true });
})();

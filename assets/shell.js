// Navigation without a reload, and the light or dark theme.
(function () {
  window.wearline = {
    go(href) {
      window.history.pushState({}, "", href);
      window.dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
    },

    // Put a control's value in the URL; an empty one is taken out.
    setQuery(key, value) {
      const url = new URL(window.location.href);
      if ((url.searchParams.get(key) ?? "") === String(value ?? "")) return;
      if (value) url.searchParams.set(key, value);
      else url.searchParams.delete(key);
      window.wearline.go(url);
    },
  };

  const root = document.documentElement;
  const prefersDark = window.matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.bsTheme = localStorage.getItem("theme") ?? (prefersDark ? "dark" : "light");

  document.addEventListener("change", ({ target }) => {
    if (target.id.startsWith("query-")) window.wearline.setQuery(target.id.slice(6), target.value);
  });

  document.addEventListener("click", (event) => {
    if (event.target.closest("#theme-switch")) {
      root.dataset.bsTheme = root.dataset.bsTheme === "dark" ? "light" : "dark";
      localStorage.setItem("theme", root.dataset.bsTheme);
    } else if (event.target.closest("#as-of-reset")) {
      window.wearline.setQuery("as_of", "");
    }
  });
})();

// Navigation without a reload, and the light or dark theme.
(function () {
  window.wearline = {
    go(href) {
      window.history.pushState({}, "", href);
      window.dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
    },

    // For a click on a link. Returns false where it asks for a new tab or window.
    follow(event) {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return false;
      event.preventDefault();
      window.wearline.go(event.currentTarget.href);
      return true;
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

  // The server would refuse a larger upload, and Dash would show nothing.
  function refuseTooLarge(event) {
    const files = [...((event.dataTransfer ?? event.target).files ?? [])];
    const most = Number(document.querySelector(".frame")?.dataset.mostUpload ?? Infinity);
    if (files.reduce((bytes, file) => bytes + file.size, 0) <= most) return;
    event.preventDefault();
    event.stopPropagation();
    window.dash_clientside.set_props("message", {
      header: "That did not work",
      children: `One upload takes up to ${most / 1e6} MB. Send fewer files at a time, compress ` +
        "them with gzip, or use the wearline import command.",
      icon: "danger",
      duration: null,
      is_open: true,
    });
  }
  for (const type of ["change", "drop"]) document.addEventListener(type, refuseTooLarge, true);

  document.addEventListener("click", (event) => {
    if (event.target.closest("#theme-switch")) {
      root.dataset.bsTheme = root.dataset.bsTheme === "dark" ? "light" : "dark";
      localStorage.setItem("theme", root.dataset.bsTheme);
    } else if (event.target.closest("#as-of-reset")) {
      window.wearline.setQuery("as_of", "");
    }
  });
})();

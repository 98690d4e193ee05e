// Refuses an oversized drop at once, before the browser spends a minute encoding it.
(function () {
  const MOST_MEGABYTES = 100; // UPLOAD_BYTES in data/reader/limits.py

  function check(event, files) {
    const size = [...(files ?? [])].reduce((sum, file) => sum + file.size, 0);
    if (size <= MOST_MEGABYTES * 1e6) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (event.type === "change") event.target.value = "";
    window.dash_clientside.set_props("message", {
      header: "That did not work",
      children: `A page takes up to ${MOST_MEGABYTES} MB at a time. Compress the file with zip or gzip, or use the command line.`,
      icon: "danger",
      duration: null,
      is_open: true,
    });
  }

  window.addEventListener("change", (event) => check(event, event.target.files), true);
  window.addEventListener("drop", (event) => check(event, event.dataTransfer?.files), true);
})();

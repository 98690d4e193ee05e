// Cells of components/table.py. A cell is text, or [text, value, href, tone, bar].
(function () {
  const parts = (cell) => (Array.isArray(cell) ? cell : [cell ?? ""]);
  const sortKey = (cell) => parts(cell)[1] ?? parts(cell)[0];
  const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

  const functions = (window.dashAgGridFunctions ??= {});
  functions.cellText = (cell) => parts(cell)[0];
  functions.compareCells = (first, second) => {
    const [a, b] = [sortKey(first), sortKey(second)];
    if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
    return typeof a === "number" ? a - b : collator.compare(a, b);
  };

  (window.dashAgGridComponentFunctions ??= {}).Cell = function (props) {
    const [text, , href, tone, bar] = parts(props.value);
    const attributes = { title: text, className: tone ? `tone tone-${tone}` : "" };
    if (bar != null) {
      attributes.className += " with-bar";
      attributes.style = { "--share": `${100 * Math.min(Math.max(bar, 0), 1)}%` };
    }
    if (href) Object.assign(attributes, { href, onClick: window.wearline.follow, tabIndex: -1 });
    return React.createElement(href ? "a" : "span", attributes, text);
  };

  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches(".ag-cell")) {
      event.target.querySelector("a")?.click();
    }
  });

  // A spreadsheet would run text that starts like a formula, so it gets an apostrophe.
  function exported({ value }) {
    const [shown, number] = parts(value);
    if (typeof number === "number" && /^[−\d.,e+-]+$/.test(shown)) return number;
    return /^\s*[=+\-@]|^[\t\r]/.test(shown) ? `'${shown}` : shown;
  }

  document.addEventListener("click", (event) => {
    const id = event.target.closest(".table-export")?.dataset.table;
    if (!id) return;
    window.dash_ag_grid.getApi(id).exportDataAsCsv({
      fileName: `${id}.csv`,
      processCellCallback: exported,
      processHeaderCallback: ({ column }) => exported({ value: column.getColDef().headerName }),
    });
  });
})();

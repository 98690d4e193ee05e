// The span of a zoomed Health chart, in seconds since 1970 UTC; null for the whole record.
window.healthSpan = function (relayout, _recent, _all, end) {
  const { no_update, callback_context } = window.dash_clientside;
  const trigger = callback_context.triggered_id ?? "";
  if (trigger.endsWith("recent")) return [end - 30 * 86400, end];
  if (trigger.endsWith("all") || relayout?.["xaxis.autorange"]) return null;
  const seconds = (text) => {
    const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = text.split(/[- :T]/);
    return Date.UTC(year, month - 1, day, hour, minute, second) / 1000;
  };
  const ends = relayout?.["xaxis.range"] ?? [0, 1].map((n) => relayout?.[`xaxis.range[${n}]`]);
  if (ends.every((text) => text === undefined)) return no_update;
  // Dragging one end of the axis reports only that end.
  const drawn = document.querySelector(`#${trigger} .js-plotly-plot`).layout.xaxis.range;
  return ends.map((text, n) => seconds(String(text ?? drawn[n])));
};

// Writes the scores straight into the page. Each Dash output or callback wakes every component,
// and a dozen of them would take longer than redrawing the timeline does.
new MutationObserver((changes) => {
  for (const [key, text] of Object.entries(JSON.parse(changes.at(-1).target.dataset.healthTexts))) {
    const element = document.getElementById(`health-score-${key}`);
    if (element?.tagName === "IMG") element.src = text;
    else if (element) element.firstChild.nodeValue = text;
  }
}).observe(document.documentElement, { subtree: true, attributeFilter: ["data-health-texts"] });

// The Stations table: number formats, the filter box, and the rows to download.
(() => {
  const dash = (window.dash_clientside ??= {});
  const grid = () => window.dash_ag_grid.getApiAsync("table");
  const isBuilt = () => Boolean(document.querySelector("#stations-view .grid"));
  const format = (options) => {
    const formatter = new Intl.NumberFormat("en", options);
    return (value) => (value == null ? "" : formatter.format(value));
  };
  const whole = format({ maximumFractionDigits: 0 });
  const threeDigits = format({ minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

  Object.assign((window.dashAgGridFunctions ??= {}), {
    whole,
    tenths: format({ minimumFractionDigits: 1, maximumFractionDigits: 1 }),
    level: (value) => (Math.abs(value) >= 100 ? whole : threeDigits)(value),
    shape: format({ minimumFractionDigits: 3, maximumFractionDigits: 3, signDisplay: "negative" }),
  });

  dash.table = {
    filter(text) {
      if (!isBuilt()) return;
      grid().then((api) => api.setGridOption("quickFilterText", text));
    },
    follow(station) {
      if (!isBuilt()) return;
      grid().then((api) =>
        api.forEachNode((node) => node.setSelected(node.data.station === station)),
      );
    },
    // Which of the tab's parts and tools are hidden. The sites' levels are asked for only in view.
    showPart(kind, fit, sites, tab) {
      const ofSites = kind === "Sites";
      const wanted = ofSites && tab === "stations" ? { fit: fit ?? null, sites } : dash.no_update;
      return [!ofSites, !ofSites, ofSites, ofSites, wanted];
    },
    async shownRows() {
      const rows = [];
      (await grid()).forEachNodeAfterFilterAndSort((node) => rows.push(Number(node.data.row)));
      return rows;
    },
  };
})();

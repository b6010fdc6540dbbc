// The overview: every series in one table that can be searched and sorted.

// Kept while an index is shown, so that going back finds the table as it was left.
const listing = { search: "", sortedBy: null, direction: 1 };

const indexName = (index) => index.name || index.index_id;
const isStopped = (index) => ["failed", "held"].includes(index.status);

function indexCell({ index, seriesNo, series }) {
  const status = index.status !== "published" && badge(index.status);
  const what = series.currency ? seriesName(series) : "nothing published";
  const label = named([indexName(index), status], `${index.index_id} · ${what}`);
  return el("a", { href: indexLink(index, seriesNo) }, label);
}

const figureColumn = (title, field, format, style = ".number.wide") => ({
  title, style, key: (row) => row.series[field], cell: (row) => format(row.series[field], row.index),
});

const OVERVIEW_COLUMNS = [
  { title: "Index", key: (row) => indexName(row.index).toLowerCase(), cell: indexCell },
  {
    title: "History", style: ".history.wide", key: (row) => row.series.first_date,
    cell: ({ series }) =>
      series.sparkline && [sparkline(series.sparkline), el("span.aside", `since ${series.first_date.slice(0, 4)}`)],
  },
  {
    title: "Level", style: ".number", key: (row) => row.series.last_level,
    cell: ({ index, series }) => named(number(series.last_level, levelPlaces(index)), day(series.last_date)),
  },
  figureColumn("Year to date", "year_to_date", change, ".number"),
  figureColumn("Return a year", "annual_return", change),
  figureColumn("Volatility", "volatility", (value) => percent(value)),
  figureColumn("Deepest drawdown", "max_drawdown", (value) => percent(value)),
  {
    title: "Findings", style: ".number.wide", key: (row) => row.index.findings,
    cell: (row) => number(row.index.findings),
  },
];

function listed(rows) {
  const found = rows.filter((row) => matches(listing.search, row.text));
  const key = listing.sortedBy?.key;
  if (!key) return found;
  // Blanks come last in either direction.
  return found.sort((one, other) => {
    const [a, b] = [key(one), key(other)];
    return (a == null) - (b == null) || listing.direction * ((a > b) - (a < b));
  });
}

function seriesTable(rows) {
  const results = el("div");
  function sortBy(column) {
    const isNumber = column.style?.includes("number");
    listing.direction = listing.sortedBy === column ? -listing.direction : isNumber ? -1 : 1;
    listing.sortedBy = column;
    draw();
    results.querySelector("th[aria-sort] button").focus();
  }
  function draw() {
    const columns = OVERVIEW_COLUMNS.map((column) => ({
      ...column,
      title: el("button", { onclick: () => sortBy(column) }, column.title),
      heading: column === listing.sortedBy ? { "aria-sort": listing.direction > 0 ? "ascending" : "descending" } : {},
    }));
    const found = listed(rows);
    fill(results, found.length ? table(columns, found, 50) : note("No series matches."));
  }
  const search = el("input", {
    type: "search", value: listing.search, "aria-label": "Search",
    placeholder: "Search by name, id, currency or status",
    oninput: (event) => {
      listing.search = event.target.value;
      draw();
    },
  });
  draw();
  return [search, results];
}

function overviewPage({ indices, findings }) {
  const rows = indices.flatMap((index) =>
    (index.series.length ? index.series : [{}]).map((series, seriesNo) => {
      const text = [index.index_id, index.name, index.status, series.return_type, series.currency].join(" ");
      return { index, series, seriesNo, text };
    }),
  );
  const lastDay = indices.map((index) => index.last_date).filter(Boolean).sort().at(-1);
  const seriesCount = rows.filter((row) => row.series.currency).length;
  const simulated = indices.filter((index) => index.is_simulated).length;
  const stopped = indices.filter(isStopped).length;
  const indexCount = (count) => counted(count, "index", "indices");
  return [
    el("h1", "Index report"),
    el("p.lede", `${indexCount(indices.length)} in ${number(seriesCount)} series`, lastDay && `, to ${day(lastDay)}`),
    simulated > 0 &&
      simulatedNotice(
        simulated === indices.length
          ? "These levels come from an invented market, and say nothing about any real one."
          : `An invented market lies behind ${indexCount(simulated)} here. Their pages say so.`,
      ),
    stopped > 0 && notice(`${indexCount(stopped)} failed or held`, "Each stays at its last good day.", ".stopped"),
    section("series", "All series", "index_performance", seriesTable(rows)),
    findings.length > 0 && section("findings", "Findings about the data", "index_findings", findingsTable(findings)),
  ];
}

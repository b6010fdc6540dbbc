// The page of one index.

function statusNotice(index, findings) {
  const standing = index.last_date ? `It stays at ${day(index.last_date)}.` : "Nothing has been published.";
  const texts = {
    failed: `The latest run failed a check or lacked data. ${standing}`,
    held: `The latest run would change published levels. ${standing}`,
    restated: "The latest run changed published levels. The restatements are listed below.",
    ahead: "It was already published beyond the latest run’s last day, and is unchanged.",
    withdrawn: `Its latest levels were taken back. ${standing}`,
    ended: "The index has ended, and gets no further levels.",
  };
  if (!texts[index.status]) return null;
  const error = findings.findLast((finding) => finding.severity === "error");
  const text = [texts[index.status], error && el("span.cause", error.message)];
  return notice(capital(index.status), text, isStopped(index) ? ".stopped" : "");
}

function restatementSection(index, rows) {
  const days = (row) => named(counted(row.days, "day"), `${day(row.first_date)} to ${day(row.last_date)}`);
  const columns = [
    { title: "Series", cell: (row) => named(seriesName(row), `run ${row.run_id}`) },
    { title: "Levels", cell: days },
    { title: "Largest change", style: ".number", cell: (row) => number(row.largest_change, levelPlaces(index)) },
    { title: "Reason", style: ".reason", cell: (row) => [badge(row.status), " ", row.reason] },
  ];
  const contents = rows.length ? table(columns, rows, 6) : note("No published level has changed.");
  return section("restatements", "Restatements", "index_restatements", contents);
}

function indexPage(index, detail, seriesNo, { benchmarks, indices }) {
  const series = index.series[seriesNo];
  const curves = detail.series[seriesNo];
  const about =
    series && ` · ${RETURN_TYPES[series.return_type]} in ${series.currency} since ${day(series.first_date)}`;
  const showSeries = (chosen) => location.replace(indexLink(index, chosen));
  const compared = series && compareLink([...benchmarks.slice(0, 1).map(benchmarkKey), seriesKey(index, series)]);
  const link = series && [" · ", el("a", { href: compared }, "Compare this series")];
  const findings = detail.findings.length ? findingsTable(detail.findings) : note("No warning and no error.");
  return [
    el(
      "div.title",
      el("div", el("h1", indexName(index)), el("p.lede", index.index_id, about, link)),
      index.series.length > 1 && choice("Series", index.series.map(seriesName), seriesNo, showSeries),
    ),
    index.is_simulated && simulatedNotice(),
    statusNotice(index, detail.findings),
    series && [
      keyFigures(index, series),
      levelSection(index, curves.levels),
      yearSection(index, series, curves.years),
      overlaySection(index, series, curves),
      curves.underlyings.length > 0 && underlyingSection(index, curves.underlyings, indices),
    ],
    detail.members.length > 0 && compositionSection(index, detail.members, curves?.overlay.length > 0),
    detail.rebalance.length > 0 && !index.follows_indices && rebalanceSection(index, detail.rebalance),
    // An underlying names its securities, so none is selected.
    detail.funnel.length > 0 && !index.has_underlying && funnelSection(detail.funnel),
    detail.limits.length > 0 && limitSection(detail.limits),
    section("findings", "Findings", "index_findings", findings),
    series && restatementSection(index, detail.restatements),
  ];
}

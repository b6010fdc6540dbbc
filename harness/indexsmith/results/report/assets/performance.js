// The parts of an index's page that belong to one series.

const SPANS = { "1 year": 1, "5 years": 5, All: Infinity };

function keyFigures(index, series) {
  const figures = [
    [`Level on ${day(series.last_date)}`, number(series.last_level, levelPlaces(index))],
    ["Year to date", change(series.year_to_date)],
    series.annual_return == null
      ? ["Since the start", change(series.period_return)]
      : ["Return a year", change(series.annual_return)],
    ["Volatility", percent(series.volatility)],
    ["Deepest drawdown", percent(series.max_drawdown)],
  ];
  // Turnover counts securities, so it would miss all that happens in and between underlying indices.
  if (!index.follows_indices) {
    figures.push(
      series.annual_turnover == null
        ? ["Turnover so far", percent(series.turnover)]
        : ["Turnover a year", percent(series.annual_turnover)],
    );
  }
  return el("dl.figures", figures.map(([label, value]) => el("div", el("dt", label), el("dd", [value]))));
}

const thinningNote = (curve, what) =>
  curve.is_thinned &&
  note(`${what} is thinned to its highs and lows, to keep this file small. A report on fewer indices has every day.`);

function levelSection(index, curve) {
  const shown = { span: 2, isLog: false };
  const drawn = () => levelChart(curve, levelPlaces(index), Object.values(SPANS)[shown.span], shown.isLog);
  const frame = el("div", drawn());
  const redraw = (changes) => {
    Object.assign(shown, changes);
    fill(frame, drawn());
  };
  const controls = el(
    "div.controls",
    choice("Period", Object.keys(SPANS), shown.span, (span) => redraw({ span })),
    choice("Scale", ["Linear", "Log"], 0, (scale) => redraw({ isLog: scale === 1 })),
  );
  const thinning = thinningNote(curve.drawdowns, "The drawdown");
  return section("levels", "Level and drawdown", "index_drawdowns", controls, frame, thinning);
}

function yearSection(index, series, years) {
  function partOfYear(row) {
    const from = row.first_date === series.first_date && `from ${day(row.first_date).slice(0, -5)}`;
    const to = row.last_date === series.last_date && `to ${day(row.last_date).slice(0, -5)}`;
    return [from, to].filter(Boolean).join(" ");
  }
  const columns = [
    { title: "Year", cell: (row) => [`${row.year} `, el("span.aside.inline", partOfYear(row))] },
    { title: "Return", style: ".number", cell: (row) => change(row.period_return) },
    { title: "Volatility", style: ".number", cell: (row) => percent(row.volatility) },
    !index.follows_indices && { title: "Turnover", style: ".number", cell: (row) => percent(row.turnover) },
  ].filter(Boolean);
  return section(
    "years", "Year by year", "index_performance",
    el("div.pair", yearChart(years), table(columns, years.toReversed(), 6)),
    note("Volatility is annualised from daily returns.", !index.follows_indices && " Turnover is one-way."),
  );
}

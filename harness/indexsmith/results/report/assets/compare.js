// The page that compares the series a reader picks.

const METHOD = [
  ["Days", "Only days on which every series shown has a level count. Nothing is carried over a gap. Each line starts " +
    "at 100 on the first of them."],
  ["Excess return", "The series’ return less the base’s, in percentage points: over the period, and as the difference " +
    "of their compound returns a year."],
  ["Tracking error", "The sample standard deviation of the differences in return from one common day to the next, " +
    "times √252. If the days are not those of a five-day week, their number a year replaces 252."],
  ["Beta", "The covariance of those returns with the base’s, divided by the variance of the base’s."],
  ["Overlap", "The sum over the members of the lesser of the two weights, each at its series’ last close. Under an " +
    "overlay the weights are the basket’s. A benchmark has none, nor has an index that follows other indices."],
  ["Benchmarks", "Closes in the security’s own currency, adjusted for splits, stock dividends and capital reductions. " +
    "They are price only: no dividend, rights issue or spin-off is added back."],
];

const compareLink = (keys, more = {}) =>
  `#${new URLSearchParams([["page", "compare"], ...keys.map((key) => ["pick", key]), ...Object.entries(more)])}`;

/** The picks as rows. One that shares no day with the base gets no figures, and does not shorten the others. */
function compare(picked, base, years) {
  const meeting = picked.filter((item) => commonDays([base.history, item.history]).length > 0);
  const dates = lastYears(commonDays(meeting.map((item) => item.history)), years);
  const rows = picked.map((item, position) => ({
    item,
    position,
    isBase: item === base,
    isApart: !meeting.includes(item),
    overlap: overlap(item.weights, base.weights),
    ...(meeting.includes(item) && dates.length > 1 && measure(item.history, base.history, dates)),
  }));
  return { dates, rows };
}

function comparisonNotices(rows, base, dates) {
  const currencies = [...new Set(rows.map((row) => row.item.currency))];
  const apart = rows.filter((row) => row.isApart).map((row) => row.item.name);
  const isTotalReturn = ({ item }) => item.series && item.series.return_type !== "PR";
  return [
    rows.some((row) => row.item.index?.is_simulated) && simulatedNotice(),
    currencies.length > 1 &&
      notice(
        "Currencies differ",
        `The series are in ${andList(currencies)}. Nothing is converted, so a gap may come from exchange rates.`,
      ),
    rows.some((row) => !row.item.index) && rows.some(isTotalReturn) &&
      notice("Dividends differ", "A benchmark is price only, while a total return series reinvests its dividends."),
    apart.length > 0 && notice("No common days", `The base, ${base.name}, shares no day with ${andList(apart)}.`),
    dates.length === 0 && notice("No common days", "There is no day on which all of these have a level. Remove one."),
    dates.length === 1 && notice("One common day", `These share only ${day(dates[0])}, and a return needs two days.`),
  ];
}

function comparisonTable(rows, base, { setBase, remove }) {
  const points = (value) => (value == null ? BLANK : `${number(100 * value, 2, "exceptZero")} pp`);
  const yearly = (whole, annual, format) => named(format(whole), annual != null && `${format(annual)} a year`);
  const figure = (title, cell) => ({ title, style: ".number", cell: (row) => [el("span.narrow", title), cell(row)] });
  const relative = (title, cell) => figure(title, (row) => (row.isBase ? BLANK : cell(row)));
  function seriesCell({ item, position }) {
    const label = named([item.name, item.index && isStopped(item.index) && badge(item.index.status)], item.about);
    const swatch = el("span.swatch", { style: `background: ${lineColour(position)}` }, String(position + 1));
    return el("div.keyed", swatch, el("div", label));
  }
  function overlapCell({ item, overlap }) {
    const isDated = overlap != null && item.series.last_date !== base.series.last_date;
    return named(weight(overlap), isDated && `on ${day(item.series.last_date)}`);
  }
  function actionsCell({ item, isBase }) {
    const button = (text, action, attributes) =>
      el("button", {
        "aria-label": `${text}: ${item.name}, ${item.about}`, "data-focus": `${text} ${item.key}`,
        onclick: () => action(item), ...attributes,
      }, text);
    return [button("Base", setBase, { "aria-pressed": isBase }), button("Remove", remove)];
  }
  const columns = [
    { title: "Series", cell: seriesCell },
    figure("Return", (row) => yearly(row.periodReturn, row.annualReturn, (value) => percent(value, 2, "exceptZero"))),
    relative("Excess return", (row) => yearly(row.excess, row.annualExcess, points)),
    relative("Tracking error", (row) => percent(row.trackingError, 2)),
    relative("Beta", (row) => number(row.beta, 2)),
    relative("Overlap", overlapCell),
    { title: "", style: ".actions", cell: actionsCell },
  ];
  return table(columns, rows, rows.length);
}

/** Without picks in the address: the first benchmark, and the lead series of the first indices. */
function firstPicks(items, keys) {
  if (keys.length) return [...new Set(keys)].map((key) => items.find((item) => item.key === key)).filter(Boolean);
  const leads = items.filter((item) => item.index && item.series === item.index.series[0]);
  return [...items.filter((item) => !item.index).slice(0, 1), ...leads].slice(0, 3);
}

async function comparePage(overview, asked) {
  const items = comparables(overview);
  const load = async (item) => item.history || Object.assign(item, await item.load());
  const picked = new Set(firstPicks(items, asked.getAll("pick")));
  await Promise.all([...picked].map(load));
  const spans = Object.keys(SPANS);
  let base = items.find((item) => item.key === asked.get("base"));
  let span = spans.includes(asked.get("period")) ? asked.get("period") : "All";
  let isLog = false;

  const [notices, period, frame, figures] = [el("div"), note(), el("div"), el("div", { id: "relative" })];
  const changing = (change) => async (value) => {
    await change(value);
    if (!frame.isConnected) return;
    const focus = document.activeElement.dataset.focus;
    draw(fill);
    [...document.querySelectorAll("[data-focus]")].find((node) => node.dataset.focus === focus)?.focus();
    // The address holds the comparison, so that it can be kept or sent.
    const keys = [...picked].map((item) => item.key);
    history.replaceState(null, "", compareLink(keys, base ? { base: base.key, period: span } : {}));
    showDisclaimer(shown());
  };
  const actions = { setBase: changing((item) => (base = item)), remove: changing((item) => picked.delete(item)) };
  const add = changing((item) => load(item).then(() => picked.add(item)));
  const finder = picker(items, (item) => picked.has(item), add);
  const shown = () => [...new Set([...picked].map((item) => item.index).filter(Boolean))];

  function draw(put) {
    if (!picked.has(base)) [base] = picked;
    const { dates, rows } = base ? compare([...picked], base, SPANS[span]) : { dates: [], rows: [] };
    const lines = rows.filter((row) => row.rebased);
    put(notices, base && comparisonNotices(rows, base, dates));
    const during = `${counted(dates.length, "common day")}, from ${day(dates[0])} to ${day(dates.at(-1))}.`;
    put(period, lines.length > 0 && during, rows.length < 2 && " Add a series below to compare.");
    put(frame, lines.length > 0 && rebasedChart(dates, lines, isLog));
    put(figures, base && comparisonTable(rows, base, actions));
    finder.refresh();
  }
  draw(setChildren);

  const controls = el(
    "div.controls",
    choice("Period", spans, spans.indexOf(span), changing((chosen) => (span = spans[chosen]))),
    choice("Scale", ["Linear", "Log"], 0, changing((scale) => (isLog = scale === 1))),
  );
  const method = el("dl.method", METHOD.map(([term, text]) => el("div", el("dt", term), el("dd", text))));
  const nodes = [
    el("h1", "Compare"),
    el("p.lede", "Series and benchmarks on one chart, measured against the one you choose as the base."),
    notices,
    section("rebased", "Rebased to 100", "", controls, period, frame, figures),
    section("picker", "Add a series", "", finder),
    section("method", "Method", "", method),
  ];
  return { nodes, title: "Compare", indices: shown() };
}

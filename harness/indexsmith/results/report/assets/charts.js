// Plotly reads its labels as a kind of HTML, so it is given only numbers, dates and our own words.

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const DAY_MS = 86_400_000;

function datesOf(curve) {
  let days = 0;
  return curve.gaps.map((gap) => new Date((days += gap) * DAY_MS).toISOString().slice(0, 10));
}

/** A whole curve as a Map from day to level. */
function historyOf(curve) {
  let units = 0;
  const levels = curve.level ?? curve.steps.map((step) => (units += step) / curve.scale);
  return new Map(datesOf(curve).map((date, n) => [date, levels[n]]));
}

const axis = (options) => ({
  gridcolor: colour("faint"), zeroline: false, fixedrange: true, ticklabelstandoff: 5, ...options,
});
const dateAxis = () => axis({ type: "date", showgrid: false, fixedrange: false, hoverformat: "%-d %b %Y" });

/** A chart that is drawn once it is on the page, where it can know its width. */
function chart(style, label, traces, layout) {
  const node = el(`div.chart.${style}`, { role: "img", "aria-label": label });
  const shared = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: colour("muted") },
    margin: { l: 50, r: 4, t: 8, b: 28 },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    hovermode: "x unified",
    hoverlabel: { bgcolor: "white", bordercolor: colour("rule"), font: { color: colour("ink") } },
    showlegend: false,
    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  const config = { displayModeBar: false, responsive: true, showTips: false };
  node.draw = () => Plotly.newPlot(node, traces, { ...shared, ...layout }, config);
  return node;
}

const line = (name, x, y, tone, format, extra) => ({
  name, x, y, mode: x.length > 1 ? "lines" : "markers", yhoverformat: format,
  line: { color: colour(tone), width: 1.5 }, ...extra,
});

/** Level above drawdown, on one time axis, over the last so many years. */
function levelChart(curve, places, years, isLog) {
  const levels = historyOf(curve);
  const [dates, lows] = [lastYears([...levels.keys()], years), datesOf(curve.drawdowns)];
  const start = lows.findIndex((date) => date >= dates[0]);
  const shaded = { yaxis: "y2", fill: "tozeroy", fillcolor: colour("loss-tint") };
  const traces = [
    line("Level", dates, dates.map((date) => levels.get(date)), "accent", `,.${places}f`),
    line("Drawdown", lows.slice(start), curve.drawdowns.drawdown.slice(start), "loss", ".2%", shaded),
  ];
  traces[1].line.width = 1;
  return chart("tall", "Level and drawdown", traces, {
    hoversubplots: "axis",
    xaxis: { ...dateAxis(), anchor: "y2" },
    yaxis: axis({ domain: [0.3, 1], type: isLog ? "log" : "linear", tickformat: ",~r", automargin: true }),
    yaxis2: axis({ domain: [0, 0.23], tickformat: "~%", nticks: 4 }),
  });
}

const LINE_COLOURS = ["#16606b", "#c2571a", "#6b4fa3", "#4d7c1f", "#b0336b", "#2b6cc4", "#8a6d0b", "#4a5459"];
const LINE_DASHES = ["solid", "dot", "dash"];
const lineColour = (position) => LINE_COLOURS[position % LINE_COLOURS.length];

/** The lines go by the numbers of their rows in the table below, which has the names. */
function rebasedChart(dates, rows, isLog) {
  const traces = rows.map(({ position, rebased, isBase }) => ({
    name: `No. ${position + 1}${isBase ? " (base)" : ""}`, x: dates, y: rebased, mode: "lines", yhoverformat: ",.2f",
    line: {
      color: lineColour(position),
      width: isBase ? 2.25 : 1.25,
      dash: LINE_DASHES[Math.floor(position / LINE_COLOURS.length) % LINE_DASHES.length],
    },
  }));
  return chart("tall", "The series, rebased to 100", traces, {
    xaxis: dateAxis(),
    yaxis: axis({ type: isLog ? "log" : "linear", tickformat: ",~r", automargin: true }),
  });
}

function yearChart(years) {
  const returns = years.map((year) => year.period_return);
  const trace = {
    type: "bar", name: "Return", x: years.map((year) => String(year.year)), y: returns, yhoverformat: ".1%",
    marker: { color: returns.map((value) => colour(value < 0 ? "loss" : "accent")) },
  };
  return chart("short", "Return by year", [trace], {
    bargap: years.length < 4 ? 0.7 : 0.35,
    xaxis: axis({ type: "category", showgrid: false, tickangle: 0, dtick: Math.ceil(years.length / 7) }),
    yaxis: axis({ tickformat: "~%", zeroline: true, zerolinecolor: colour("rule") }),
  });
}

function exposureChart(curve, subject) {
  const dates = datesOf(curve);
  const traces = [
    line("Exposure", dates, curve.exposure, "accent", ".1%"),
    line(`Volatility of the ${subject}`, dates, curve.volatility, "warning", ".1%"),
  ];
  return chart("short", "Exposure and volatility", traces, {
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    xaxis: dateAxis(),
    yaxis: axis({ tickformat: "~%", rangemode: "tozero" }),
  });
}

/** Plain SVG, because an overview may hold hundreds. */
function sparkline(levels) {
  const low = Math.min(...levels);
  const range = Math.max(...levels) - low || 1;
  const [svg, path] = ["svg", "polyline"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  const points = levels.map((level, n) => `${(120 * n) / (levels.length - 1)},${29 - (28 * (level - low)) / range}`);
  path.setAttribute("points", points.join(" "));
  svg.setAttribute("viewBox", "0 0 120 30");
  svg.setAttribute("aria-hidden", "true");
  svg.append(path);
  return svg;
}

const setChildren = (node, ...children) => node.replaceChildren(...children.flat(Infinity).filter(Boolean));

/** Swaps a node's children, freeing the old charts and drawing the new. */
function fill(node, ...children) {
  node.querySelectorAll(".chart").forEach((old) => Plotly.purge(old));
  setChildren(node, children);
  node.querySelectorAll(".chart").forEach((fresh) => fresh.draw());
}

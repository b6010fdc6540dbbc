// The page's building blocks. Strings only ever become text nodes, which is what keeps users' text text.

/** An element from "tag.class.class", its attributes and listeners, and its children. Blank children are left out. */
function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}

/** A titled part of a page, with the view that gives the same figures in SQL. */
function section(id, title, view, ...children) {
  const source = view && el("code", { title: "The same in SQL" }, view);
  return el("section", { id }, el("header", el("h2", title), source), children);
}

const note = (...text) => el("p.note", text);
const named = (title, subtitle) => [el("span.name", title), el("span.aside", subtitle)];
const change = (value) => el(signed(value).startsWith("−") ? "span.loss" : "span", signed(value));
const badge = (text, tone = text) => el(`span.badge.${tone}`, text);
const indexLink = (index, seriesNo = 0) => `#${new URLSearchParams({ index: index.index_id, series: seriesNo })}`;

function bar(...shares) {
  const parts = shares.map((share) => el("span", { style: `width: ${100 * Math.min(Math.max(share || 0, 0), 1)}%` }));
  return el("span.bar", { "aria-hidden": "true" }, parts);
}

/**
 * Columns are {title, cell, style, heading}; `style` is a class such as ".number" or ".wide" (not shown on a phone).
 * Rows beyond `first` are drawn only when asked for.
 */
function table(columns, rows, first = 10) {
  const body = el("tbody");
  const more = el("button.more", { onclick: () => show(Math.max(200, first)) });
  function show(count) {
    for (const row of rows.slice(body.children.length, body.children.length + count)) {
      body.append(el("tr", columns.map((column) => el(`td${column.style ?? ""}`, [column.cell(row)]))));
    }
    const left = rows.length - body.children.length;
    more.hidden = left === 0;
    more.textContent = left > 200 ? `Show 200 more of ${number(left)}` : `Show ${left} more`;
  }
  show(rows.length <= first + 2 ? rows.length : first);
  const headings = columns.map((column) => el(`th${column.style ?? ""}`, column.heading ?? {}, column.title));
  return el("div.table", el("table", el("thead", el("tr", headings)), body), more);
}

/** A row of buttons, of which one is pressed. */
function choice(label, options, pressed, onChoose) {
  const buttons = options.map((option, position) =>
    el("button", { "aria-pressed": position === pressed, onclick: () => choose(position) }, option),
  );
  function choose(chosen) {
    buttons.forEach((button, position) => button.setAttribute("aria-pressed", position === chosen));
    onChoose(chosen);
  }
  return el("div.choice", { role: "group", "aria-label": label }, buttons);
}

function findingsTable(findings) {
  const columns = [
    { title: "Day", style: ".day", cell: (row) => (row.date ? day(row.date) : "All days") },
    { title: "Rule", style: ".wide", cell: (row) => badge(words(row.rule), row.severity) },
    { title: "Finding", cell: (row) => [row.severity === "error" && el("b.loss", "Error: "), row.message] },
  ];
  const total = findings[0].total;
  return [
    table(columns, findings, 6),
    total > findings.length && note(`These are ${findings.length} of ${number(total)}: the latest of each rule.`),
  ];
}

/** `style` is a class such as ".stopped". */
const notice = (title, text, style = "") => el(`p.notice${style}`, el("b", `${title}. `), text);
const simulatedNotice = (text = "These levels come from an invented market.") =>
  notice("Simulated data", text, ".simulated");

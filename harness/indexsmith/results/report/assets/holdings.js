// The parts of an index's page about its members: who they are, how they were chosen, and the limits on them.

const STAGES = { universe: "In the universe", screens: "Pass the screens", themes: "Placed in a theme" };

function securityCell(row) {
  const status = row.status && row.status !== "member" && badge(words(row.status), "warning");
  return named([row.name ?? row.security_id, status], row.name != null && row.security_id);
}

/** Rows of {label, weight}, largest first. */
function weightTable(id, title, rows, first) {
  const columns = [
    { title, cell: (row) => row.label },
    { title: "", style: ".gauge", cell: (row) => bar(row.weight / rows[0].weight) },
    { title: "Weight", style: ".number", cell: (row) => weight(row.weight) },
  ];
  return el("div", { id }, table(columns, rows, first));
}

function breakdown(members, field, weightField, label) {
  const weights = new Map(members.map((member) => [member[field], member[weightField]]));
  const rows = [...weights].map(([name, weight]) => ({ label: name == null ? "Not given" : label(name), weight }));
  return rows.sort((one, other) => other.weight - one.weight);
}

function compositionSection(index, members, isBasket) {
  const { date, group_field: field } = members[0];
  const securities = members.map((member) => ({ label: securityCell(member), weight: member.weight }));
  const groups = breakdown(members, "group_name", "group_weight", field === "country" ? countryName : String);
  return section(
    "composition", "Composition", "index_members",
    note(
      `${counted(members.length, "member")} ${isBasket ? `in the ${subjectOf(index)} ` : ""}at the close of ${day(date)}`,
      index.series.length > 1 ? `, in ${seriesName(index.series[0])}.` : ".",
      index.follows_indices && " Weights are among its own securities, without the indices that it follows.",
    ),
    el(
      "div.pair",
      weightTable("members", "Member", securities, 10),
      el(
        "div.stack",
        weightTable("countries", "Country", breakdown(members, "country", "country_weight", countryName), 6),
        weightTable("groups", capital(words(field)), groups, 6),
      ),
    ),
  );
}

function rebalanceSection(index, rows) {
  const { kind, effective_date: date } = rows[0];
  const [joined, left, stayed] = ["joined", "left", "stayed"].map((name) => rows.filter((row) => row.change === name));
  const columns = [
    { title: "Security", style: ".security", cell: (row) => [securityCell(row), el("span.narrow", row.reason)] },
    { title: "Change", cell: (row) => badge(row.change) },
    { title: "Before", style: ".number", cell: (row) => weight(row.weight_before || null) },
    { title: "After", style: ".number", cell: (row) => weight(row.weight_after || null) },
    { title: "Reason", style: ".reason.wide", cell: (row) => row.reason },
  ];
  const summary =
    kind === "start"
      ? `No rebalance yet. The index started on ${day(date)} with ${counted(joined.length, "member")}.`
      : `After the close of ${day(date)}, ${joined.length} joined, ${left.length} left and ${stayed.length} stayed.`;
  const movers = joined.length + left.length;
  return section(
    "rebalance", "Last rebalance", "index_last_rebalances",
    note(summary, index.next_rebalance && ` The next is due on ${day(index.next_rebalance)}.`),
    table(columns, [...joined, ...left, ...stayed], Math.min(Math.max(movers, 4), kind === "start" ? 6 : 20)),
  );
}

function funnelSection(stages) {
  const { entered: all, selection_date: selected, effective_date: effective } = stages[0];
  const rows = [
    { label: "Candidates", remaining: all, dropped: 0 },
    ...stages.map((row) => ({
      ...row,
      label: row.stage === "selected" ? "Selected" : (STAGES[row.stage] ?? `Kept by ranking ${row.stage}`),
    })),
  ];
  const columns = [
    { title: "Stage", cell: (row) => row.label },
    { title: "", style: ".gauge", cell: (row) => bar(row.remaining / all, row.dropped / all) },
    { title: "Dropped", style: ".number", cell: (row) => number(row.dropped || null) },
    { title: "Remain", style: ".number", cell: (row) => number(row.remaining) },
  ];
  return section(
    "funnel", "Selection", "index_funnels",
    note(`Selected on ${day(selected)}, to take effect after ${day(effective)}.`),
    table(columns, rows, rows.length),
  );
}

function limitCell(reading) {
  if (!reading) return BLANK;
  const format = reading.is_count ? number : weight;
  const side = reading.is_minimum ? "below" : "above";
  const value = reading.is_beyond
    ? el("span.beyond", `${format(reading.value)}, ${side} ${format(reading.bound)}`)
    : format(reading.value);
  return named(value, reading.subject);
}

function limitSection(readings) {
  const limits = new Map();
  for (const reading of readings) {
    const key = `${reading.is_minimum} ${reading.label}`;
    limits.set(key, { ...limits.get(key), label: reading.label, [reading.basis]: reading });
  }
  function boundCell(row) {
    const { bound, is_count: isCount } = row.target ?? row.live;
    return isCount ? number(bound) : weight(bound);
  }
  const dated = (basis) => day(readings.find((reading) => reading.basis === basis)?.date);
  const columns = [
    { title: "Limit", cell: (row) => row.label },
    { title: "In force", style: ".number.wide", cell: boundCell },
    { title: named("Selection", dated("target")), style: ".reading", cell: (row) => limitCell(row.target) },
    { title: named("Live", dated("live")), style: ".reading", cell: (row) => limitCell(row.live) },
  ];
  return section(
    "limits", "Limits", "index_limits",
    note("Each is read at the member or group closest to it. Between selections, live values may drift past a limit."),
    table(columns, [...limits.values()], 20),
  );
}

// The parts of an index's page about what it follows, and what is calculated on top of that.

const fine = (value) => `${Number((100 * value).toPrecision(10))}%`;
const fxRate = (value) => (value == null ? BLANK : value.toPrecision(6));
const subjectOf = (index) => (index.has_underlying ? "underlying" : "basket");

/** A link, if the report has that series. */
function underlyingCell(part, indices) {
  if (part.underlying_id == null) return named("Its own securities", "listed under Composition");
  const series = `${part.underlying_return_type} ${part.underlying_currency}`;
  const label = named(part.name || part.underlying_id, `${part.underlying_id} · ${series}`);
  const index = indices.find((other) => other.index_id === part.underlying_id);
  const seriesNo = index?.series.map(seriesName).indexOf(series);
  return seriesNo >= 0 ? el("a", { href: indexLink(index, seriesNo) }, label) : label;
}

function underlyingSection(index, parts, indices) {
  const level = (part) =>
    named(number(part.level, levelPlaces(part)), part.level_date !== part.date && `of ${day(part.level_date)}`);
  const columns = [
    { title: "Index", cell: (part) => underlyingCell(part, indices) },
    { title: "Level", style: ".number", cell: (part) => part.underlying_id != null && level(part) },
    { title: "Weight", style: ".number", cell: (part) => weight(part.weight) },
  ];
  const next = parts.length > 1 && index.next_rebalance && ` The next rebalance is due on ${day(index.next_rebalance)}.`;
  return section(
    "underlyings", "Underlying", "index_underlyings",
    note(`At the close of ${day(parts[0].date)}.`, next),
    table(columns, parts),
  );
}

function costNotes(index, last) {
  const verb = last.cash_weight > 0 ? "earned" : "paid";
  return [
    last.cash_weight && last.rate_id != null &&
      ` On ${day(last.date)} it ${verb} interest on ${percent(Math.abs(last.cash_weight))} of its level, at ` +
        `${number(last.cash_rate, 3)}% a year: ${last.rate_id} with any spread.`,
    index.overlay_fee && ` A fee of ${fine(index.overlay_fee)} a year is deducted.`,
  ];
}

function volatilitySection(index, last, curve) {
  const subject = subjectOf(index);
  return section(
    "exposure", "Volatility target", "index_exposures",
    note(
      `The target is ${percent(index.target_volatility)}. At the last close the ${subject}’s volatility is `,
      `${percent(last.volatility)}, and the exposure for a later day is ${percent(last.exposure)}.`,
      costNotes(index, last),
    ),
    curve && [exposureChart(curve, subject), thinningNote(curve, "The chart")],
  );
}

function leverageSection(index, last) {
  const held = last.exposure
    ? `The exposure to the ${subjectOf(index)} is ${percent(last.exposure)}, restored each day.`
    : "The index holds only cash.";
  return section("exposure", "Exposure", "index_exposures", note(held, costNotes(index, last)));
}

function decrementSection(index) {
  const { decrement_points: points, decrement_rate: rate } = index;
  const size = points ? `${points} index points a year are` : `${fine(rate)} a year is`;
  return section("decrement", "Decrement", null, note(`${size} deducted from the level, day by day.`));
}

function hedgeSection(series, hedges) {
  const columns = [
    { title: "Currency", cell: (row) => row.hedged_currency },
    { title: "Weight", style: ".number", cell: (row) => weight(row.hedged_weight) },
    { title: "Sold at", style: ".number", cell: (row) => fxRate(row.first_forward) },
    { title: "Spot", style: ".number.wide", cell: (row) => fxRate(row.spot) },
    { title: "Marked at", style: ".number.wide", cell: (row) => fxRate(row.forward) },
    { title: "Gain", style: ".number", cell: (row) => percent(row.gain, 2, "exceptZero") },
  ];
  const contents = hedges.length
    ? [
        note(
          `Sold forward on ${day(hedges[0].sold_on)}, and valued on ${day(hedges[0].date)}. Weights and gains are `,
          `shares of the level at the sale. Rates are for one ${series.currency}.`,
        ),
        table(columns, hedges),
      ]
    : note("No forward lies behind the last level.");
  return section("hedges", "Currency hedge", "index_hedges", contents);
}

function overlaySection(index, series, { overlay: [last], exposures, hedges }) {
  // A database of format 1 has only volatility targets, and does not name them.
  switch (last && (last.overlay ?? "volatility_target")) {
    case "volatility_target": return volatilitySection(index, last, exposures);
    case "leverage": return leverageSection(index, last);
    case "decrement": return decrementSection(index);
    case "currency_hedge": return hedgeSection(series, hedges);
    default: return null;
  }
}

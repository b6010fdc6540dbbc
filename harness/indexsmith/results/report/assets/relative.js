// Series measured against a base. Not in SQL, since the days that count depend on what the reader picks.
// A history is a Map from each day to its level, in order of day.

const TRADING_DAYS = 252;
// Levels further apart than this on average, such as a weekly benchmark's, are not daily.
const WIDEST_DAILY_GAP = 4;

const sum = (values) => values.reduce((total, value) => total + value, 0);
const finite = (value) => (Number.isFinite(value) ? value : null);
const returnsOf = (levels) => levels.slice(1).map((level, n) => level / levels[n] - 1);

const commonDays = ([first, ...others]) => [...first.keys()].filter((date) => others.every((one) => one.has(date)));

/** From the last day that is at least so many years before the end. */
function lastYears(dates, years) {
  const from = dates.length ? yearsBefore(dates.at(-1), years) : "";
  return dates.slice(Math.max(dates.findLastIndex((date) => date <= from), 0));
}

function covariance(xs, ys) {
  if (xs.length < 2) return NaN;
  const [meanX, meanY] = [sum(xs) / xs.length, sum(ys) / ys.length];
  return sum(xs.map((x, n) => (x - meanX) * (ys[n] - meanY))) / (xs.length - 1);
}

function measure(history, baseHistory, dates) {
  const [levels, baseLevels] = [history, baseHistory].map((one) => dates.map((date) => one.get(date)));
  const [returns, baseReturns] = [levels, baseLevels].map(returnsOf);
  const [growth, baseGrowth] = [levels, baseLevels].map((one) => one.at(-1) / one[0]);
  const differences = returns.map((value, n) => value - baseReturns[n]);
  const days = (Date.parse(dates.at(-1)) - Date.parse(dates[0])) / DAY_MS;
  const perYear = days / returns.length > WIDEST_DAILY_GAP ? (365.25 * returns.length) / days : TRADING_DAYS;
  const annual = (factor) => (days >= 365 ? factor ** (365.25 / days) - 1 : NaN);
  return {
    rebased: levels.map((level) => (100 * level) / levels[0]),
    periodReturn: finite(growth - 1),
    annualReturn: finite(annual(growth)),
    excess: finite(growth - baseGrowth),
    annualExcess: finite(annual(growth) - annual(baseGrowth)),
    trackingError: finite(Math.sqrt(perYear * covariance(differences, differences))),
    beta: finite(covariance(returns, baseReturns) / covariance(baseReturns, baseReturns)),
  };
}

/** Weights are Maps from a security's id. A benchmark has none. */
function overlap(weights, baseWeights) {
  if (!weights?.size || !baseWeights?.size) return null;
  return sum([...weights].map(([id, weight]) => Math.min(weight, baseWeights.get(id) ?? 0)));
}

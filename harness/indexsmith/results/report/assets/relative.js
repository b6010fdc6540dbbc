// Series measured against a base. Not in SQL, since the days that count depend on what the reader picks.
// A history is a Map from each day to its level, in order of day.

const TRADING_DAYS = 252;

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

/** The rule of the macro returns_per_year: 252 for a daily series of a five-day week, else as many as it shows. */
function returnsPerYear(dates) {
  const gaps = dates.slice(1).map((date, n) => (Date.parse(date) - Date.parse(dates[n])) / DAY_MS);
  const days = sum(gaps);
  const isSparse = days >= 14 && 2 * gaps.filter((gap) => gap === 1).length < gaps.length;
  const isDense = gaps.length > Math.max(0.8 * days, 5 * Math.floor(days / 7) + Math.min(days % 7, 5));
  return isSparse || isDense ? Math.min(365, (365.25 * gaps.length) / days) : TRADING_DAYS;
}

function measure(history, baseHistory, dates) {
  const [levels, baseLevels] = [history, baseHistory].map((one) => dates.map((date) => one.get(date)));
  const [returns, baseReturns] = [levels, baseLevels].map(returnsOf);
  const [growth, baseGrowth] = [levels, baseLevels].map((one) => one.at(-1) / one[0]);
  const differences = returns.map((value, n) => value - baseReturns[n]);
  const days = (Date.parse(dates.at(-1)) - Date.parse(dates[0])) / DAY_MS;
  const annual = (factor) => (days >= 365 ? factor ** (365.25 / days) - 1 : NaN);
  return {
    rebased: levels.map((level) => (100 * level) / levels[0]),
    periodReturn: finite(growth - 1),
    annualReturn: finite(annual(growth)),
    excess: finite(growth - baseGrowth),
    annualExcess: finite(annual(growth) - annual(baseGrowth)),
    trackingError: finite(Math.sqrt(returnsPerYear(dates) * covariance(differences, differences))),
    beta: finite(covariance(returns, baseReturns) / covariance(baseReturns, baseReturns)),
  };
}

/** Weights are Maps from a security's id. A benchmark has none. */
function overlap(weights, baseWeights) {
  if (!weights?.size || !baseWeights?.size) return null;
  return sum([...weights].map(([id, weight]) => Math.min(weight, baseWeights.get(id) ?? 0)));
}

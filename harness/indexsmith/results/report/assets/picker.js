// What can be compared, and the box in which a reader finds it.

const MOST_OFFERS = 8;

const seriesKey = (index, series) => `${seriesName(series)} ${index.index_id}`;
const benchmarkKey = (benchmark) => `benchmark ${benchmark.security_id}`;

/** Every benchmark and series. `load` unpacks its history and weights, which only those picked need. */
function comparables({ indices, benchmarks }) {
  const ofBenchmark = (benchmark) => ({
    key: benchmarkKey(benchmark),
    name: benchmark.name || benchmark.security_id,
    about: `${benchmark.security_id} · benchmark in ${benchmark.currency}, price only`,
    currency: benchmark.major_currency,
    load: async () => ({ history: historyOf(benchmark.levels) }),
  });
  const ofIndex = (index, position) =>
    index.series.map((series, seriesNo) => ({
      key: seriesKey(index, series),
      name: indexName(index),
      about: `${index.index_id} · ${seriesName(series)}`,
      currency: series.currency,
      index,
      series,
      async load() {
        const { levels, weights } = (await unpack(`detail-${position}`)).series[seriesNo];
        return { history: historyOf(levels), weights: new Map(weights) };
      },
    }));
  return [...benchmarks.map(ofBenchmark), ...indices.flatMap(ofIndex)];
}

/** A search box over the items not yet picked. Its `refresh` offers them anew. */
function picker(items, isPicked, onPick) {
  const offers = el("div.offers");
  const search = el("input", {
    type: "search", "aria-label": "Find a series to add", placeholder: "Find a series to add",
    oninput: refresh,
    onkeydown: (event) => event.key === "Enter" && offers.querySelector("button")?.click(),
  });
  function refresh() {
    const left = items.filter((item) => !isPicked(item));
    const found = left.filter((item) => matches(search.value, `${item.name} ${item.about}`));
    const offer = (item) =>
      el("button", { "data-focus": `add ${item.key}`, onclick: () => onPick(item) }, named(item.name, item.about));
    fill(
      offers,
      found.slice(0, MOST_OFFERS).map(offer),
      found.length > MOST_OFFERS && note(`Search to find the other ${number(found.length - MOST_OFFERS)}.`),
      !found.length && note(left.length ? "No series matches." : "Every series of this report is picked."),
    );
  }
  return Object.assign(el("div", search, offers), { refresh });
}

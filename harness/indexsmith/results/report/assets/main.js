// Unpacks the data, and shows the page that the address names.

async function unpack(id) {
  const bytes = Uint8Array.from(atob(document.getElementById(id).textContent), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function start() {
  const overview = await unpack("overview");
  const [view, switcher] = ["view", "switcher"].map((id) => document.getElementById(id));
  let shown;

  async function show() {
    const address = location.hash;
    const asked = new URLSearchParams(address.slice(1));
    const position = overview.indices.findIndex((index) => index.index_id === asked.get("index"));
    const index = overview.indices[position];
    const detail = index && (await unpack(`detail-${position}`));
    // The reader may have moved on while the data was unpacked.
    if (address !== location.hash) return;
    const seriesNo = Number(asked.get("series"));
    fill(view, index ? indexPage(index, detail, index.series[seriesNo] ? seriesNo : 0) : overviewPage(overview));
    document.title = index ? `${indexName(index)} · Index report` : "Index report";
    switcher.selectedIndex = position + 1;
    if (position !== shown) scrollTo(0, 0);
    shown = position;
  }

  const label = (index) => (indexName(index) === index.index_id ? index.index_id : `${index.name} (${index.index_id})`);
  fill(switcher, el("option", "Go to an index"), overview.indices.map((index) => el("option", label(index))));
  switcher.addEventListener("change", () => {
    const index = overview.indices[switcher.selectedIndex - 1];
    location.hash = index ? indexLink(index) : "";
  });
  addEventListener("hashchange", show);
  await show();
}

start();

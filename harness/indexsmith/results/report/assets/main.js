// Unpacks the data, and shows the page that the address names.

async function unpack(id) {
  const bytes = Uint8Array.from(atob(document.getElementById(id).textContent), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

/** Only a shipped guideline has official levels elsewhere. Beside a user's own indices, those meant are named. */
function showDisclaimer(indices) {
  const shipped = indices.filter((index) => index.is_shipped);
  const isAll = shipped.length > 0 && shipped.length === indices.length;
  const subject = isAll ? "These levels" : `The levels of ${andList(shipped.map(indexName))}`;
  document.getElementById("independent").textContent = isAll ? "An independent calculation, not the official levels" : "";
  document.querySelector("footer").textContent = shipped.length
    ? `Calculated by Indexsmith, an independent implementation. ${subject} are not the administrators’ official ones.`
    : "Calculated by Indexsmith.";
}

async function pageAt(overview, asked) {
  if (asked.get("page") === "compare") return comparePage(overview, asked);
  const position = overview.indices.findIndex((index) => index.index_id === asked.get("index"));
  const index = overview.indices[position];
  if (!index) return { nodes: overviewPage(overview), indices: overview.indices };
  const seriesNo = Number(asked.get("series"));
  const detail = await unpack(`detail-${position}`);
  const nodes = indexPage(index, detail, index.series[seriesNo] ? seriesNo : 0, overview);
  return { nodes, title: indexName(index), indices: [index], position };
}

async function start() {
  const overview = await unpack("overview");
  const [view, switcher] = ["view", "switcher"].map((id) => document.getElementById(id));
  let shown;

  async function show() {
    const address = location.hash;
    const { nodes, title, indices, position = -1 } = await pageAt(overview, new URLSearchParams(address.slice(1)));
    // The reader may have moved on while the data was unpacked.
    if (address !== location.hash) return;
    fill(view, nodes);
    showDisclaimer(indices);
    document.title = title ? `${title} · Index report` : "Index report";
    switcher.selectedIndex = position + 1;
    if (`${position} ${title}` !== shown) scrollTo(0, 0);
    shown = `${position} ${title}`;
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

// Streamlit drops an address of more than 1,000 parameters, which earlier releases could write. This
// opens it again with its lists packed, as pages/components/choices/packing.py packs them.
const arrival = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location);
const given = arrival.searchParams;
if (arrival.search.split("&").length > 1000) {
  const lists = {};
  for (const name of new Set(given.keys())) {
    if (given.getAll(name).length > 1) {
      lists[name] = given.getAll(name);
      given.delete(name);
    }
  }
  const deflated = new Blob([JSON.stringify(lists)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const text = btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join(""));
  given.set("packed", text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""));
  if (arrival.search.split("&").length <= 1000) location.replace(arrival);
}

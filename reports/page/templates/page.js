const [verdict, search, shown] = ["verdict", "search", "shown"].map((id) => document.getElementById(id));
// Spaces do not count, so that "K / 64" finds "K/64".
const squeezed = (text) => text.toLowerCase().replace(/\s+/g, "");
const claims = all(".claim").map((element) => ({
  element,
  text: squeezed(element.dataset.text + element.textContent),
}));

function filter() {
  const wanted = squeezed(search.value);
  for (const { element, text } of claims) {
    element.hidden = !text.includes(wanted) || (verdict.value !== "" && element.dataset.verdict !== verdict.value);
  }
  for (const group of all(".scope, .result")) {
    group.hidden = all(".claim", group).every((claim) => claim.hidden);
  }
  shown.textContent = `${claims.filter(({ element }) => !element.hidden).length} of ${claims.length} claims`;
}

// A link must reach its target even when a filter hides it.
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (!target?.matches("details, .result")) return;
  verdict.value = search.value = "";
  filter();
  if (target.matches("details")) target.open = true;
  target.scrollIntoView();
}

// All that a box stands on stays, and the rest of its drawing fades.
function highlight(node, on) {
  const drawing = node.closest("svg");
  const edges = all(".edge", drawing);
  const beneath = new Set([node.getAttribute("href")]);
  for (const user of beneath) {
    for (const { dataset } of edges) if (dataset.user === user) beneath.add(dataset.used);
  }
  for (const edge of edges) edge.classList.toggle("faded", on && !beneath.has(edge.dataset.user));
  for (const each of all(".node", drawing)) each.classList.toggle("faded", on && !beneath.has(each.getAttribute("href")));
}

document.getElementById("controls").addEventListener("input", () => {
  filter();
  // The list has just shrunk or grown, so its start comes back into view.
  const section = document.getElementById("claims");
  if (section.getBoundingClientRect().top < 0) section.scrollIntoView();
});
document.addEventListener("click", (event) => reveal(event.target.closest("a")?.getAttribute("href") ?? ""));
addEventListener("hashchange", () => reveal(location.hash));
addEventListener("beforeprint", () => all(".prints").forEach((details) => (details.open = true)));
for (const node of all(".node")) {
  for (const name of ["mouseenter", "focus"]) node.addEventListener(name, () => highlight(node, true));
  for (const name of ["mouseleave", "blur"]) node.addEventListener(name, () => highlight(node, false));
}
document.addEventListener("toggle", (event) => fill(event.target), true);
all(".claim[open]").forEach(fill);
document.getElementById("controls").hidden = false;
filter();
reveal(location.hash);

"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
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
  if (!target?.matches(".claim, .result")) return;
  verdict.value = search.value = "";
  filter();
  if (target.matches(".claim")) target.open = true;
  target.scrollIntoView();
}

function highlight(node, on) {
  for (const edge of all(".edge")) {
    edge.classList.toggle("lit", on && edge.dataset.ends.split(" ").includes(node.getAttribute("href")));
  }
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
document.getElementById("controls").hidden = false;
filter();
reveal(location.hash);

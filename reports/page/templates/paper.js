const steps = all(".step");
const marks = new Map(steps.map((step) => [step.id, []]));
for (const mark of all("main [data-steps]")) {
  for (const id of mark.dataset.steps.split(" ")) marks.get(id).push(mark);
}
// A step is found at its sign. One that is not printed has only its place in the margin.
const placeOf = (step) => marks.get(step.id).find((mark) => mark.matches(".mark")) ?? marks.get(step.id).at(-1);
let chosen = null;

function choose(step, { scroll = true } = {}) {
  for (const each of all(".chosen")) each.classList.remove("chosen");
  const left = chosen;
  chosen = step;
  if (!step) {
    if (left) placeOf(left).focus({ preventScroll: true });
    return;
  }
  fill(step);
  for (const each of [step, ...marks.get(step.id)]) each.classList.add("chosen");
  // On a narrow screen the panel covers the foot of the page.
  const panel = step.getBoundingClientRect();
  const foot = panel.left < 1 ? panel.top : innerHeight;
  const { top, bottom } = placeOf(step).getBoundingClientRect();
  if (scroll || bottom > foot - 20) scrollBy(0, top - foot * 0.4);
  placeOf(step).focus({ preventScroll: true });
}

// From the chosen step if it is in view, and otherwise from the top of the screen. It wraps around.
function jump(groups, direction) {
  const height = (step) => placeOf(step).getBoundingClientRect().top;
  const inView = chosen && height(chosen) > 0 && height(chosen) < innerHeight;
  const wanted = steps.filter((step) => groups.includes(step.dataset.group));
  if (direction < 0) wanted.reverse();
  const past = (step) => direction * (inView ? steps.indexOf(step) - steps.indexOf(chosen) : height(step)) > 0;
  const next = wanted.find(past) ?? wanted[0];
  if (!next) return;
  history.replaceState(null, "", `#${next.id}`);
  choose(next);
}

function follow() {
  const target = document.getElementById(location.hash.slice(1));
  if (target?.matches(".step")) choose(target);
}

function close() {
  if (chosen) history.replaceState(null, "", location.pathname);
  choose(null);
}

const JUDGED = ["error", "open", "settled"];
const KEYS = { e: [["error"], 1], o: [["open"], 1], j: [JUDGED, 1], k: [JUDGED, -1], a: [[...JUDGED, "quiet"], 1] };
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const [groups, direction] = KEYS[event.key.toLowerCase()] ?? [];
  if (groups) jump(groups, event.shiftKey ? -direction : direction);
  if (event.key === "Escape") close();
  if (event.key === "Enter" && chosen && document.activeElement === placeOf(chosen)) {
    event.preventDefault();
    chosen.focus();
  }
});
document.addEventListener("click", (event) => {
  const link = event.target.closest("a, button");
  if (link?.dataset.key) jump(...KEYS[link.dataset.key]);
  const target = link?.hash && link.getAttribute("href")[0] === "#" ? document.getElementById(link.hash.slice(1)) : null;
  if (link?.matches(".close")) {
    event.preventDefault();
    close();
  } else if (target?.matches(".step")) {
    event.preventDefault();
    // Back returns from a step that another one uses.
    history[link.dataset.steps ? "replaceState" : "pushState"](null, "", link.hash);
    choose(target, { scroll: !link.dataset.steps });
  }
});
for (const [name, on] of [["mouseover", true], ["mouseout", false]]) {
  document.addEventListener(name, (event) => {
    const ids = event.target.closest("[data-steps]")?.dataset.steps.split(" ") ?? [];
    for (const mark of ids.flatMap((id) => marks.get(id))) mark.classList.toggle("lit", on);
  });
}
addEventListener("hashchange", follow);
for (const button of all("#bar button")) {
  button.hidden = false;
  button.disabled = !steps.some((step) => KEYS[button.dataset.key][0].includes(step.dataset.group));
}
document.getElementById("contents").open = innerWidth > 1240;
document.body.classList.add("scripted");
fill(document.querySelector("main"));
addEventListener("load", follow);

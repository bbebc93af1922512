"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// Markup that many steps show is written once, and copied when it is first wanted.
function fill(element) {
  for (const slot of all("[data-copy]:empty", element)) {
    slot.append(document.getElementById(`copy-${slot.dataset.copy}`).content.cloneNode(true));
    fill(slot);
  }
}


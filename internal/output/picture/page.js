// @ts-check
"use strict";

/** @param {string} id @returns {HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

const image = /** @type {SVGSVGElement} */ (document.querySelector("svg"));
const search = /** @type {HTMLInputElement} */ (byId("search"));
/** @type {SVGCircleElement[]} */
const circles = [...image.querySelectorAll("circle")];
/** @type {Element[]} */
const labels = [...byId("labels").children];
/** @type {DOMRect} */
const view = image.viewBox.baseVal;
/** @type {{x: number, y: number, width: number, height: number}} */
const whole = { x: view.x, y: view.y, width: view.width, height: view.height };

// The page shows details itself, and sooner than the browser would.
/** @type {Map<EventTarget | null, string>} */
const details = new Map();
for (const title of image.querySelectorAll("title")) {
  details.set(title.parentElement, title.textContent ?? "");
  title.remove();
}
byId("about").textContent = byId("legend").textContent;
byId("legend").remove();

/** @returns {number} the pixels on screen to one of the image */
const scale = () => Math.min(image.clientWidth / view.width, image.clientHeight / view.height);

/** @param {number} factor @param {{x: number, y: number}} fixed the point that stays in place @returns {void} */
function zoom(factor, fixed = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
  factor = Math.min(Math.max(factor, view.width / whole.width / 4), 8 / scale());
  Object.assign(view, {
    x: fixed.x - (fixed.x - view.x) / factor, y: fixed.y - (fixed.y - view.y) / factor,
    width: view.width / factor, height: view.height / factor,
  });
  image.classList.toggle("near", scale() > 0.7);
}

byId("in").onclick = () => zoom(1.5);
byId("out").onclick = () => zoom(1 / 1.5);
byId("fit").onclick = () => { Object.assign(view, whole); zoom(1); };

image.addEventListener("wheel", (/** @type {WheelEvent} */ event) => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
  zoom(Math.exp(-pixels / 400), new DOMPoint(event.clientX, event.clientY).matrixTransform(image.getScreenCTM()?.inverse()));
}, { passive: false });

image.addEventListener("pointermove", (/** @type {PointerEvent} */ event) => {
  if (event.buttons) {
    view.x -= event.movementX / scale();
    view.y -= event.movementY / scale();
  }
  const box = byId("details");
  box.textContent = details.get(event.target) ?? "";
  box.hidden = !box.textContent;
  box.style.left = Math.max(0, Math.min(event.clientX + 14, innerWidth - box.offsetWidth)) + "px";
  box.style.top = Math.max(0, Math.min(event.clientY + 14, innerHeight - box.offsetHeight)) + "px";
});

/** @type {SVGCircleElement[]} */
let found = [];
/** @type {number} */
let next = 0;

search.oninput = () => {
  const wanted = search.value.toLowerCase();
  found = circles.filter((circle, i) => {
    const matches = wanted !== "" && (details.get(circle) ?? "").split("\n")[0].toLowerCase().includes(wanted);
    circle.classList.toggle("found", matches);
    labels[i].classList.toggle("found", matches);
    return matches;
  });
  next = 0;
  image.classList.toggle("searching", wanted !== "");
  byId("matches").textContent = wanted && `${found.length} found`;
};

search.onkeydown = (/** @type {KeyboardEvent} */ event) => {
  if (event.key === "Enter" && found.length > 0) {
    const circle = found[next++ % found.length];
    view.x = circle.cx.baseVal.value - view.width / 2;
    view.y = circle.cy.baseVal.value - view.height / 2;
    zoom(Math.max(1, 1.2 / scale()));
  }
};

zoom(1);

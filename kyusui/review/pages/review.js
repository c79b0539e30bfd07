"use strict";
const all = (selector) => [...document.querySelectorAll(selector)];
const drawing = document.getElementById("drawing");
const lists = document.getElementById("lists");
const colouring = document.getElementById("colouring");
const switches = all("#layers input");
const whole = drawing && drawing.getAttribute("viewBox").split(" ").map(Number);
const LEAST_MM = 110; // of the drawing that is shown around a chosen place
let view = whole;

function show(box) {
  view = box;
  drawing.setAttribute("viewBox", box.join(" "));
}

function onDrawing(event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(drawing.getScreenCTM().inverse());
}

function zoom(factor, { x, y } = { x: view[0] + view[2] / 2, y: view[1] + view[3] / 2 }) {
  const width = view[2] * factor;
  if (width < 4 || width > 20 * whole[2]) return;
  show([x - (x - view[0]) * factor, y - (y - view[1]) * factor, width, view[3] * factor]);
}

function goTo(marks) {
  const boxes = marks.map((mark) => mark.getBBox());
  const left = Math.min(...boxes.map((b) => b.x));
  const top = Math.min(...boxes.map((b) => b.y));
  const right = Math.max(...boxes.map((b) => b.x + b.width));
  const bottom = Math.max(...boxes.map((b) => b.y + b.height));
  const width = Math.max(LEAST_MM, 1.4 * (right - left));
  const height = Math.max(LEAST_MM, 1.4 * (bottom - top));
  show([(left + right - width) / 2, (top + bottom - height) / 2, width, height]);
}

// A row and its marks are chosen together; whichever was not clicked is brought into view.
function choose(id, { pan, scroll }) {
  const row = document.getElementById(id);
  const marks = all(`svg [data-row="${id}"]`);
  all(".chosen").forEach((element) => element.classList.remove("chosen"));
  [row, ...marks].forEach((element) => element.classList.add("chosen"));
  if (pan && marks.length) goTo(marks);
  if (scroll) row.scrollIntoView({ block: "center" });
}

function applySwitches() {
  const off = new Set(switches.filter((box) => !box.checked).map((box) => box.value));
  all("svg [data-layer]").forEach((layer) => layer.classList.toggle("off", off.has(layer.dataset.layer)));
  if (colouring) document.body.dataset.colouring = colouring.value;
}

function followPointer() {
  let grip = null;
  drawing.addEventListener("pointerdown", (event) => {
    grip = { at: onDrawing(event), x: event.clientX, y: event.clientY, mark: event.target.closest("[data-row]") };
    drawing.setPointerCapture(event.pointerId);
  });
  drawing.addEventListener("pointermove", (event) => {
    if (!grip) return;
    if (Math.hypot(event.clientX - grip.x, event.clientY - grip.y) > 4) grip.mark = null;
    const now = onDrawing(event);
    if (!grip.mark) show([view[0] + grip.at.x - now.x, view[1] + grip.at.y - now.y, view[2], view[3]]);
  });
  drawing.addEventListener("pointerup", () => {
    if (grip && grip.mark) choose(grip.mark.dataset.row, { scroll: true });
    grip = null;
  });
  drawing.addEventListener("pointercancel", () => (grip = null));
  drawing.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY > 0 ? 1.25 : 0.8, onDrawing(event));
  }, { passive: false });
}

function chooseFromList(event) {
  const link = event.target.closest("[data-row]");
  const row = event.target.closest("tr[id]");
  if (link) choose(link.dataset.row, { pan: true, scroll: true });
  else if (row) choose(row.id, { pan: true });
}

// `kyusui watch` rewrites the script beside this page after each save. The view is kept over the reload.
function followSaves(stamp) {
  const kept = history.state || {};
  if (drawing && kept.view && String(kept.whole) === String(whole)) show(kept.view);
  if (colouring && kept.colouring) colouring.value = kept.colouring;
  switches.forEach((box) => (box.checked = new Map(kept.layers).get(box.value) ?? box.checked));
  lists.scrollTop = kept.scroll || 0;
  window.latest = (newest) => {
    if (newest === stamp || newest === kept.newest) return;
    const layers = switches.map((box) => [box.value, box.checked]);
    const state = { newest, view, whole, layers, colouring: colouring?.value, scroll: lists.scrollTop };
    history.replaceState(state, "");
    location.reload();
  };
  setInterval(() => {
    const script = document.createElement("script");
    script.src = location.pathname.replace(/^.*\/(.*)html$/, "./$1js?") + Date.now();
    script.onload = script.onerror = () => script.remove();
    document.head.append(script);
  }, 200);
}

lists.addEventListener("click", chooseFromList);
lists.addEventListener("keydown", (event) => event.key === "Enter" && chooseFromList(event));
document.addEventListener("change", applySwitches);
if (drawing) {
  followPointer();
  all("[data-zoom]").forEach((button) => (button.onclick = () => zoom(Number(button.dataset.zoom))));
  document.getElementById("whole").onclick = () => show(whole);
}
if (document.body.dataset.stamp) followSaves(document.body.dataset.stamp);
applySwitches();

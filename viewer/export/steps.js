// Shows one step at a time. `nodes` holds texts, and elements as [tag, attributes, ...the numbers of their children].
const byId = (id) => document.getElementById(id);
const [nodes, recorded] = JSON.parse(byId("steps").textContent);
const frames = recorded.map(([root, step, isDetail], place) => ({ root, step, isDetail, place }));
const SWIPE = 50; // pixels
let current = frames[0];

function build(number, inSvg) {
  if (typeof nodes[number] === "string") return document.createTextNode(nodes[number]);
  const [tag, attributes, ...children] = nodes[number];
  const isSvg = inSvg || tag === "svg";
  const element = isSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of attributes) element.setAttribute(name, value);
  for (const child of children) element.append(build(child, isSvg));
  return element;
}

function offered() {
  return frames.filter((frame) => !frame.isDetail || byId("fine")?.checked);
}

function show(position) {
  const choice = offered(), last = choice.length - 1;
  position = Math.max(0, Math.min(position, last));
  current = choice[position];
  byId("stage").replaceChildren(build(current.root, false));
  byId("place").textContent = `Step ${current.step} of ${choice[last].step}`;
  Object.assign(byId("slider"), { max: last, value: position });
  byId("first").disabled = byId("back").disabled = position === 0;
  byId("last").disabled = byId("next").disabled = position === last;
}

function move(distance) {
  show(offered().findLastIndex((frame) => frame.place <= current.place) + distance);
}

for (const [id, distance] of Object.entries({ first: -Infinity, back: -1, next: 1, last: Infinity })) {
  byId(id).addEventListener("click", () => move(distance));
}
byId("slider").addEventListener("input", (event) => show(Number(event.target.value)));
byId("fine")?.addEventListener("change", () => move(0));

// A presenter's clicker sends the page keys.
const KEYS = { ArrowRight: 1, PageDown: 1, " ": 1, ArrowLeft: -1, PageUp: -1, Home: -Infinity, End: Infinity };
document.addEventListener("keydown", (event) => {
  const isControlsOwn = event.key === " " && event.target.matches?.("button, input");
  if (event.altKey || event.ctrlKey || event.metaKey || isControlsOwn) return;
  if (event.key.toLowerCase() === "v") byId("fine")?.click();
  if (!(event.key in KEYS)) return;
  event.preventDefault();
  move(KEYS[event.key]);
});

// A swipe turns the page, unless it scrolls a wide table or a zoomed page.
let touched = null;
byId("stage").addEventListener("touchstart", (event) => {
  const scroller = event.target.closest(".scroll, pre");
  const scrolls = scroller?.scrollWidth > scroller?.clientWidth || visualViewport.scale > 1.05;
  touched = event.touches.length === 1 && !scrolls ? event.touches[0] : null;
}, { passive: true });
byId("stage").addEventListener("touchend", ({ changedTouches: [end] }) => {
  const across = touched ? end.clientX - touched.clientX : 0;
  if (Math.abs(across) > SWIPE && Math.abs(across) > 2 * Math.abs(end.clientY - touched.clientY)) move(across < 0 ? 1 : -1);
  touched = null;
});

document.querySelector("nav").hidden = false;
show(0);

"use strict";

const SVG = "http://www.w3.org/2000/svg";
const SHORT_LIST = 50;
const numbers = (text) => text.split(" ").map(Number);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The plans of one floor, which pan and zoom together. */
class Viewer {
  constructor(element) {
    this.element = element;
    this.plans = [...element.querySelectorAll(".zooms")];
    [, , this.width, this.height] = numbers(this.plans[0].getAttribute("viewBox"));
    this.legible = Number(element.dataset.legible);
    this.view = { x: this.width / 2, y: this.height / 2, times: 1 };
    this.pointers = new Map();
    this.dragged = 0;

    for (const button of element.querySelectorAll("button[data-view]")) {
      button.addEventListener("click", () => this.show(button.dataset.view));
    }
    for (const button of element.querySelectorAll("button[data-step]")) {
      button.addEventListener("click", () => this.zoom(Number(button.dataset.step), this.marked));
    }
    const resized = new ResizeObserver(() => this.draw());
    for (const svg of this.plans) {
      svg.tabIndex = 0;
      svg.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
      svg.addEventListener("dblclick", (event) => this.zoom(2, event));
      svg.addEventListener("keydown", (event) => this.key(event));
      svg.addEventListener("pointerdown", (event) => this.press(event));
      svg.addEventListener("pointermove", (event) => this.drag(event));
      for (const end of ["pointerup", "pointercancel", "pointerleave"]) {
        svg.addEventListener(end, (event) => this.pointers.delete(event.pointerId));
      }
      resized.observe(svg);
    }
  }

  get shown() {
    return this.element.querySelector(".shown .zooms");
  }

  /** Screen pixels to a unit of the drawing when the whole plan shows. */
  get fit() {
    return Math.min(this.shown.clientWidth / this.width, this.shown.clientHeight / this.height) || 1;
  }

  /** Show the lettering that has room at this many screen pixels to a unit of the drawing. */
  letter(svg, zoom) {
    svg.style.setProperty("--pixel", 1 / zoom);
    svg.style.setProperty("--arrow", clamp((1.2 * zoom) / this.legible, 0.45, 1));
    for (const layer of svg.querySelectorAll(".layer")) {
      const shows = layer.dataset.from <= zoom && zoom < (layer.dataset.until ?? Infinity);
      layer.setAttribute("display", shows ? "inline" : "none");
    }
  }

  /** Where on the screen the mark is, if it is in sight. */
  get marked() {
    const mark = this.shown.querySelector(".mark")?.getBoundingClientRect();
    const box = this.shown.getBoundingClientRect();
    if (!mark) return undefined;
    const [clientX, clientY] = [mark.x + mark.width / 2, mark.y + mark.height / 2];
    const inSight = box.left < clientX && clientX < box.right && box.top < clientY && clientY < box.bottom;
    return inSight ? { clientX, clientY } : undefined;
  }

  show(name) {
    for (const figure of this.element.querySelectorAll("figure")) {
      figure.classList.toggle("shown", figure.dataset.view === name);
    }
    for (const button of this.element.querySelectorAll("button[data-view]")) {
      button.setAttribute("aria-pressed", button.dataset.view === name);
    }
    this.draw();
  }

  draw() {
    if (this.printing) return;
    const { view } = this;
    view.times = clamp(view.times, 1, Math.max((40 * this.legible) / this.fit, 4));
    const [width, height] = [this.width / view.times, this.height / view.times];
    view.x = clamp(view.x, width / 2, this.width - width / 2);
    view.y = clamp(view.y, height / 2, this.height - height / 2);
    this.shown.setAttribute("viewBox", [view.x - width / 2, view.y - height / 2, width, height].join(" "));
    this.element.classList.toggle("zoomed", view.times > 1);
    this.letter(this.shown, this.fit * view.times);
  }

  /** Zoom about a point of the screen, or about the middle. A factor of 0 fits the whole plan. */
  zoom(factor, at) {
    const { view } = this;
    const box = this.shown.getBoundingClientRect();
    const before = this.fit * view.times;
    view.times *= factor;
    this.draw();
    if (!at) return;
    const shrink = 1 / before - 1 / (this.fit * view.times);
    view.x += (at.clientX - box.x - box.width / 2) * shrink;
    view.y += (at.clientY - box.y - box.height / 2) * shrink;
    this.draw();
  }

  pan(right, down) {
    const zoom = this.fit * this.view.times;
    this.view.x -= right / zoom;
    this.view.y -= down / zoom;
    this.draw();
  }

  /** The wheel scrolls the page until the reader has clicked the plan or zoomed in. */
  wheel(event) {
    const chosen = document.activeElement === this.shown && event.deltaY < 0;
    if (!(event.ctrlKey || event.metaKey || chosen || this.view.times > 1)) return;
    event.preventDefault();
    this.zoom(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -60, 60) / 200), event);
  }

  key(event) {
    const factor = { "+": 2, "=": 2, "-": 0.5, 0: 0 }[event.key];
    const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (factor !== undefined) this.zoom(factor);
    else if (step && this.view.times > 1) this.pan(...step);
    else return;
    event.preventDefault();
  }

  press(event) {
    if (event.button === 0) this.pointers.set(event.pointerId, event);
    this.dragged = 0;
  }

  drag(event) {
    const last = this.pointers.get(event.pointerId);
    if (!last) return;
    this.pointers.set(event.pointerId, event);
    const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
    const other = [...this.pointers.values()].find((pointer) => pointer !== event);
    const apart = (pointer) => Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) || 1;
    this.dragged += Math.hypot(right, down);
    if (other) this.zoom(apart(event) / apart(last), other);
    else this.pan(right, down);
  }

  /** Mark lines, each as [x1, y1, x2, y2], in place of the last ones. */
  mark(lines) {
    for (const svg of this.plans) {
      svg.querySelector(".mark")?.remove();
      if (!lines.length) continue;
      const mark = document.createElementNS(SVG, "path");
      mark.setAttribute("class", "mark");
      mark.setAttribute("d", lines.map((line) => `M${line.join(" ")}`).join(""));
      svg.append(mark);
    }
  }

  /** Bring lines into sight, close enough to read the dimensions round them. */
  find(lines) {
    if (!lines.length) return;
    const [xs, ys] = [0, 1].map((axis) => lines.flatMap((line) => [line[axis], line[axis + 2]]));
    const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const closest = 0.8 * Math.min(this.width / (right - left), this.height / (bottom - top));
    const readable = this.legible / this.fit > 1.3 ? (1.3 * this.legible) / this.fit : 1;
    const times = Math.min(Math.max(this.view.times, readable), closest);
    this.view = { x: (left + right) / 2, y: (top + bottom) / 2, times };
    this.draw();
    const below = this.shown.querySelector(".mark").getBoundingClientRect().bottom + 30 - innerHeight;
    if (below > 0) scrollBy(0, Math.min(below, this.element.getBoundingClientRect().top));
  }

  /** Print each plan whole, and a large one again in parts that can be read. */
  beforePrint() {
    this.afterPrint();
    this.printing = true;
    for (const svg of this.plans) {
      svg.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
      this.letter(svg, 1);
    }
    const boxes = JSON.parse(this.element.dataset.parts);
    for (const whole of this.element.querySelectorAll('figure:not([data-view="before"])')) {
      for (const [place, box] of boxes.entries()) {
        this.element.append(this.enlarged(whole, box, `part ${place + 1} of ${boxes.length}, from the top left`));
      }
    }
  }

  enlarged(whole, box, caption) {
    const figure = Object.assign(whole.cloneNode(true), { className: "enlarged" });
    const svg = figure.querySelector(".zooms");
    const zoom = Math.ceil((100 * this.element.dataset.partWidth) / box[2]) / 100;
    figure.querySelector("figcaption").lastChild.textContent = ` ${caption}`;
    svg.setAttribute("viewBox", box.join(" "));
    svg.setAttribute("width", box[2] * zoom);
    svg.setAttribute("height", box[3] * zoom);
    this.letter(svg, zoom);
    for (const unseen of svg.querySelectorAll('[display="none"], .tip, title')) unseen.remove();
    for (const label of svg.querySelectorAll(".layer > [transform], .arrow[transform]")) {
      const [x, y] = label.getAttribute("transform").match(/-?[\d.]+/g).map(Number);
      const outside = Math.max(box[0] - x, x - box[0] - box[2], box[1] - y, y - box[1] - box[3]);
      if (outside > 60) label.remove();
    }
    return figure;
  }

  afterPrint() {
    this.printing = false;
    for (const added of this.element.querySelectorAll(".enlarged")) added.remove();
  }
}

/** Tie the rows beside a plan to their walls, in both directions. */
function link(desk, viewer) {
  const lines = (rows) => rows.flatMap((row) => row.dataset.line.split(",").filter(Boolean).map(numbers));

  function pick(rows) {
    for (const old of desk.querySelectorAll(".picked")) old.classList.remove("picked");
    for (const row of rows) {
      const marks = row.dataset.wall ? desk.querySelectorAll(`[data-wall="${row.dataset.wall}"]`) : [row];
      for (const mark of marks) mark.classList.add("picked");
    }
    viewer.mark(lines(rows.slice(0, 1)));
  }

  function pickRow(event) {
    const row = event.target.closest("[data-line]");
    if (!row) return;
    const rows = row.matches(".group") ? [...row.parentElement.rows] : [row];
    pick(rows);
    viewer.find(lines([row]));
  }

  desk.querySelector(".lists").addEventListener("click", pickRow);
  desk.addEventListener("keydown", (event) => {
    if (event.key === "Escape") pick([]);
    if (event.target.matches("[data-line]") && ["Enter", " "].includes(event.key)) {
      event.preventDefault();
      pickRow(event);
    }
  });
  for (const svg of viewer.plans) {
    svg.addEventListener("click", (event) => {
      if (viewer.dragged > 4) return;
      const wall = event.target.closest("[data-wall]")?.dataset.wall;
      const row = wall && desk.querySelector(`tr[data-wall="${wall}"]`);
      pick(row ? [row] : []);
      row?.scrollIntoView({ block: "nearest" });
    });
  }
  addEventListener("beforeprint", () => pick([]));
}

for (const element of document.querySelectorAll(".viewer")) {
  const viewer = new Viewer(element);
  if (element.closest(".desk")) link(element.closest(".desk"), viewer);
  addEventListener("beforeprint", () => viewer.beforePrint());
  addEventListener("afterprint", () => {
    viewer.afterPrint();
    viewer.draw();
  });
}

// Paper cannot be unfolded, so short lists open for it.
const opened = [];
addEventListener("beforeprint", () => {
  const folds = [...document.querySelectorAll(".stays details:not([open]), .more:not([open], .rest)")];
  opened.push(...folds.filter((fold) => fold.querySelectorAll("tr, li").length <= SHORT_LIST));
  for (const fold of opened) fold.open = true;
});
addEventListener("afterprint", () => {
  for (const fold of opened.splice(0)) fold.open = false;
});

for (const button of document.querySelectorAll(".unfold")) {
  button.addEventListener("click", () => {
    const open = button.classList.toggle("open");
    for (const fold of button.closest(".floor").querySelectorAll("details")) fold.open = open;
    button.textContent = open ? "Fold all" : "Unfold all";
  });
}

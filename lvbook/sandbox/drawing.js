// Elements and axes. All text enters the page here, as text and never as markup.

/** @typedef {Record<string, string | number>} Attributes */

/** @template {Element} T @param {T} node @param {Attributes} attributes @param {(Node | string)[]} children */
function filled(node, attributes, children) {
  for (const name in attributes) node.setAttribute(name, String(attributes[name]));
  node.append(...children);
  return node;
}

/** @template {keyof HTMLElementTagNameMap} T @param {T} tag @param {Attributes} attributes @param {(Node | string)[]} children */
export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

/** @template {keyof SVGElementTagNameMap} T @param {T} tag @param {Attributes} attributes @param {(Node | string)[]} children */
export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Changes a node's text, and spares the browser a layout if it is the same. @param {Node} node @param {string} text */
export function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** The children of an SVG element. A redraw changes only what differs, which is far quicker. */
class Layer {
  /** @param {SVGElement} node */
  constructor(node) {
    this.node = node;
    /** @type {{node: SVGElement, attributes: Attributes}[]} */
    this.shapes = [];
    this.used = 0;
  }

  /** @param {keyof SVGElementTagNameMap} tag @param {Attributes} attributes */
  add(tag, attributes, text = "") {
    const old = this.shapes[this.used];
    const fits =
      old?.node.tagName === tag && Object.keys(old.attributes).every((name) => name in attributes);
    const node = fits ? old.node : svg(tag);
    for (const name in attributes) {
      if (!fits || old.attributes[name] !== attributes[name])
        node.setAttribute(name, `${attributes[name]}`);
    }
    write(node, text);
    if (!old) this.node.append(node);
    else if (!fits) old.node.replaceWith(node);
    this.shapes[this.used++] = { node, attributes };
  }

  /** Removes what this drawing did not use, ready for the next. */
  finish() {
    for (const { node } of this.shapes.splice(this.used)) node.remove();
    this.used = 0;
  }
}

/** @param {number} i */
export const colour = (i) => `var(--lv-species-${i + 1})`;

/** @param {number} i */
export const dashes = (i) => ["none", "7 3", "2 3"][i % 3];

/** The next round number. @param {number} value */
export function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(value));
  const factor = [1, 1.5, 2, 3, 4, 6, 8].find((each) => each * unit >= value) ?? 10;
  return Number((factor * unit).toPrecision(2));
}

/** @param {number} value */
const tick = (value) =>
  value >= 1e5 || (value > 0 && value < 1e-3)
    ? value.toExponential(1).replace(/\.0(?=e)|\+/g, "")
    : String(Number(value.toPrecision(3)));

/** @param {string} text @param {number} most */
export const clipped = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** A chart whose two axes run from 0. Its units are pixels, so that its text keeps its size. */
export class Chart {
  /** @param {string} name its class @param {number} height */
  constructor(name, height) {
    this.node = svg("svg", { class: `lv-${name}`, role: "img", height });
    this.box = { left: 56, top: 12, width: 240, height: height - 52 };
    this.lines = new Layer(svg("svg", { width: this.box.width, height: this.box.height }));
    this.front = new Layer(svg("g"));
    const transform = `translate(${this.box.left} ${this.box.top})`;
    this.node.append(svg("g", { transform }, this.lines.node, this.front.node));
    this.top = [1, 1];
  }

  /** @param {number} value */
  x = (value) => (value / this.top[0]) * this.box.width;

  /** @param {number} value */
  y = (value) => (1 - value / this.top[1]) * this.box.height;

  /** The values under a pointer. @param {MouseEvent} event */
  at({ clientX, clientY }) {
    const { left, top } = this.node.getBoundingClientRect();
    const x = (clientX - left - this.box.left) / this.box.width;
    return [x * this.top[0], (1 - (clientY - top - this.box.top) / this.box.height) * this.top[1]];
  }

  /** @param {number} width of the whole chart, in pixels */
  resize(width) {
    this.box.width = Math.max(width - 76, 60);
    this.lines.node.setAttribute("width", `${this.box.width}`);
  }

  /** Starts a drawing. @param {number[]} top @param {string[]} labels @param {(string[] | null)[]} ticks */
  axes(top, labels, ticks = []) {
    const { left, width, height } = this.box;
    this.top = top;
    const marks = top.map((end, k) => ticks[k] ?? [0, end / 2, end].map(tick));
    this.front.add("path", { d: `M0 0V${height}H${width}`, class: "lv-axis" });
    for (const [k, text] of marks[0].entries()) this.text((k * width) / 2, height + 17, text);
    for (const [k, text] of marks[1].entries()) {
      this.text(-8, height * (1 - k / 2) + 4, text, "end");
    }
    this.text(width / 2, height + 35, clipped(labels[0], 34));
    const side = {
      x: -height / 2,
      y: 12 - left,
      "text-anchor": "middle",
      transform: "rotate(-90)",
    };
    this.front.add("text", side, clipped(labels[1], 24));
  }

  /** Ends a drawing. @param {string} description for a screen reader */
  finish(description) {
    this.node.setAttribute("aria-label", description);
    this.lines.finish();
    this.front.finish();
  }

  /** Text at a place in pixels. @param {number} x @param {number} y @param {string} text */
  text(x, y, text, anchor = "middle") {
    this.front.add("text", { x, y, "text-anchor": anchor }, text);
  }

  /** A line, cut off at the axes. @param {number[][]} points @param {Attributes} style */
  line(points, style) {
    const near = (/** @type {number} */ pixel) =>
      Math.round(10 * Math.max(-1e5, Math.min(1e5, pixel))) / 10;
    const heights = points.map((point) => near(this.y(point[1])));
    let pixels = "";
    heights.forEach((y, k) => {
      // A level stretch needs only its two ends.
      if (y !== heights[k - 1] || y !== heights[k + 1])
        pixels += `${near(this.x(points[k][0]))},${y} `;
    });
    this.lines.add("polyline", { points: pixels, fill: "none", ...style });
  }

  /** @param {number[]} point @param {Attributes} style */
  dot([x, y], style) {
    this.front.add("circle", { cx: this.x(x), cy: this.y(y), r: 5, ...style });
  }
}

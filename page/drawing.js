// Lines, boxes and text, drawn on a canvas for the screen or a PNG, or written as SVG.
// A box is its left, top, width and height.

shockdrop.Drawing = class {
  static FONT = "system-ui, sans-serif";
  // Those of a saved file, whatever the screen's are.
  static PRINTED = {
    paper: "#fff",
    ink: "#000",
    faint: "#333",
    rule: "#ddd",
    curves: "#0072b2 #d55e00 #009e73 #b05a8f #b87f00 #3c9bd0 #785028 #787878",
  };
  static #ruler = document.createElement("canvas").getContext("2d");
  // Each draws itself with a pen, and has its SVG.
  #parts = [];

  constructor(width, height, colors = shockdrop.Drawing.PRINTED, em = 13) {
    Object.assign(this, { width, height, colors, em });
  }

  // One of the size and the colours that an element has on the screen.
  static within(element) {
    const style = getComputedStyle(element);
    const color = (name) => [name, style.getPropertyValue(`--${name}`).trim()];
    const colors = Object.fromEntries(Object.keys(shockdrop.Drawing.PRINTED).map(color));
    return new shockdrop.Drawing(element.clientWidth, element.clientHeight, colors, 11);
  }

  measure(text) {
    shockdrop.Drawing.#ruler.font = `${this.em}px ${shockdrop.Drawing.FONT}`;
    return shockdrop.Drawing.#ruler.measureText(text).width;
  }

  // As much of a text as fits a width.
  cut(text, width) {
    const letters = [...text].slice(0, 300);
    if (this.measure(text) <= width) return text;
    while (letters.length && this.measure(`${letters.join("")}…`) > width) letters.pop();
    return `${letters.join("")}…`;
  }

  // The style of a curve. Once the colours are used up, dashes tell more apart.
  curveStyle(index) {
    const inks = this.colors.curves.split(" ");
    const dashes = [[], [6, 4], [1, 3]][Math.floor(index / inks.length) % 3];
    return { color: inks[index % inks.length], width: 1.5, dashes };
  }

  // A point that is not finite leaves a gap.
  line(points, { color, width = 1, dashes = [] }) {
    let [path, isDown] = ["", false];
    for (const [x, y] of points) {
      const at = `${x.toFixed(2)} ${y.toFixed(2)}`;
      if (Number.isFinite(x + y)) path += isDown ? `L${at}` : `M${at}h0`;
      isDown = Number.isFinite(x + y);
    }
    const draw = (pen) => {
      Object.assign(pen, { strokeStyle: color, lineWidth: width, lineJoin: "round", lineCap: "round" });
      pen.setLineDash(dashes);
      pen.stroke(new Path2D(path));
    };
    const style = { stroke: color, "stroke-width": width, "stroke-dasharray": dashes.join() || "none" };
    this.#parts.push({ draw, tag: "path", attributes: { d: path, fill: "none", ...style } });
  }

  fill([x, y, width, height], color) {
    const draw = (pen) => Object.assign(pen, { fillStyle: color }).fillRect(x, y, width, height);
    this.#parts.push({ draw, tag: "rect", attributes: { x, y, width, height, fill: color } });
  }

  frame([left, top, width, height]) {
    const [xs, ys] = [
      [left, left + width],
      [top, top + height],
    ];
    const corners = [0, 1, 3, 2, 0].map((corner) => [xs[corner & 1], ys[corner >> 1]]);
    this.line(corners, { color: this.colors.faint });
  }

  // `y` is that of its middle. Text that is `turned` runs upwards.
  text(text, [x, y], { anchor = "middle", color = this.colors.faint, turned = false } = {}) {
    const [font, drop] = [`${this.em}px ${shockdrop.Drawing.FONT}`, 0.35 * this.em];
    const draw = (pen) => {
      Object.assign(pen, { font, fillStyle: color, textAlign: anchor === "middle" ? "center" : anchor });
      pen.translate(x, y);
      pen.rotate(turned ? -Math.PI / 2 : 0);
      pen.fillText(text, 0, drop);
    };
    const transform = `translate(${x.toFixed(2)} ${y.toFixed(2)})${turned ? " rotate(-90)" : ""}`;
    const attributes = { y: drop, transform, fill: color, "text-anchor": anchor };
    this.#parts.push({ draw, tag: "text", attributes, text });
  }

  // Part of an image, which SVG leaves out. Enlarged pixels stay sharp.
  image(image, from, to) {
    const draw = (pen) => {
      pen.imageSmoothingEnabled = to[2] * pen.getTransform().a < 1.5 * from[2];
      pen.imageSmoothingQuality = "medium";
      pen.drawImage(image, ...from, ...to);
    };
    this.#parts.push({ draw });
  }

  // What `add` draws is cut at the box, and moved along with it if it `isLocal`.
  clipped(box, add, isLocal = false) {
    const outer = this.#parts;
    this.#parts = [];
    add();
    const [inner, [x, y, width, height]] = [this.#parts, box];
    const draw = (pen) => {
      pen.beginPath();
      pen.rect(...box);
      pen.clip();
      if (isLocal) pen.translate(x, y);
      shockdrop.Drawing.#draw(pen, inner);
    };
    const viewBox = (isLocal ? [0, 0, width, height] : box).join(" ");
    this.#parts = [...outer, { draw, tag: "svg", attributes: { x, y, width, height, viewBox }, inner }];
  }

  // The labels below a box or left of it, with grid lines across it or else short marks.
  axis(box, isUpright, scale, ticks, hasGrid) {
    const [left, top, width, height] = box;
    const style = { color: hasGrid ? this.colors.rule : this.colors.faint };
    let last = Infinity;
    for (const [value, label] of ticks) {
      const [x, y] = [left + scale.share(value) * width, top + (1 - scale.share(value)) * height];
      const half = this.measure(label) / 2;
      // A short axis has no room for all its labels.
      if (Math.abs((isUpright ? y : x) - last) < (isUpright ? 0 : 2 * half) + this.em) continue;
      last = isUpright ? y : x;
      if (isUpright) {
        this.line(
          [
            [left, y],
            [hasGrid ? left + width : left - 3, y],
          ],
          style,
        );
        this.text(label, [left - 6, Math.max(y, this.em / 2)], { anchor: "end" });
      } else {
        this.line(
          [
            [x, top + height],
            [x, hasGrid ? top : top + height + 3],
          ],
          style,
        );
        this.text(label, [Math.min(x, this.width - half), top + height + this.em]);
      }
    }
  }

  static #draw(pen, parts) {
    for (const { draw } of parts) {
      pen.save();
      draw(pen);
      pen.restore();
    }
  }

  paint(canvas, density = devicePixelRatio) {
    Object.assign(canvas, { width: this.width * density, height: this.height * density });
    const pen = canvas.getContext("2d");
    pen.scale(density, density);
    shockdrop.Drawing.#draw(pen, this.#parts);
    return canvas;
  }

  // It fails if it holds an image that the browser keeps from scripts.
  png() {
    return new Promise((resolve) => this.paint(document.createElement("canvas"), 3).toBlob(resolve));
  }

  svg() {
    const element = ({ tag, attributes, text, inner = [] }) => {
      const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
      for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
      made.append(text ?? "", ...inner.filter((part) => part.tag).map(element));
      return made;
    };
    const { width, height } = this;
    const font = { "font-family": "sans-serif", "font-size": this.em };
    const joints = { "stroke-linejoin": "round", "stroke-linecap": "round" };
    const attributes = { width, height, viewBox: `0 0 ${width} ${height}`, ...font, ...joints };
    const root = element({ tag: "svg", attributes, inner: this.#parts });
    return new Blob([new XMLSerializer().serializeToString(root)], { type: "image/svg+xml" });
  }
};

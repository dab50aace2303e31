// One plot of some of the history's columns. The cursors lie over it, so moving them draws nothing.

shockdrop.Plot = class {
  // A pointer reads an extreme from so many pixels away, and must move so many to select a span.
  static REACH = 2;
  static DRAG = 6;
  element = shockdrop.make("figure", "plot");
  #area = shockdrop.make("div", "area");
  #canvas = document.createElement("canvas");
  #marks = ["cursor", "hover", "selection"].map((name) => shockdrop.make("div", name));
  #legend = shockdrop.make("div", "legend");
  #logButton = shockdrop.button("log", "Switch between a linear and a logarithmic scale", () =>
    this.#switch(),
  );
  // Null until the reader chooses.
  #log = null;
  #span = [0, 1];
  // What the screen shows, as `#drawCurves` returns it.
  #shown = null;
  #pressedAt = null;

  // `columns` has a name and a label for each curve. `charts` is told what the pointer does.
  constructor(name, columns, charts) {
    Object.assign(this, { name, columns, charts, feed: charts.feed });
    this.title = shockdrop.caption(name, this.feed.unitOf(columns[0][0]));
    const savers = ["PNG", "SVG", "CSV"].map((kind) =>
      shockdrop.button(kind, `Save as ${kind}`, () => this.#save(kind)),
    );
    const close = shockdrop.button("×", "Remove this plot", () => charts.remove(this));
    const caption = shockdrop.make("figcaption", "");
    caption.append(shockdrop.make("span", "", this.title), this.#logButton, ...savers, close);
    close.ariaLabel = close.title;
    this.#marks[2].hidden = true;
    this.#area.append(this.#canvas, ...this.#marks);
    this.element.append(caption, this.#area, this.#legend);
    this.#listen();
  }

  // A finger's swipe is left to the browser, and ends in no click.
  #listen() {
    const area = this.#area;
    const isDrag = (event) =>
      this.#pressedAt !== null && Math.abs(event.offsetX - this.#pressedAt) > shockdrop.Plot.DRAG;
    area.onpointerdown = (event) => {
      this.#pressedAt = event.button === 0 && event.pointerType !== "touch" ? event.offsetX : null;
      if (this.#pressedAt !== null) area.setPointerCapture(event.pointerId);
    };
    area.onpointermove = (event) => {
      const [left, width] = [
        Math.min(event.offsetX, this.#pressedAt),
        Math.abs(event.offsetX - this.#pressedAt),
      ];
      Object.assign(this.#marks[2].style, { left: `${left}px`, width: `${width}px` });
      this.#marks[2].hidden = !isDrag(event);
      this.charts.hover(this.#rowAt(event));
    };
    area.onclick = (event) => {
      const ends = isDrag(event) && [this.#pressedAt, event.offsetX].map((x) => this.#timeAt(x));
      [this.#pressedAt, this.#marks[2].hidden] = [null, true];
      if (ends) this.charts.showSpan(ends.sort((a, b) => a - b));
      else this.charts.seek(this.#timeAt(event.offsetX), this.#rowAt(event));
    };
    area.onpointerleave = (event) => event.pointerType === "touch" || this.charts.hover(null);
    area.onpointercancel = () => this.charts.hover(null);
    area.ondblclick = () => this.charts.showSpan(null);
    const wheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.charts.zoom(Math.exp(-shockdrop.clamp(event.deltaY, -30, 30) / 130), this.#timeAt(event.offsetX));
    };
    area.addEventListener("wheel", wheel, { passive: false });
  }

  get #curves() {
    return this.columns.map(
      ([name]) => new shockdrop.Curve(this.feed.column("time"), this.feed.column(name)),
    );
  }

  #timeAt(x) {
    const [left, , width] = this.#shown.frame;
    return new shockdrop.Scale(this.#span).value(shockdrop.clamp((x - left) / width, 0, 1));
  }

  // That of a drawn extreme under the pointer, the one nearest to it in height; or else the nearest in time.
  #rowAt({ offsetX, offsetY }) {
    const { y, extremes } = this.#shown;
    const near = [-1, 1].map((side) => this.#timeAt(offsetX + side * shockdrop.Plot.REACH));
    const found = (rowsOf) =>
      this.#curves.flatMap((curve, index) =>
        rowsOf(curve, index).map((row) => [row, Math.abs(y(curve.values[row]) - offsetY)]),
      );
    const isNear = (row) =>
      this.feed.column("time")[row] >= near[0] && this.feed.column("time")[row] <= near[1];
    const overall = found((_, index) => extremes[index].filter(isNear));
    const turns = found((curve) => curve.extremesNear(near, (a, b) => Math.abs(y(a) - y(b)) > 3));
    const [best] = [...overall, ...turns].sort((a, b) => a[1] - b[1]);
    return best?.[0] ?? shockdrop.nearest(this.feed.column("time"), this.#timeAt(offsetX));
  }

  #switch() {
    this.#log = !this.#shown.scale.log;
    this.charts.draw();
  }

  // Over the span, with values that a logarithmic scale cannot show left out.
  #scaleAndExtremes() {
    const curves = this.#curves;
    const find = (floor) => curves.map((curve) => curve.extremes(curve.rowsIn(this.#span), floor));
    const range = (extremes) => {
      // Between two rows, those on either side set the scale.
      const rows = (index) =>
        extremes.flat().length
          ? extremes[index]
          : this.#span.map((time) => shockdrop.nearest(curves[index].places, time));
      const values = curves
        .flatMap((curve, index) => rows(index).map((row) => curve.values[row]))
        .filter(Number.isFinite);
      return values.length ? [Math.min(...values), Math.max(...values)] : [0, 0];
    };
    const [all, positive] = [find(-Infinity), find(0)];
    const [low, high] = range(all);
    const log = high > 0 && (this.#log ?? (low > 0 && high > 300 * low));
    const extremes = log ? positive : all;
    return { scale: shockdrop.Scale.around(range(extremes), log), extremes, canBeLog: high > 0 };
  }

  // Into a box of a drawing, with the labels of its axes.
  #drawCurves(drawing, [start, top, room, height]) {
    const { scale, ...rest } = this.#scaleAndExtremes();
    const [levels, times, { unit }] = [
      scale.ticks(scale.log ? 7 : 5),
      new shockdrop.Scale(this.#span),
      this.feed,
    ];
    const left = start + 8 + Math.max(36, ...levels.map(([, label]) => drawing.measure(label)));
    const frame = [left, top, start + room - left, height];
    const x = (time) => left + times.share(time) * frame[2];
    const y = (value) => top + (1 - scale.share(value)) * height;
    const widest = Math.max(...times.ticks(5, unit.size).map(([, label]) => drawing.measure(label)));
    drawing.axis(frame, true, scale, levels, true);
    drawing.axis(
      frame,
      false,
      times,
      times.ticks(Math.max(frame[2] / Math.max(70, widest + 25), 2), unit.size),
      true,
    );
    drawing.clipped(frame, () => {
      for (const [index, curve] of this.#curves.entries()) {
        drawing.line(curve.points(this.#span, x, y), drawing.curveStyle(index));
      }
    });
    return { frame, scale, x, y, ...rest };
  }

  draw(span) {
    const drawing = shockdrop.Drawing.within(this.#area);
    this.#span = span;
    this.#shown = { ...this.#drawCurves(drawing, [0, 0, drawing.width - 8, drawing.height - 20]), drawing };
    drawing.text(this.feed.unit.name, [0, drawing.height - 9], { anchor: "start" });
    drawing.paint(this.#canvas);
    Object.assign(this.#logButton, { ariaPressed: this.#shown.scale.log, disabled: !this.#shown.canBeLog });
  }

  // `cursor` is a time and `hovered` a row; either may be null. The legend gives the values of the second
  // or else the first.
  mark(cursor, hovered) {
    if (!this.#shown) return;
    const [times, { frame, scale, x, drawing }] = [this.feed.column("time"), this.#shown];
    const row = hovered ?? shockdrop.nearest(times, cursor ?? this.#span[1]);
    for (const [index, time] of [cursor, hovered === null ? null : times[row]].entries()) {
      this.#marks[index].hidden = time === null || time < this.#span[0] || time > this.#span[1];
      this.#marks[index].style.left = `${x(time)}px`;
    }
    const entries = this.columns.map(([name, label], index) => {
      const value = this.feed.column(name)[row];
      const step = Math.abs(scale.value(scale.share(value) + 1 / frame[3]) - value);
      const entry = shockdrop.make("span", "", `${label} ${shockdrop.resolved(value, step, 5)}`);
      const { color, dashes } = drawing.curveStyle(index);
      Object.assign(entry.style, {
        color,
        textDecoration: dashes.length ? `underline ${dashes[0] > 1 ? "dashed" : "dotted"}` : "",
      });
      return entry;
    });
    const moment = shockdrop.moment(times[row], this.feed.unit, (this.#span[1] - this.#span[0]) / frame[2]);
    this.#legend.replaceChildren(shockdrop.make("span", "", moment), ...entries);
  }

  async #save(kind) {
    const blob = kind === "CSV" ? this.#table() : await this.#figure()[kind.toLowerCase()]();
    shockdrop.save(`${this.name}.${kind.toLowerCase()}`, blob);
  }

  // The span that is shown, with the run's title and a legend.
  #figure() {
    const named = [...this.columns.entries()].filter(([, [, label]]) => label);
    const drawing = new shockdrop.Drawing(640, 400);
    const slot = Math.min(50 + Math.max(0, ...named.map(([, [, label]]) => drawing.measure(label))), 600);
    const across = Math.floor(600 / slot);
    drawing.height += 18 * Math.ceil(named.length / across);
    const ink = { color: drawing.colors.ink };
    drawing.fill([0, 0, drawing.width, drawing.height], drawing.colors.paper);
    const { frame } = this.#drawCurves(drawing, [28, 34, 596, 316]);
    drawing.frame(frame);
    drawing.text(drawing.cut(this.feed.status.title, 620), [drawing.width / 2, 16], ink);
    drawing.text(this.title, [14, frame[1] + frame[3] / 2], { ...ink, turned: true });
    drawing.text(`t (${this.feed.unit.name})`, [frame[0] + frame[2] / 2, 382], ink);
    for (const [place, [index, [, label]]] of named.entries()) {
      const [x, y] = [28 + slot * (place % across), 402 + 18 * Math.floor(place / across)];
      drawing.line(
        [
          [x, y],
          [x + 24, y],
        ],
        drawing.curveStyle(index),
      );
      drawing.text(drawing.cut(label, 570), [x + 30, y], { ...ink, anchor: "start" });
    }
    return drawing;
  }

  // Every row of that span. A heading starts with our word for its column, so no spreadsheet takes it for a formula.
  #table() {
    const names = ["time", ...this.columns.map(([name]) => name)];
    const heading = (name) => shockdrop.caption(name, this.feed.unitOf(name));
    const quoted = (text) => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    const [lines, columns] = [[names.map(heading).map(quoted)], names.map((name) => this.feed.column(name))];
    const [first, end] = this.#curves[0].rowsIn(this.#span);
    for (let row = first; row < end; row++) {
      lines.push(columns.map((values) => (Number.isNaN(values[row]) ? "" : values[row])));
    }
    return new Blob([`${lines.join("\n")}\n`], { type: "text/csv" });
  }
};

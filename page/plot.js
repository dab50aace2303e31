// One plot of some of the history's columns. The cursors lie over it, so moving them draws nothing.

shockdrop.Scale = class {
  constructor(low, high, log) {
    this.log = log;
    [this.low, this.high] = log ? [Math.log10(low), Math.log10(high)] : [low, high];
  }

  // One that holds all the values, with a margin. It is logarithmic if they span decades.
  static around(columns) {
    let [low, high] = [Infinity, -Infinity];
    for (const column of columns) {
      for (const value of column) {
        if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
      }
    }
    if (low > high) [low, high] = [0, 0];
    const scale = new shockdrop.Scale(low, high, low > 0 && high > 300 * low);
    const span = Math.max(scale.high - scale.low, 1e-9 * Math.abs(scale.high)) || 1;
    const middle = (scale.low + scale.high) / 2;
    return Object.assign(scale, { low: middle - 0.56 * span, high: middle + 0.56 * span });
  }

  share(value) {
    return ((this.log ? Math.log10(value) : value) - this.low) / (this.high - this.low);
  }

  // Round values, each with its label.
  ticks(most) {
    const least = Math.max((this.high - this.low) / most, this.log ? 1 : 0);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
    const ticks = [];
    for (let count = Math.ceil(this.low / step); count * step <= this.high && ticks.length <= most; count++) {
      const value = this.log ? 10 ** (count * step) : count * step;
      ticks.push([value, shockdrop.number(value, 12)]);
    }
    return ticks;
  }
};

shockdrop.Plot = class {
  element = shockdrop.make("figure", "plot");
  #area = shockdrop.make("div", "area");
  #canvas = document.createElement("canvas");
  #lines = ["cursor", "hover"].map((name) => shockdrop.make("div", name));
  #legend = shockdrop.make("div", "legend");
  // The pixels left and right of the curves, and the times there.
  #edges = [0, 1];
  #span = [0, 1];
  #inks = [];

  // `curves` has a column's name and a label for each. `charts` is told where the pointer is.
  constructor(title, curves, charts) {
    Object.assign(this, { curves, feed: charts.feed });
    const caption = shockdrop.make("figcaption", "", title);
    const close = caption.appendChild(shockdrop.make("button", "", "×"));
    Object.assign(close, {
      type: "button",
      ariaLabel: "Remove this plot",
      onclick: () => charts.remove(this),
    });
    this.#area.append(this.#canvas, ...this.#lines);
    this.element.append(caption, this.#area, this.#legend);
    this.#area.onpointerdown = this.#area.onpointermove = (event) => {
      const [[left, right], [start, end]] = [this.#edges, this.#span];
      const share = Math.min(Math.max((event.offsetX - left) / (right - left), 0), 1);
      charts.point(start + share * (end - start), event.buttons === 1);
    };
    this.#area.onpointerleave = () => charts.point(null, false);
  }

  #x(time) {
    const [[left, right], [start, end]] = [this.#edges, this.#span];
    return left + ((time - start) / (end - start)) * (right - left);
  }

  draw(span) {
    const [width, height] = [this.#area.clientWidth, this.#area.clientHeight];
    Object.assign(this.#canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = this.#canvas.getContext("2d");
    const color = (name) => getComputedStyle(this.element).getPropertyValue(name).trim();
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "11px system-ui, sans-serif";

    const columns = this.curves.map(([name]) => this.feed.column(name));
    const [scale, unit, bottom] = [shockdrop.Scale.around(columns), this.feed.unit, height - 20];
    const y = (value) => bottom * (1 - scale.share(value));
    const levels = scale.ticks(5);
    const left = 8 + Math.max(36, ...levels.map(([, label]) => pen.measureText(label).width));
    [this.#edges, this.#span, this.#inks] = [[left, width - 8], span, color("--curves").split(" ")];

    Object.assign(pen, { strokeStyle: color("--rule"), fillStyle: color("--faint"), textBaseline: "middle" });
    pen.textAlign = "right";
    for (const [value, label] of levels) {
      pen.strokeRect(left, Math.round(y(value)) + 0.5, width - 8 - left, 0);
      pen.fillText(label, left - 6, Math.max(y(value), 6));
    }
    pen.textAlign = "left";
    pen.fillText(unit.name, 0, height - 8);
    pen.textAlign = "center";
    const times = new shockdrop.Scale(span[0] / unit.size, span[1] / unit.size, false);
    for (const [value, label] of times.ticks(Math.max(2, width / 70))) {
      const x = Math.round(this.#x(value * unit.size)) + 0.5;
      pen.strokeRect(x, 0, 0, bottom);
      pen.fillText(label, Math.min(x, width - pen.measureText(label).width / 2), height - 8);
    }
    Object.assign(pen, { lineWidth: 1.5, lineJoin: "round", lineCap: "round" });
    for (const [index, column] of columns.entries()) {
      pen.strokeStyle = this.#inks[index % this.#inks.length];
      this.#trace(pen, column, y);
    }
  }

  // Of the rows within one pixel only the extremes are drawn, so that no peak is lost.
  #trace(pen, values, y) {
    const times = this.feed.column("time");
    pen.beginPath();
    for (let row = 0; row < values.length; ) {
      const x = this.#x(times[row]);
      let [lowest, highest] = [row, row];
      for (row++; row < values.length && this.#x(times[row]) < x + 1; row++) {
        if (values[row] < values[lowest]) lowest = row;
        if (values[row] > values[highest]) highest = row;
      }
      for (const kept of [Math.min(lowest, highest), Math.max(lowest, highest), row - 1]) {
        pen.lineTo(this.#x(times[kept]), y(values[kept]));
      }
    }
    pen.stroke();
  }

  // Either may be null. The legend gives the values under the pointer, or else at the cursor.
  mark(cursor, hover) {
    const times = this.feed.column("time");
    const row = shockdrop.nearest(times, hover ?? cursor ?? times.at(-1));
    for (const [index, time] of [cursor, hover === null ? null : times[row]].entries()) {
      this.#lines[index].hidden = time === null;
      this.#lines[index].style.left = `${this.#x(time)}px`;
    }
    const entries = this.curves.map(([name, label], index) => {
      const entry = shockdrop.make(
        "span",
        "",
        `${label} ${shockdrop.number(this.feed.column(name)[row], 5)}`,
      );
      entry.style.color = this.#inks[index % this.#inks.length];
      return entry;
    });
    this.#legend.replaceChildren(
      shockdrop.make("span", "", shockdrop.moment(times[row], this.feed.unit)),
      ...entries,
    );
  }
};

// One picture in a frame with axes, colour bars and a scale bar, which stay as they are under any zoom.

shockdrop.Pane = class {
  element = shockdrop.make("div", "pane");
  canvas = Object.assign(document.createElement("canvas"), { role: "img" });
  readout = shockdrop.make("div", "readout");
  picture = null;
  // Of the last drawing on the screen: the frame, and from left to right and upwards the axis and the scale.
  #shown = null;

  constructor() {
    this.element.append(this.canvas, this.readout);
  }

  // The room that some pictures need for their axes and bars: left, above, right and below.
  static margins(em, pictures) {
    const labels = (kind) => {
      const legends = pictures.filter((picture) => picture[kind]).flatMap((picture) => picture.legends);
      const ticks = legends.flatMap(({ range, log }) => new shockdrop.Scale(range, log).ticks(15));
      return Math.max(0, ...ticks.map(([, label]) => 0.64 * label.length));
    };
    const right = pictures.some((picture) => picture.map) ? 4.5 + Math.max(labels("map"), 3.9) : 1;
    return [2.3 + Math.max(labels("profile"), 3.9), 1, right, 3.2].map((lines) => lines * em);
  }

  // From left to right, and from the bottom up: the axis, and whether it is reversed.
  get axes() {
    return (
      this.picture?.map?.axes ?? [
        [0, false],
        [1, false],
      ]
    );
  }

  // The position at a pointer's place, or null outside the frame.
  positionAt({ clientX, clientY }) {
    if (!this.#shown) return null;
    const [{ frame, sides }, box] = [this.#shown, this.canvas.getBoundingClientRect()];
    const shares = [
      (clientX - box.left - frame[0]) / frame[2],
      1 - (clientY - box.top - frame[1]) / frame[3],
    ];
    const position = [0, 0];
    for (const [index, { axis, scale }] of sides.entries()) position[axis] = scale.value(shares[index]);
    return Object.assign(position, { isInside: shares.every((share) => share >= 0 && share <= 1) });
  }

  point(position) {
    this.readout.textContent = "";
    if (!position || !this.picture?.window || !this.#shown) return;
    const { frame, sides } = this.#shown;
    const pixel = Math.abs(sides[0].scale.last - sides[0].scale.first) / frame[2];
    const step = Math.min(pixel, this.picture.resolution);
    const coordinates = position.slice(0, this.picture.map ? 2 : 1);
    const words = coordinates.map(
      (at, axis) => `${this.picture.names[axis]} = ${shockdrop.resolved(at, step)} m`,
    );
    const value = this.picture.describe(position, pixel);
    this.readout.textContent = words.join(", ") + (value && ` · ${value}`);
  }

  show(view) {
    const drawing = shockdrop.Drawing.within(this.canvas);
    this.#shown = this.draw(drawing, view);
    drawing.paint(this.canvas);
    this.canvas.dataset.picture = this.picture?.path ?? "";
  }

  // `view` has the `window` of all panes, its `centre` as shares of that, the `zoom`, the `metres` of a
  // pixel, and the `margins`. Returns what `#shown` holds.
  draw(drawing, view) {
    const { picture } = this;
    const { margins } = view;
    const room = [drawing.width - margins[0] - margins[2], drawing.height - margins[1] - margins[3]];
    if (!picture || Math.min(...room) < 1) {
      drawing.text("No picture of this frame", [drawing.width / 2, drawing.height / 2]);
      return null;
    }
    if (!picture.window) return this.#drawPlain(drawing, view);
    const sides = this.axes.map(([axis, isReversed], index) => {
      const [low, high] = view.window[axis];
      const length = Math.min(picture.map ? room[index] * view.metres : (high - low) / view.zoom, high - low);
      const middle = shockdrop.clamp(
        low + view.centre[axis] * (high - low),
        low + length / 2,
        high - length / 2,
      );
      const ends = [middle - length / 2, middle + length / 2];
      const pixels = picture.map ? length / view.metres : room[index];
      return { axis, pixels, scale: new shockdrop.Scale(isReversed ? ends.reverse() : ends) };
    });
    const corner = sides.map(({ pixels }, index) => margins[index] + (room[index] - pixels) / 2);
    const frame = [...corner, ...sides.map(({ pixels }) => pixels)];
    const farthest = Math.max(
      ...view.window
        .slice(0, picture.map ? 2 : 1)
        .flat()
        .map(Math.abs),
    );
    const unit = shockdrop.prefixed("m", 2 * farthest);
    const axes = sides.map(({ axis, scale }) => [scale, `${picture.names[axis]} (${unit.name})`, unit.size]);
    if (picture.profile) {
      const [legend] = picture.legends;
      axes[1] = [
        new shockdrop.Scale(legend.range, legend.log),
        shockdrop.caption(legend.label, legend.unit),
        1,
      ];
    }
    for (const [index, [scale, title, size]] of axes.entries()) {
      const ticks = scale.ticks(Math.max(frame[2 + index] / [6, 3.5][index] / drawing.em, 2), size);
      drawing.axis(frame, index === 1, scale, ticks, Boolean(picture.profile));
      const widest = Math.max(0, ...ticks.map(([, label]) => drawing.measure(label)));
      const beside = [
        Math.max(frame[0] - widest - 1.4 * drawing.em, drawing.em / 2),
        frame[1] + frame[3] / 2,
      ];
      const below = [frame[0] + frame[2] / 2, frame[1] + frame[3] + 2.3 * drawing.em];
      drawing.text(title, index ? beside : below, { turned: index === 1 });
    }
    if (picture.profile) this.#drawProfile(drawing, frame, axes[0][0], axes[1][0]);
    else this.#drawMap(drawing, frame, sides, view.metres);
    drawing.frame(frame);
    const bars = [frame[0] + frame[2] + drawing.em, margins[1], drawing.em, room[1]];
    if (picture.map) this.#drawBars(drawing, bars);
    return { frame, sides };
  }

  // A picture of an earlier release is all pixels, its axes too.
  #drawPlain(drawing, { zoom, centre }) {
    const { image } = this.picture;
    const factor = zoom * Math.min(drawing.width / image.width, drawing.height / image.height);
    const [room, size] = [
      [drawing.width, drawing.height],
      [factor * image.width, factor * image.height],
    ];
    const corner = [centre[0], 1 - centre[1]].map((share, index) => {
      const spare = room[index] - size[index];
      return spare > 0 ? spare / 2 : shockdrop.clamp(room[index] / 2 - share * size[index], spare, 0);
    });
    drawing.image(image, [0, 0, image.width, image.height], [...corner, ...size]);
    return {
      frame: [...corner, ...size],
      sides: [0, 1].map((axis) => ({ axis, scale: new shockdrop.Scale([0, 1]) })),
    };
  }

  #drawProfile(drawing, frame, across, up) {
    const x = (place) => frame[0] + across.share(place) * frame[2];
    const y = (value) => frame[1] + (1 - up.share(value)) * frame[3];
    const points = this.picture.curve.points([across.first, across.last], x, y);
    drawing.clipped(frame, () => {
      drawing.line(points, drawing.curveStyle(0));
      for (const place of this.picture.profile.surfaces) {
        drawing.line(
          [0, frame[3]].map((down) => [x(place), frame[1] + down]),
          { color: drawing.colors.ink },
        );
      }
    });
  }

  #drawMap(drawing, frame, sides, metres) {
    const { image, map } = this.picture;
    const [across, up] = sides.map(({ axis, scale }) => map.window[axis].map((end) => scale.share(end)));
    const corner = [frame[0] + Math.min(...across) * frame[2], frame[1] + (1 - Math.max(...up)) * frame[3]];
    const size = [across, up].map(([low, high], index) => Math.abs(high - low) * frame[2 + index]);
    drawing.clipped(frame, () => drawing.image(image, map.area, [...corner, ...size]));

    const length = shockdrop.Scale.roundUp((Math.max(frame[2], 200) * metres) / 10);
    const [unit, pixels, { em, colors }] = [shockdrop.prefixed("m", 1.01 * length), length / metres, drawing];
    const label = `${shockdrop.number(length / unit.size)} ${unit.name}`;
    // On a thin domain it would hide the flow, so there it stands in the corner of the pane.
    const isWithin = frame[2] > 16 * em && frame[3] > 5 * em;
    const [left, bottom] = isWithin ? [frame[0] + 4, frame[1] + frame[3] - 4] : [0, drawing.height];
    const top = bottom - 1.5 * em;
    drawing.fill([left, top, pixels + drawing.measure(label) + 1.5 * em, 1.5 * em], colors.paper);
    drawing.fill([left + em / 2, top + 0.75 * em - 1.5, pixels, 3], colors.ink);
    drawing.text(label, [left + em + pixels, top + 0.75 * em], { anchor: "start", color: colors.ink });
  }

  #drawBars(drawing, [left, top, width, room]) {
    // The halves' own order is from the highest y down.
    const [[across, isMirrored], [, isReversed]] = this.axes;
    const legends = across === 0 && isReversed ? this.picture.legends.toReversed() : this.picture.legends;
    const sides = across === 1 && legends.length > 1 ? ["left: ", "right: "] : ["", ""];
    const height = (room + drawing.em) / legends.length - drawing.em;
    for (const [index, legend] of legends.entries()) {
      const [start, scale] = [
        top + index * (height + drawing.em),
        new shockdrop.Scale(legend.range, legend.log),
      ];
      for (let row = 0; row < height; row++) {
        const color = shockdrop.Picture.color(legend, 1 - row / height);
        drawing.fill([left, start + row, width, Math.min(2, height - row)], color);
      }
      drawing.frame([left, start, width, height]);
      const ticks = scale.ticks(Math.max(height / 3.5 / drawing.em, 2));
      for (const [value, label] of ticks) {
        const y = start + (1 - scale.share(value)) * height;
        drawing.line(
          [
            [left + width, y],
            [left + width + 3, y],
          ],
          { color: drawing.colors.faint },
        );
        drawing.text(label, [left + width + 5, y], { anchor: "start" });
      }
      const widest = Math.max(0, ...ticks.map(([, label]) => drawing.measure(label)));
      const x = Math.min(left + width + widest + 1.4 * drawing.em, drawing.width - 0.6 * drawing.em);
      const caption =
        shockdrop.caption(legend.label, legend.unit) + (legend.gray?.gain > 1 ? " in a gas" : "");
      drawing.text(sides[isMirrored ? index : 1 - index] + caption, [x, start + height / 2], {
        turned: true,
      });
    }
  }
};

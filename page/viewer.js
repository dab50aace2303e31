// Two panes that show the same place at the same scale, and the pointer that moves and reads them.

shockdrop.Viewer = class {
  #panes = [new shockdrop.Pane(), new shockdrop.Pane()];
  #holder = shockdrop.byId("panes");
  #zoom = shockdrop.clamp(shockdrop.address.numbers("zoom", 1)?.[0] ?? 1, 1, 256);
  // As shares of x and y, so that it travels with a grid that does.
  #centre = shockdrop.address.numbers("centre", 2) ?? [0.5, 0.5];
  #fingers = new Map();
  // The pane that is pointed at, and the pointer's last event.
  #pointed = null;
  #wanted = [];
  isBusy = false;

  constructor() {
    for (const pane of this.#panes) {
      const { canvas } = pane;
      this.#holder.append(pane.element);
      canvas.addEventListener("wheel", (event) => this.#wheel(pane, event), { passive: false });
      canvas.ondblclick = (event) => this.zoom(this.#zoom > 1 ? 0 : 3, [pane, event]);
      canvas.onpointerdown = (event) => {
        canvas.setPointerCapture(event.pointerId);
        this.#fingers.set(event.pointerId, event);
        this.#point([pane, event]);
      };
      canvas.onpointermove = (event) => this.#drag(pane, event);
      canvas.onlostpointercapture = (event) => this.#fingers.delete(event.pointerId);
      // A finger leaves as it is lifted, which is when its readout can be seen.
      canvas.onpointerleave = (event) => event.pointerType === "touch" || this.#point(null);
    }
    shockdrop.byId("zoom-in").onclick = () => this.zoom(1.5);
    shockdrop.byId("zoom-out").onclick = () => this.zoom(1 / 1.5);
    shockdrop.byId("zoom-fit").onclick = () => this.zoom(0);
    window.addEventListener("resize", () => this.#draw());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#draw());
  }

  get #visible() {
    return this.#panes.filter((pane) => !pane.element.hidden);
  }

  // A source has a picture's `name`, `path`, `version` and `time`, or is null for a pane that is not used.
  // One frame loads at a time, and the last stays until it has. Any asked for between are skipped.
  async show(sources) {
    if (JSON.stringify(sources) === JSON.stringify(this.#wanted)) return;
    this.#wanted = sources;
    if (this.isBusy) return;
    this.isBusy = true;
    for (let shown; shown !== this.#wanted; ) {
      shown = this.#wanted;
      const pictures = await Promise.all(
        shown.map((source) => source?.path && shockdrop.Picture.load(source)),
      );
      for (const [index, pane] of this.#panes.entries()) {
        [pane.picture, pane.element.hidden] = [pictures[index] ?? null, !shown[index]];
        pane.canvas.ariaLabel = shown[index]?.name ?? "";
      }
      this.#draw();
    }
    this.isBusy = false;
  }

  // What all panes have in common on drawings of this width and `em`, and the height that suits those.
  #view(width, em, highest) {
    const pictures = this.#visible.map((pane) => pane.picture).filter(Boolean);
    const windows = pictures.map((picture) => picture.window).filter(Boolean);
    const ends = (axis) => (windows.length ? windows.flatMap((window) => window[axis]) : [0, 1]);
    const window = [0, 1].map((axis) => [Math.min(...ends(axis)), Math.max(...ends(axis))]);
    const hasBars = pictures.some((picture) => picture.map);
    const margins = shockdrop.Pane.margins(em, pictures);
    const [left, above, right, below] = margins;
    const room = [Math.max(width - left - right, 1), highest - above - below];
    const maps = this.#visible.filter((pane) => pane.picture?.map);
    const lengths = maps.map((pane) => pane.axes.map(([axis]) => window[axis][1] - window[axis][0]));
    const metres = Math.max(...lengths.flatMap((both) => both.map((length, side) => length / room[side])));
    const needed = hasBars ? Math.max(...lengths.map(([, up]) => up / metres)) : 0.5 * room[0];
    const height = Math.min(Math.max(needed, 20 * em), room[1]) + above + below;
    const spans =
      lengths[0] && [room[0], height - above - below].map((pixels) => (pixels * metres) / this.#zoom);
    return {
      window,
      margins,
      height,
      spans,
      metres: metres / this.#zoom,
      zoom: this.#zoom,
      centre: this.#centre,
    };
  }

  get #screenView() {
    return this.#view(this.#visible[0].canvas.clientWidth, 11, Math.max(0.62 * innerHeight, 200));
  }

  #draw() {
    if (!this.#visible.length || !this.#visible[0].canvas.clientWidth) return;
    const view = this.#screenView;
    if (this.#visible.some((pane) => pane.picture)) {
      // The centre keeps half a frame away from the sides.
      for (const [side, [axis]] of this.#visible.find((pane) => pane.picture).axes.entries()) {
        const share = view.spans
          ? view.spans[side] / (view.window[axis][1] - view.window[axis][0])
          : 1 / view.zoom;
        const half = Math.min(share, 1) / 2;
        this.#centre[axis] = shockdrop.clamp(this.#centre[axis], half, 1 - half);
      }
      this.#holder.style.setProperty("--height", `${Math.round(view.height)}px`);
    }
    for (const pane of this.#visible) pane.show(view);
    this.#point(this.#pointed);
    this.#holder.classList.toggle("zoomed", this.#zoom > 1);
    shockdrop.write("zoom-fit", `${shockdrop.number(this.#zoom, 2)}×`);
    shockdrop.address.set("zoom", this.#zoom > 1 ? [this.#zoom] : null);
    shockdrop.address.set("centre", this.#zoom > 1 ? this.#centre : null);
  }

  #point(pointed) {
    this.#pointed = pointed;
    const position = pointed?.[0].picture?.window && pointed[0].positionAt(pointed[1]);
    const isAlike = (pane) => `${pane.picture?.names}` === `${pointed[0].picture.names}`;
    for (const pane of this.#panes) pane.point(position?.isInside && isAlike(pane) ? position : null);
  }

  // The place under a pointer, as shares of x and y.
  #sharesAt([pane, event]) {
    const window = pane.picture?.window
      ? this.#screenView.window
      : [
          [0, 1],
          [0, 1],
        ];
    return pane.positionAt(event)?.map((at, axis) => new shockdrop.Scale(window[axis]).share(at));
  }

  // What is `pointed` at stays where it is.
  zoom(factor, pointed) {
    const zoom = shockdrop.clamp(this.#zoom * factor, 1, 256);
    const fixed = (pointed && this.#sharesAt(pointed)) ?? this.#centre;
    this.#centre = this.#centre.map(
      (share, axis) => fixed[axis] + ((share - fixed[axis]) * this.#zoom) / zoom,
    );
    this.#zoom = zoom;
    this.#draw();
  }

  // A plain wheel scrolls the page, unless the picture is enlarged already.
  #wheel(pane, event) {
    if (!event.ctrlKey && !event.metaKey && this.#zoom === 1) return;
    event.preventDefault();
    this.zoom(Math.exp(-shockdrop.clamp(event.deltaY, -30, 30) / 130), [pane, event]);
  }

  #drag(pane, event) {
    const before = this.#fingers.get(event.pointerId);
    this.#point([pane, event]);
    if (!before) return;
    this.#fingers.set(event.pointerId, event);
    const [from, to] = [before, event].map((pointer) => this.#sharesAt([pane, pointer]));
    if (!from) return;
    this.#centre = this.#centre.map((share, axis) => share + (from[axis] - to[axis]) / this.#fingers.size);
    const other = [...this.#fingers.values()].find((finger) => finger !== event);
    const gap = (finger) => Math.hypot(finger.clientX - other.clientX, finger.clientY - other.clientY);
    this.zoom(other ? (gap(event) + 1) / (gap(before) + 1) : 1, [pane, event]);
  }

  // The present view as a PNG, under a title and a note.
  async save(name, title, note) {
    if (this.#visible.some((pane) => pane.picture?.isReadable === false)) {
      alert("This picture cannot be saved until `shockdrop render` has made the page anew.");
      return;
    }
    const { clientWidth: width, clientHeight: height } = this.#visible[0].canvas;
    const drawing = new shockdrop.Drawing(width * this.#visible.length, height + 28, undefined, 11);
    drawing.fill([0, 0, drawing.width, drawing.height], drawing.colors.paper);
    const ink = { color: drawing.colors.ink };
    drawing.text(drawing.cut(title, drawing.width - drawing.measure(note) - 35), [10, 14], {
      ...ink,
      anchor: "start",
    });
    drawing.text(note, [drawing.width - 10, 14], { ...ink, anchor: "end" });
    const whole = { width: drawing.width, height: drawing.height };
    Object.assign(drawing, { width, height });
    for (const [index, pane] of this.#visible.entries()) {
      drawing.clipped([index * width, 28, width, height], () => pane.draw(drawing, this.#screenView), true);
    }
    shockdrop.save(`${name}.png`, await Object.assign(drawing, whole).png());
  }
};

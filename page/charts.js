// Which of the history's columns are plotted, and the span of time and the cursor that the plots share.

shockdrop.Charts = class {
  #holder = shockdrop.byId("plots");
  #adder = shockdrop.byId("add-plot");
  #plots = [];
  #columns = "";
  #drawn = "";
  #cursor = null;
  // A row.
  #hovered = null;
  // Null for the whole run.
  #span = shockdrop.address.numbers("span", 2);

  // `onSeek` is called with a time that is clicked.
  constructor(feed, onSeek) {
    Object.assign(this, { feed, onSeek });
    this.#listenToAdder();
    for (const [id, factor] of [
      ["span-in", 2],
      ["span-out", 0.5],
      ["span-all", 0],
    ]) {
      shockdrop.byId(id).onclick = () => this.zoom(factor);
    }
    new ResizeObserver(() => this.draw()).observe(this.#holder);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.draw());
  }

  // A closed list changes with each arrow key or letter, so then only Enter adds the plot.
  #listenToAdder() {
    const adder = this.#adder;
    let isBrowsing = false;
    const add = () => {
      this.#add(adder.value, [[adder.value, ""]]);
      adder.selectedIndex = 0;
      this.draw();
    };
    adder.onkeydown = (event) => {
      isBrowsing = !["Enter", " ", "Tab", "F4"].includes(event.key) && !event.altKey;
      if (event.key !== "Enter" || adder.selectedIndex === 0) return;
      event.preventDefault();
      add();
    };
    adder.onkeyup = adder.onpointerdown = () => {
      isBrowsing = false;
    };
    adder.onchange = () => isBrowsing || adder.selectedIndex === 0 || add();
    adder.onblur = () => {
      [isBrowsing, adder.selectedIndex] = [false, 0];
    };
  }

  update() {
    const { id, columns, run } = this.feed.status;
    const rows = this.feed.column("time").length;
    shockdrop.byId("history").hidden = rows === 0;
    if (rows > 0 && columns.join() !== this.#columns) {
      this.#columns = columns.join();
      this.#adder.replaceChildren(
        ...["Add a plot", ...columns.slice(1)].map((name) => new Option(name, name)),
      );
      this.#holder.replaceChildren();
      this.#plots = [];
      this.#choose();
    }
    const content = [id, rows, run.status].join();
    if (content !== this.#drawn) this.draw();
    this.#drawn = content;
  }

  #choose() {
    const { columns, fluids } = this.feed.status;
    const matching = (pattern) => {
      const found = columns.map((name) => name.match(pattern)).filter(Boolean);
      return found.map(([name, label]) => [name, label]);
    };
    this.#add("Pressure", matching(/^pressure_(max|min)$/).reverse());
    this.#add("Pressure at the probes", matching(/^probe_(.*)_pressure$/));
    const isMet = ([name]) => this.feed.column(name).some(Number.isFinite);
    const surfaces = matching(/^line_(.*_(?:first|last))$/);
    if (this.feed.status.run.status === "running" || surfaces.some(isMet))
      this.#add("Surfaces on the lines", surfaces);
    // The fluid around the others changes too little to be of interest.
    const volume = (fluid) => this.feed.column(`volume_${fluid}`)[0];
    for (const fluid of [...fluids].sort((a, b) => volume(b) - volume(a)).slice(1, 4)) {
      this.#add(`Volume of ${fluid}`, [[`volume_${fluid}`, ""]]);
    }
    this.#add("Drag coefficient", matching(/^drag_coefficient()$/));
    this.#add("Force along x", matching(/^force_x_(.*)$/));
    this.#add("Temperature", matching(/^temperature_(max|min)$/).reverse());
  }

  #add(title, curves) {
    if (!curves.length) return;
    this.#plots.push(new shockdrop.Plot(title, curves, this));
    this.#holder.append(this.#plots.at(-1).element);
  }

  remove(plot) {
    plot.element.remove();
    this.#plots = this.#plots.filter((other) => other !== plot);
  }

  get #whole() {
    const { start, end, run } = this.feed.status;
    const reached = this.feed.column("time").at(-1);
    return [start, run.status === "running" || reached <= start ? end : reached];
  }

  draw() {
    if (!this.#plots.length || !this.feed.column("time").length) return;
    const [start, end] = this.#whole;
    // A span may come from the address, or from a run that has been replaced.
    const isValid = (span) => span[0] < end && span[1] > start && span[1] - span[0] > 1e-9 * (end - start);
    if (this.#span && !isValid(this.#span)) this.#span = null;
    shockdrop.address.set("span", this.#span);
    for (const plot of this.#plots) plot.draw(this.#span ?? this.#whole);
    this.moveTo(this.#cursor);
  }

  showSpan(span) {
    this.#span = span;
    this.draw();
  }

  // The `fixed` time stays where it is. By default the cursor comes to the middle.
  zoom(factor, fixed) {
    const [[start, end], [low, high]] = [this.#whole, this.#span ?? this.#whole];
    const length = Math.max((high - low) / factor, 1e-7 * (end - start));
    const middle = shockdrop.clamp(this.#cursor ?? (low + high) / 2, low, high);
    const first = fixed === undefined ? middle - length / 2 : fixed - ((fixed - low) * length) / (high - low);
    const kept = shockdrop.clamp(first, start, end - length);
    this.showSpan(length < end - start ? [kept, kept + length] : null);
  }

  moveTo(time) {
    this.#cursor = time;
    for (const plot of this.#plots) plot.mark(this.#cursor, this.#hovered);
  }

  hover(row) {
    this.#hovered = row;
    this.moveTo(this.#cursor);
  }

  seek(time, row) {
    this.#hovered = row;
    this.moveTo(time);
    this.onSeek(time);
  }
};

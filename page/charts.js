// Which of the history's columns are plotted, and the time cursor that the plots share.

shockdrop.Charts = class {
  #holder = shockdrop.byId("plots");
  #adder = shockdrop.byId("add-plot");
  #plots = [];
  #columns = "";
  #drawn = "";
  #cursor = null;
  #hover = null;

  // `onSeek` is called with a time that is clicked.
  constructor(feed, onSeek) {
    Object.assign(this, { feed, onSeek });
    this.#adder.onchange = () => {
      this.#add(`${this.#adder.value} (SI)`, [[this.#adder.value, ""]]);
      this.#adder.selectedIndex = 0;
      this.#draw();
    };
    new ResizeObserver(() => this.#draw()).observe(this.#holder);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.#draw();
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
    if (content !== this.#drawn) this.#draw();
    this.#drawn = content;
  }

  #choose() {
    const { columns, fluids } = this.feed.status;
    const matching = (pattern) => {
      const found = columns.map((name) => name.match(pattern)).filter(Boolean);
      return found.slice(0, 8).map(([name, label]) => [name, label]);
    };
    this.#add("Pressure (Pa)", matching(/^pressure_(max|min)$/).reverse());
    this.#add("Pressure at the probes (Pa)", matching(/^probe_(.*)_pressure$/));
    // The fluid around the others changes too little to be of interest.
    const volume = (fluid) => this.feed.column(`volume_${fluid}`)[0];
    for (const fluid of [...fluids].sort((a, b) => volume(b) - volume(a)).slice(1, 4)) {
      this.#add(`Volume of ${fluid} (SI)`, [[`volume_${fluid}`, ""]]);
    }
    this.#add("Drag coefficient", matching(/^drag_coefficient()$/));
    this.#add("Force along x (SI)", matching(/^force_x_(.*)$/));
    this.#add("Temperature (K)", matching(/^temperature_(max|min)$/).reverse());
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

  #draw() {
    if (!this.#plots.length || !this.feed.column("time").length) return;
    const { start, end, run } = this.feed.status;
    const reached = this.feed.column("time").at(-1);
    const span = [start, run.status === "running" || reached <= start ? end : reached];
    for (const plot of this.#plots) plot.draw(span);
    this.moveTo(this.#cursor);
  }

  moveTo(time) {
    this.#cursor = time;
    for (const plot of this.#plots) plot.mark(this.#cursor, this.#hover);
  }

  point(time, isPressed) {
    this.#hover = time;
    this.moveTo(isPressed ? time : this.#cursor);
    if (isPressed) this.onSeek(time);
  }
};

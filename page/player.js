// The frame that is shown, and the controls and keys that choose it.

shockdrop.Player = class {
  #viewer = new shockdrop.Viewer();
  #choices = ["field", "beside"].map(shockdrop.byId);
  #slider = shockdrop.byId("slider");
  #follow = shockdrop.byId("follow");
  #frame = Math.max(Math.round(shockdrop.address.numbers("frame", 1)?.[0] ?? 0), 0);
  #timer = null;
  #knownSeries = "";

  // `onMove` is called with the time that is shown.
  constructor(feed, onMove) {
    Object.assign(this, { feed, onMove });
    this.#follow.checked = !shockdrop.address.numbers("frame", 1);
    shockdrop.byId("save-view").onclick = () => this.#save();
    for (const choice of this.#choices) choice.onchange = () => this.#show();
    this.#slider.oninput = () => this.#pick(this.#slider.valueAsNumber);
    this.#follow.onchange = () => this.update();
    shockdrop.byId("play").onclick = () => this.#play(!this.#timer);
    shockdrop.byId("back").onclick = () => this.#pick(this.#frame - 1);
    shockdrop.byId("forward").onclick = () => this.#pick(this.#frame + 1);
    document.addEventListener("keydown", (event) => this.#press(event));
  }

  get #last() {
    return Math.max(this.feed.times.length - 1, 0);
  }

  update() {
    const { films: series, run } = this.feed.status;
    if (JSON.stringify(series) !== this.#knownSeries) {
      this.#knownSeries = JSON.stringify(series);
      const options = () => series.map(({ name }, index) => new Option(name, index));
      this.#choices[0].replaceChildren(...options());
      this.#choices[1].replaceChildren(new Option("nothing", ""), ...options());
      for (const choice of this.#choices) {
        const index = series.findIndex(({ name }) => name === shockdrop.address.get(choice.id));
        if (index >= 0) choice.value = index;
      }
    }
    const isEmpty = !series.length || !this.feed.times.length;
    for (const id of ["player", "transport", "keys"]) shockdrop.byId(id).hidden = isEmpty;
    shockdrop.byId("beside-label").hidden = series.length < 2;
    shockdrop.byId("follow-label").hidden = run.status !== "running";
    this.#slider.max = this.#last;
    this.#frame = this.#follow.checked ? this.#last : Math.min(this.#frame, this.#last);
    this.#show();
  }

  seek(time) {
    if (this.feed.status.films.length) this.#pick(shockdrop.nearest(this.feed.times, time));
  }

  #pick(frame) {
    this.#play(false);
    this.#go(frame);
  }

  #go(frame) {
    this.#frame = Math.min(Math.max(frame, 0), this.#last);
    this.#follow.checked = this.#frame === this.#last;
    this.#show();
  }

  #show() {
    const { status, times, unit } = this.feed;
    const time = times[this.#frame];
    if (time === undefined || !status.films.length) return;
    const source = (choice) => {
      const series = status.films[choice.value];
      shockdrop.address.set(choice.id, choice.selectedIndex > 0 ? series.name : null);
      if (!series) return null;
      const number = String(this.#frame - series.offset).padStart(5, "0");
      const path =
        this.#frame < series.first ? null : `${series.path.map(encodeURIComponent).join("/")}/${number}`;
      return { name: series.name, path, version: status.id, time };
    };
    this.#viewer.show(this.#choices.map(source));
    shockdrop.address.set("frame", this.#follow.checked ? null : [this.#frame]);
    this.#slider.value = this.#frame;
    shockdrop.write("moment", `${shockdrop.moment(time, unit)} · frame ${this.#frame} of ${this.#last}`);
    this.onMove(time);
  }

  #save() {
    const { status, times, unit } = this.feed;
    const names = this.#choices.map((choice) => status.films[choice.value]?.name).filter(Boolean);
    this.#viewer.save(
      [...names, this.#frame].join("-"),
      status.title,
      shockdrop.moment(times[this.#frame], unit),
    );
  }

  #play(on) {
    clearInterval(this.#timer);
    this.#timer = null;
    shockdrop.write("play", on ? "Pause" : "Play");
    if (!on) return;
    if (this.#frame === this.#last) this.#go(0);
    // It keeps to the clock, and skips the frames that cannot be loaded in time.
    let [then, due] = [performance.now(), 0];
    this.#timer = setInterval(() => {
      const now = performance.now();
      due += (Math.min(now - then, 200) / 1000) * shockdrop.byId("rate").value;
      then = now;
      if (due < 1 || this.#viewer.isBusy) return;
      this.#go(this.#frame + Math.floor(due));
      due %= 1;
      if (this.#frame === this.#last) this.#play(false);
    }, 15);
  }

  #cycle(choice) {
    choice.selectedIndex = (choice.selectedIndex + 1) % choice.length;
    this.#show();
  }

  #press(event) {
    const isTaken = event.target.matches(
      event.key === " " ? "button, select, summary, [type=checkbox]" : "#add-plot",
    );
    if (event.ctrlKey || event.metaKey || event.altKey || isTaken) return;
    if (shockdrop.byId("player").hidden) return;
    const stride = event.shiftKey ? 10 : 1;
    const action = {
      " ": () => this.#play(!this.#timer),
      arrowleft: () => this.#pick(this.#frame - stride),
      arrowright: () => this.#pick(this.#frame + stride),
      home: () => this.#pick(0),
      end: () => this.#pick(this.#last),
      "+": () => this.#viewer.zoom(1.5),
      "=": () => this.#viewer.zoom(1.5),
      "-": () => this.#viewer.zoom(1 / 1.5),
      0: () => this.#viewer.zoom(0),
      f: () => this.#cycle(this.#choices[0]),
      b: () => this.#cycle(this.#choices[1]),
    }[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    action();
  }
};

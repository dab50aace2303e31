// The run's data, from the files that src/output/page writes. Each is loaded as a script.

shockdrop.Feed = class {
  // Null until the first is loaded.
  status = null;
  // When the status last changed, by this computer's clock.
  changedAt = 0;
  times = [];
  columns = [];
  // For each stream, the lines taken in and the number of its open file.
  #cursors = {};

  #load(name) {
    return shockdrop.load(`${name}.jsonp?${Date.now()}`);
  }

  async update() {
    const status = await this.#load("status");
    if (!status) return;
    if (status.written !== this.status?.written) {
      // Once it is seen to change, it no longer matters whether the two clocks agree.
      this.changedAt = this.status ? Date.now() : Math.min(Date.now(), status.written);
    }
    if (status.id !== this.status?.id) {
      [this.times, this.columns, this.#cursors] = [[], [], {}];
    }
    this.status = status;
    while (this.columns.length < status.columns.length) this.columns.push([]);
    await this.#catchUp("times", (line) => this.times.push(Number(line)));
    await this.#catchUp("history", (line) => {
      const cells = line.split(",");
      if (cells.length !== this.columns.length) return;
      for (const [index, column] of this.columns.entries()) column.push(Number.parseFloat(cells[index]));
    });
  }

  async #catchUp(name, take) {
    this.#cursors[name] ??= { lines: 0, file: 0 };
    const cursor = this.#cursors[name];
    while (cursor.lines < this.status.lines[name]) {
      const part = await this.#load(`${name}.${cursor.file}`);
      if (part?.id !== this.status.id) return;
      const lines = part.text.split("\n").slice(cursor.lines - part.first, -1);
      lines.forEach(take);
      cursor.lines += lines.length;
      if (!part.full) return;
      cursor.file++;
    }
  }

  column(name) {
    return this.columns[this.status.columns.indexOf(name)] ?? [];
  }

  unitOf(name) {
    return this.status.units[this.status.columns.indexOf(name)] ?? "";
  }

  // That of the times.
  get unit() {
    return shockdrop.prefixed("s", Math.max(Math.abs(this.status.start), Math.abs(this.status.end)));
  }
};

// Resolves to the data in a file under `page`, or to null if that cannot be loaded.
shockdrop.load = (path) =>
  new Promise((resolve) => {
    const script = document.createElement("script");
    script.onload = script.onerror = () => {
      script.remove();
      resolve(script.received ?? null);
    };
    script.src = `page/${path}`;
    document.head.append(script);
  });

shockdrop.receive = (data) => {
  document.currentScript.received = data;
};

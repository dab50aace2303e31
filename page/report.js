// The run in words: how it stands, its warnings, and what it is.

shockdrop.Report = class {
  // A run writes twice a second, also within a long step.
  static SILENT_SECONDS = 10;
  #shown = {};

  constructor(feed) {
    this.feed = feed;
  }

  update() {
    const { status } = this.feed;
    if (!status) {
      this.#state("failed", "No data", "");
      this.#trouble("The folder “page” must lie beside this file. If they came in a zip, unpack it first.");
      return;
    }
    const { run } = status;
    const title = status.title || "shockdrop";
    const label = this.#progress(status);
    shockdrop.write("title", title);
    document.title = run.status === "done" ? title : `${label} · ${title}`;
    shockdrop.write("case", status.case);
    this.#trouble(run.error ?? "");

    const warnings = [...(run.warnings ?? [])];
    if (run.retried_steps)
      warnings.push(`${run.retried_steps} of ${run.steps} steps were redone at a smaller size`);
    shockdrop.byId("warnings").hidden = !warnings.length;
    shockdrop.write("warning-count", `${warnings.length} warning${warnings.length > 1 ? "s" : ""}`);
    this.#fill("warning-list", warnings, (warning) => [shockdrop.make("pre", "", warning)]);
    this.#fill("facts", this.#facts(status), ([name, fact]) => [
      shockdrop.make("dt", "", name),
      shockdrop.make("dd", "", fact),
    ]);
  }

  #fill(id, items, elements) {
    if (JSON.stringify(items) === this.#shown[id]) return;
    this.#shown[id] = JSON.stringify(items);
    shockdrop.byId(id).replaceChildren(...items.flatMap(elements));
  }

  #trouble(text) {
    shockdrop.byId("trouble").hidden = !text;
    shockdrop.write("trouble", text);
  }

  #state(kind, label, detail) {
    shockdrop.byId("state").className = kind;
    shockdrop.write("state", label);
    shockdrop.write("progress-text", detail);
    return label;
  }

  // Returns a word or two for the browser's tab.
  #progress({ run }) {
    const reached =
      run.steps === undefined ? "" : `at step ${run.steps}, ${shockdrop.moment(run.time, this.feed.unit)}`;
    const quiet = (Date.now() - this.feed.changedAt) / 1000;
    Object.assign(shockdrop.byId("progress"), { hidden: run.status !== "running", value: run.done ?? 0 });
    if (run.status === "running" && quiet > shockdrop.Report.SILENT_SECONDS) {
      const advice = "It may have been killed or suspended, or this is a copy of its folder.";
      return this.#state("silent", "Gone silent", `${reached}, ${shockdrop.duration(quiet)} ago. ${advice}`);
    }
    if (run.status === "running") {
      const share = `${Math.floor(100 * run.done)}%`;
      const left = run.seconds_left === null ? "" : ` · ${shockdrop.duration(run.seconds_left)} left`;
      this.#state("running", "Running", `${share}, ${reached}${left}`);
      return share;
    }
    const [label, rest] = {
      done: ["Done", `, in ${shockdrop.duration(run.total_wall_seconds ?? run.wall_seconds ?? 0)}`],
      failed: ["Failed", ""],
      interrupted: ["Interrupted", ". It can be continued with --resume."],
    }[run.status] ?? ["Stopped", " without a summary. It was probably killed."];
    return this.#state(run.status, label, reached + rest);
  }

  #facts({ run, grid, fluids, scheme, physics }) {
    const { number } = shockdrop;
    const hasEnded = run.status !== "running" && run.status !== "stopped";
    const share = run.share_computed ? `; ${number(100 * run.share_computed, 2)}% of the cells computed` : "";
    const probes = Object.entries((hasEnded && run.probe_pressure_peaks) || {});
    const peaks = probes.map(([name, peak]) => `${name}: ${number(peak ?? Number.NaN)} Pa`);
    const facts = [
      ["Grid", grid],
      ["Fluids", fluids.join(", ")],
      ["Scheme", scheme],
      ["Physics", physics],
      ["Device", run.adapter && `${run.adapter}, in ${run.precision}`],
      ["Speed", run.ns_per_cell_stage && `${number(run.ns_per_cell_stage, 3)} ns a cell and stage${share}`],
      ["Peak pressure", hasEnded && run.pressure_peak && `${number(run.pressure_peak)} Pa`],
      ["Peaks at the probes", peaks.join("; ")],
      ["Version", run.version && `shockdrop ${run.version}`],
    ];
    return facts.filter(([, fact]) => fact);
  }
};

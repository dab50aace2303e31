// What the page's parts share. From disk a browser loads no modules, so they meet in one object.
// Text from a run only ever goes into `textContent`.

window.shockdrop = {
  byId: (id) => document.getElementById(id),

  make(tag, className, text) {
    return Object.assign(document.createElement(tag), { className, textContent: text ?? "" });
  },

  // Unchanged text is left alone, so that a selection in it survives.
  write(id, text) {
    const element = shockdrop.byId(id);
    if (element.textContent !== text) element.textContent = text;
  },

  number(value, digits = 4) {
    if (!Number.isFinite(value)) return "–";
    const rounded = Number(value.toPrecision(digits));
    const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
    return (plain ? String(rounded) : rounded.toExponential()).replace("+", "").replaceAll("-", "−");
  },

  // With enough digits to show a change by `step`.
  resolved(value, step, least = 2) {
    const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(step)) + 1;
    return shockdrop.number(value, shockdrop.clamp(digits || least, least, 16));
  },

  caption: (name, unit) => (unit ? `${name} (${unit})` : name),

  clamp: (value, low, high) => Math.min(Math.max(value, low), high),

  // The multiple of seconds or metres that suits values up to this size.
  prefixed(base, largest) {
    const index = shockdrop.clamp(Math.ceil(-Math.log10(largest) / 3), 0, 4);
    return { size: 1000 ** -index, name: ["", "m", "µ", "n", "p"][index] + base };
  },

  button(text, title, onclick) {
    return Object.assign(shockdrop.make("button", "", text), { type: "button", title, onclick });
  },

  // Hands a file to the browser's downloads.
  save(name, blob) {
    const download = name.replace(/[\\/:*?"<>|]/g, "_");
    const link = Object.assign(document.createElement("a"), { download, href: URL.createObjectURL(blob) });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  },

  // A change by `step` shows, if that is given.
  moment(time, unit, step = Infinity) {
    return `t = ${shockdrop.resolved(time / unit.size, step / unit.size, 5)} ${unit.name}`;
  },

  duration(seconds) {
    const whole = Math.round(seconds);
    if (seconds < 10) return `${seconds.toFixed(1)} s`;
    if (whole < 120) return `${whole} s`;
    const padded = (count) => String(count % 60).padStart(2, "0");
    if (whole < 7200) return `${Math.floor(whole / 60)} min ${padded(whole)} s`;
    return `${Math.floor(whole / 3600)} h ${padded(Math.floor(whole / 60))} min`;
  },

  // The index of the value nearest to `wanted` in a rising list.
  nearest(values, wanted) {
    let [low, high] = [0, values.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (values[middle] <= wanted) low = middle;
      else high = middle;
    }
    return values[high] - wanted < wanted - values[low] ? high : low;
  },
};

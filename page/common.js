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

  // The unit that suits times up to this size.
  timeUnit(longest) {
    const names = ["s", "ms", "µs", "ns", "ps"];
    const index = Math.min(Math.max(Math.ceil(-Math.log10(longest) / 3), 0), 4);
    return { size: 1000 ** -index, name: names[index] };
  },

  moment(time, unit) {
    return `t = ${shockdrop.number(time / unit.size, 5)} ${unit.name}`;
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

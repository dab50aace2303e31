// A linear or logarithmic scale between two values, of which either may be the higher.

shockdrop.Scale = class {
  constructor([first, last], log = false) {
    this.log = log;
    [this.first, this.last] = log ? [Math.log10(first), Math.log10(last)] : [first, last];
  }

  // One that holds the values from `low` to `high`, with a margin.
  static around([low, high], log) {
    const scale = new shockdrop.Scale([low, high], log);
    const least = 1e-12 * Math.max(Math.abs(scale.last), log ? 1 : 0);
    const span = low === high ? 0.02 * Math.abs(scale.last) || 1 : Math.max(scale.last - scale.first, least);
    const middle = (scale.first + scale.last) / 2;
    return Object.assign(scale, { first: middle - 0.56 * span, last: middle + 0.56 * span });
  }

  share(value) {
    return ((this.log ? Math.log10(value) : value) - this.first) / (this.last - this.first);
  }

  value(share) {
    const value = this.first + share * (this.last - this.first);
    return this.log ? 10 ** value : value;
  }

  // The least of 1, 2 or 5 times a power of ten that is no less than `least`.
  static roundUp(least) {
    const power = 10 ** Math.floor(Math.log10(least));
    return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  }

  // About `most` round values, each with its label in one style. The labels count in a `unit`.
  ticks(most, unit = 1) {
    const [low, high] = [this.value(0), this.value(1)].sort((a, b) => a - b).map((end) => end / unit);
    const multiples = (step, from, to) => {
      const first = Math.ceil(from / step - 1e-9);
      const count = shockdrop.clamp(Math.floor(to / step + 1e-9) - first + 1, 0, 20) || 0;
      return Array.from({ length: count }, (_, index) => (first + index) * step);
    };
    const labelled = (values, label) =>
      values.map((value) => [value * unit, label(value).replace("+", "").replaceAll("-", "−")]);
    const decades = this.log ? Math.log10(high / low) : 0;
    if (decades >= 1) {
      const powers = multiples(Math.ceil(decades / most), Math.floor(Math.log10(low)), Math.log10(high));
      const values = powers.flatMap((power) => (decades < 2.2 ? [1, 3] : [1]).map((it) => it * 10 ** power));
      const shown = values.filter((value) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
      const isPlain = low >= 0.01 && high < 1e5;
      return labelled(shown, (value) => (isPlain ? shockdrop.number(value) : value.toExponential(0)));
    }
    const step = shockdrop.Scale.roundUp((high - low) / most);
    const largest = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high))));
    const exponent = largest >= 5 || largest < -3 ? largest : 0;
    const decimals = shockdrop.clamp(exponent - Math.floor(Math.log10(1.01 * step)), 0, 16);
    const label = (value) => (value / 10 ** exponent).toFixed(decimals) + (exponent ? `e${exponent}` : "");
    return labelled(multiples(step, low, high), (value) => (value === 0 && exponent ? "0" : label(value)));
  }
};

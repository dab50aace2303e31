// One frame of a series, and what its pixels mean by the layout that src/output/picture gives it.

shockdrop.Picture = class {
  static #probe = Object.assign(document.createElement("canvas"), { width: 1, height: 1 });

  // Resolves to null if there is none of this `time`. Without its copy for the page, it has no layout.
  static async load({ path, version, time }) {
    const copy = await shockdrop.load(`pictures/${path}.jsonp?${version}`);
    const { layout = null, png } = copy ?? {};
    // What was rendered before a resume may be of an output that has been replaced.
    if (layout && Math.abs(layout.time - time) > 1e-12 * Math.abs(time)) return null;
    const image = new Image();
    if (!layout?.profile) {
      image.src = png ? `data:image/png;base64,${png}` : `${path}.png?${version}`;
      if (
        !(await image.decode().then(
          () => true,
          () => false,
        ))
      )
        return null;
    }
    return Object.assign(new shockdrop.Picture(), { path, image, isReadable: Boolean(copy), ...layout });
  }

  // Those of its two axes. A view of a 3D grid may show others than x and y.
  get names() {
    return this.map?.names ?? ["x", "y"];
  }

  // The ends of those axes, or null if it has no layout.
  get window() {
    return this.map?.window ?? (this.profile ? [this.profile.window, [0, 1]] : null);
  }

  // The colour at a `share` of a legend's scale.
  static color({ colors, gray }, share) {
    if (colors) return `#${colors.substr(6 * Math.round(255 * share), 6)}`;
    const shade = Math.round(255 * (1 - share ** gray.power));
    return `rgb(${shade} ${shade} ${shade})`;
  }

  // The shares of a legend's scale between which a pixel's value lies, or null if it shows no value.
  static #shares({ colors, gray }, [red, green, blue]) {
    if (gray) {
      const share = (shade) => shockdrop.clamp(1 - shade / 255, 0, 1) ** (1 / gray.power);
      const isShade = red === green && red === blue && red !== gray.solid;
      return isShade ? [share(red + 0.5), share(red - 0.5)] : null;
    }
    const wanted = ((1 << 24) | (red << 16) | (green << 8) | blue).toString(16).slice(1);
    const all = colors.match(/.{6}/g);
    const levels = [all.indexOf(wanted) - 0.5, all.lastIndexOf(wanted) + 0.5];
    return all.includes(wanted) ? levels.map((level) => level / 255) : null;
  }

  // The size of a pixel in metres, or in 1D the distance between two points.
  get resolution() {
    const [low, high] = this.window[this.map?.axes[0][0] ?? 0];
    return (high - low) / (this.map?.area[2] ?? this.profile.points.length);
  }

  // The field at a position, in words. A profile gives its extreme within `reach` of there, if it has one.
  describe(position, reach) {
    const [[left, right], [bottom, top]] = this.window;
    if (position[0] < left || position[0] > right) return "";
    if (this.profile) return this.#describeCurve(position[0], reach);
    if (position[1] < bottom || position[1] > top) return "";
    const { area, axes, hidden, window } = this.map;
    const legend = this.legends[position[1] < (bottom + top) / 2 ? this.legends.length - 1 : 0];
    const [x, y] = axes.map(([axis, isReversed], side) => {
      const share = new shockdrop.Scale(window[axis]).share(position[axis]);
      const pixel = Math.floor((isReversed === (side === 1) ? share : 1 - share) * area[2 + side]);
      return area[side] + Math.min(pixel, area[2 + side] - 1);
    });
    if (hidden && x >= hidden[0] && x < hidden[0] + hidden[2] && y >= hidden[1] && y < hidden[1] + hidden[3])
      return "under the time’s label";
    const pen = shockdrop.Picture.#probe.getContext("2d", { willReadFrequently: true });
    pen.drawImage(this.image, x, y, 1, 1, 0, 0, 1, 1);
    const shares = shockdrop.Picture.#shares(legend, pen.getImageData(0, 0, 1, 1).data);
    if (!shares) return "on a body or the outline";

    const scale = new shockdrop.Scale(legend.range, legend.log);
    const [low, high] = shares.map((share) => scale.value(shockdrop.clamp(share, 0, 1)));
    const [sign, value] =
      shares[0] <= 0
        ? ["≤", high]
        : shares[1] >= 1
          ? ["≥", low]
          : ["=", scale.value((shares[0] + shares[1]) / 2)];
    const amount = (gain) => `${shockdrop.resolved(value / gain, (high - low) / gain)} ${legend.unit}`.trim();
    const { gain = 1 } = legend.gray ?? {};
    return `${legend.label} ${sign} ${amount(1)}${gain > 1 ? ` in a gas, ${amount(gain)} in the liquid` : ""}`;
  }

  get curve() {
    const column = (index) => this.profile.points.map((point) => point[index] ?? Number.NaN);
    return new shockdrop.Curve(column(0), column(1));
  }

  #describeCurve(x, reach) {
    const [{ label, unit, range }] = this.legends;
    const { curve } = this;
    const least = (range[1] - range[0]) / 100;
    const [extreme] = curve.extremesNear([x - reach, x + reach], (a, b) => Math.abs(a - b) > least);
    const value = curve.values[extreme ?? shockdrop.nearest(curve.places, x)];
    return `${label} = ${shockdrop.resolved(value, least / 10, 4)} ${unit}`.trim();
  }
};

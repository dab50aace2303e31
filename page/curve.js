// Values at rising places. There may be far more of them than pixels.

shockdrop.Curve = class {
  constructor(places, values) {
    Object.assign(this, { places, values });
  }

  // The first row within a span, and the one after the last.
  rowsIn([start, end]) {
    const [first, last] = [start, end].map((place) => shockdrop.nearest(this.places, place));
    return [first + Number(this.places[first] < start), last + Number(this.places[last] <= end)];
  }

  // The rows of the lowest and the highest value among some, that are above `floor`. There may be none.
  extremes([first, end], floor = -Infinity) {
    let found = [];
    for (let row = first; row < end; row++) {
      const value = this.values[row];
      if (!(value > floor && value < Infinity)) continue;
      if (!found.length) found = [row, row];
      if (value < this.values[found[0]]) found[0] = row;
      if (value > this.values[found[1]]) found[1] = row;
    }
    return found;
  }

  // The rows in a short span at which it turns, and whose values `differ` from those at both its ends.
  extremesNear(span, differ) {
    const [first, end] = this.rowsIn(span);
    const beside = [first - 1, end].map((row) => this.values[row]).filter(Number.isFinite);
    const standsOut = (row, index) => {
      const isBeyond = (other) => (index ? this.values[row] > other : this.values[row] < other);
      return beside.every((other) => isBeyond(other) && differ(this.values[row], other));
    };
    return this.extremes([first, end]).filter(standsOut).reverse();
  }

  // Its pixels over a span. Of the rows within one pixel only the extremes count, so that no peak is lost.
  points(span, x, y) {
    const [first, end] = this.rowsIn(span);
    const [points, stop] = [[], Math.min(end + 1, this.values.length)];
    for (let row = Math.max(first - 1, 0); row < stop; ) {
      const [start, next] = [row, x(this.places[row]) + 1];
      for (row++; row < stop && x(this.places[row]) < next; ) row++;
      for (const kept of new Set([...this.extremes([start, row]).sort((a, b) => a - b), row - 1])) {
        points.push([x(this.places[kept]), y(this.values[kept])]);
      }
    }
    return points;
  }
};

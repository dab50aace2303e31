// The curvature of the interface from its height function: the sums of α along columns of five cells.

const MOST_IMPURITY = 0.6;
const FULLNESS = 1.15;

struct Column {
    height: real,
    impurity: real,
}

fn tail(fraction: real, fall: real) -> real {
    let rate = clamp(fall, 2.0, 6.0);
    let part = exp_minus_one(clamp(fraction, 0.0, 0.9) * rate);
    let z = part / (2.0 * exp_minus_one(rate) - part);
    return (z * z * (2.0 / 3.0) + 2.0) * z / rate * FULLNESS;
}

fn column_height(a: Level, b: Level, c: Level, d: Level, e: Level) -> Column {
    let sum = (a.liquid + e.liquid) + (b.liquid + d.liquid) + c.liquid;
    let gas = 1.0 - e.liquid;
    return Column(sum + (tail(a.liquid, b.logit - a.logit) - tail(gas, e.logit - d.logit)), max(a.liquid, gas));
}

// The one through the cell that is `aside` from the middle. `up` is a step into the liquid.
fn column_at(up: Index, aside: Index) -> Column {
    return column_height(level_at(aside - 2 * up), level_at(aside - up), level_at(aside), level_at(aside + up), level_at(aside + 2 * up));
}

fn curvature_from_heights(axis: i32, rise: real, metric: PatchMetric) -> Pair {
    let rising = rise > 0.0;
    let up = unit(axis) * select(-1, 1, rising);
    let own = column_at(up, Index(0));
    var impurity = own.impurity;
    var change: Vector;
    var hump: Vector;
    #unroll
    for (var t = 1; t < AXES; t++) {
        let before = column_at(up, -unit(turned_axis(t, axis)));
        let after = column_at(up, unit(turned_axis(t, axis)));
        impurity = max(impurity, max(before.impurity, after.impurity));
        change[t] = after.height - before.height;
        hump[t] = 2.0 * own.height - (before.height + after.height);
    }
    let per_width = turned(metric.per_width, axis);
    let growth = turned(metric.growth, axis);
    let widening = select(growth.x, -growth.x, rising);
    let aspect = select(Vector(0.0), per_width / per_width.x, per_width.x > 0.0) * (widening * (own.height - 2.5) + 1.0);
    let slope = change * aspect * 0.5;
    let bend = (hump + change * (0.5 * growth - 0.25 * change * widening)) * aspect * per_width;
    var bent = bend.y;
    #if THREE_AXES
        let both = change.y * change.z;
        let aside = unit(turned_axis(1, axis)) + unit(turned_axis(2, axis)) * select(1, -1, both > 0.0);
        let first = column_at(up, -aside);
        let second = column_at(up, aside);
        impurity = max(impurity, max(first.impurity, second.impurity));
        let twist = (2.0 * own.height - (first.height + second.height) - sum_tangents(hump)) + abs(both) * widening * 0.5;
        bent = sum_tangents(bend * (slope.xzy * slope.xzy + 1.0)) + twist * abs(slope.y * slope.z) * aspect.y * per_width.z;
    #endif
    let cosine = 1.0 / sqrt(sum_tangents(slope * slope) + 1.0);
    let inward = select(metric.inverse_radius.y, -metric.inverse_radius.y, rising);
    let ring = select(surface_curvature(inward, (own.height - 2.5) / metric.per_width.x), -slope.y * metric.inverse_radius.y, axis > 0);
    let trust = clamp(2.0 - impurity * (2.0 / MOST_IMPURITY), 0.0, 1.0);
    return Pair((ring * metric.rings + bent * cosine * cosine) * cosine, trust);
}

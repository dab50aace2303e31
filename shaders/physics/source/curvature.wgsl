// The curvature of the interface, from five by five cells: mostly from sums of α along columns where those hold
// the whole interface, and elsewhere from the normals.

const LOGIT_RISE = 4.2;
const EVENING = 0.6;
const BULK = 11.5;
const ABSENT = -1.0;
const MOST_IMPURITY = 0.6;
const SHARE_OF_HEIGHTS = 0.7;
const FULLNESS = 1.15;
const BLEND_RATE = 5.0;

struct Level {
    logit: real,
    liquid: real,
}

alias Patch = array<array<Level, 5>, 5>;
// For each cell, its two faces across the rows and then those along them.
alias PatchOpenings = array<array<vec4<real>, 3>, 3>;

struct PatchMetric {
    per_width: Pair,
    growth: Pair,
    inverse_radius: Triple,
    rings: real,
}

struct Curvature {
    value: real,
    weight: real,
}

fn level(cell: Cell) -> Level {
    let volume = phase_sums(cell.fraction);
    let odds = levelled(volume, EVENING);
    return Level(logarithm(odds.x / odds.y), volume.x);
}

fn surface_weight(own: Level) -> real {
    return max(own.liquid * (1.0 - own.liquid) + 1e-6, 0.0);
}

fn near_a_surface(range: Pair) -> bool {
    return range.x < BULK && range.y > -BULK;
}

fn mean_rise(a: Level, b: Level, c: Level, d: Level) -> real {
    let counts = Pair(min(a.liquid, b.liquid), min(c.liquid, d.liquid)) > Pair(0.5 * ABSENT);
    let rises = select(Pair(0.0), Pair(b.logit - a.logit, d.logit - c.logit), counts);
    return (rises.x + rises.y) * select(real(1.0), real(0.5), all(counts));
}

// `a` and `b` lie in one row, and `c` and `d` in the next.
fn corner_normal(a: Level, b: Level, c: Level, d: Level, aspect: Pair) -> Pair {
    let slope = Pair(mean_rise(a, c, b, d), mean_rise(a, b, c, d)) * aspect;
    return slope * (1.0 / sqrt(squared(slope) + 1e-4));
}

fn surface_curvature(parallel: real, depth: real) -> real {
    return parallel / max(parallel * depth + 1.0, 0.5);
}

fn fluid_share(open: vec4<real>) -> real {
    let corner = abs((open.y - open.x) * (open.w - open.z));
    return max(max(open.x, open.y) * max(open.z, open.w) - 0.5 * corner, 1e-4);
}

fn per_width_at(metric: PatchMetric, offset: Pair) -> Pair {
    return metric.per_width * (1.0 - metric.growth * offset);
}

fn curvature_from_normals(levels: Patch, openings: PatchOpenings, metric: PatchMetric) -> real {
    let width = 1.0 / max(metric.per_width.x, metric.per_width.y);
    var normal: array<array<Pair, 4>, 4>;
    #unroll
    for (var j = 0; j < 4; j++) {
        #unroll
        for (var i = 0; i < 4; i++) {
            let aspect = per_width_at(metric, Pair(real(j), real(i)) - 1.5) * width;
            normal[j][i] = corner_normal(levels[j][i], levels[j][i + 1], levels[j + 1][i], levels[j + 1][i + 1], aspect);
        }
    }
    var sums = Pair(0.0, 1e-30);
    #unroll
    for (var j = 0; j < 3; j++) {
        #unroll
        for (var i = 0; i < 3; i++) {
            let own = levels[j + 1][i + 1];
            let open = openings[j][i];
            let rows = Pair(normal[j][i].x + normal[j][i + 1].x, normal[j + 1][i].x + normal[j + 1][i + 1].x);
            let columns = Pair(normal[j][i].y + normal[j + 1][i].y, normal[j][i + 1].y + normal[j + 1][i + 1].y);
            let per_width = per_width_at(metric, Pair(real(j), real(i)) - 1.0);
            let inflow = (rows.x * open.x - rows.y * open.y) * per_width.x + (columns.x * open.z - columns.y * open.w) * per_width.y;
            let ring = (rows.x + rows.y) * metric.inverse_radius[j] * -0.25;
            let depth = clamp(own.logit * (1.0 / LOGIT_RISE), -1.0, 1.0) * width;
            let share = fluid_share(open);
            let plane = select(surface_curvature(0.5 * inflow, depth), 0.5 * inflow, share < 1.0);
            let weight = surface_weight(own) * real((1 + j % 2) * (1 + i % 2));
            sums += Pair(surface_curvature(ring, depth) * share * metric.rings + plane, share) * weight;
        }
    }
    return sums.x / sums.y;
}

fn tail(fraction: real, fall: real) -> real {
    let rate = clamp(fall, 2.0, 6.0);
    let part = exp_minus_one(clamp(fraction, 0.0, 0.9) * rate);
    let z = part / (2.0 * exp_minus_one(rate) - part);
    return (z * z * (2.0 / 3.0) + 2.0) * z / rate * FULLNESS;
}

fn column_height(cells: array<Level, 5>) -> Pair {
    let sum = (cells[0].liquid + cells[4].liquid) + (cells[1].liquid + cells[3].liquid) + cells[2].liquid;
    let gas = 1.0 - cells[4].liquid;
    let tails = tail(cells[0].liquid, cells[1].logit - cells[0].logit) - tail(gas, cells[4].logit - cells[3].logit);
    return Pair(sum + tails, max(cells[0].liquid, gas));
}

fn curvature_from_heights(levels: Patch, axis: i32, rise: real, metric: PatchMetric) -> Pair {
    let rising = rise > 0.0;
    var height: Triple;
    var impurity: real = 0.0;
    #unroll
    for (var column = 1; column < 4; column++) {
        var cells: array<Level, 5>;
        #unroll
        for (var i = 0; i < 5; i++) {
            var up = levels[i][column];
            var down = levels[4 - i][column];
            if axis == 1 {
                up = levels[column][i];
                down = levels[column][4 - i];
            }
            cells[i] = Level(select(down.logit, up.logit, rising), select(down.liquid, up.liquid, rising));
        }
        let found = column_height(cells);
        height[column - 1] = found.x;
        impurity = max(impurity, found.y);
    }
    let per_width = select(metric.per_width, metric.per_width.yx, axis == 1);
    let growth = select(metric.growth, metric.growth.yx, axis == 1);
    let widening = select(growth.x, -growth.x, rising);
    let change = height.z - height.x;
    let aspect = select(real(0.0), per_width.y / per_width.x, per_width.x > 0.0) * (widening * (height.y - 2.5) + 1.0);
    let from_growth = change * (0.5 * growth.y - 0.25 * change * widening);
    let slope = change * aspect * 0.5;
    let cosine = 1.0 / sqrt(slope * slope + 1.0);
    let bend = (2.0 * height.y - (height.x + height.z) + from_growth) * aspect * per_width.y;
    let inward = select(metric.inverse_radius.y, -metric.inverse_radius.y, rising);
    let ring = select(surface_curvature(inward, (height.y - 2.5) / metric.per_width.x), -slope * metric.inverse_radius.y, axis == 1);
    let trust = clamp(2.0 - impurity * (2.0 / MOST_IMPURITY), 0.0, 1.0);
    return Pair((ring * metric.rings + bend * cosine * cosine) * cosine, trust);
}

fn curvature(levels: Patch, openings: PatchOpenings, metric: PatchMetric) -> Curvature {
    let share = fluid_share(openings[1][1]);
    let from_normals = curvature_from_normals(levels, openings, metric);
    let rise = Pair(levels[3][2].logit - levels[1][2].logit, levels[2][3].logit - levels[2][1].logit);
    let along = clamp((rise.y * rise.y / (squared(rise) + 1e-20) - 0.5) * BLEND_RATE + 0.5, 0.0, 1.0);
    var value = from_normals;
    #unroll
    for (var axis = 0; axis < 2; axis++) {
        let from_heights = curvature_from_heights(levels, axis, rise[axis], metric);
        value += (from_heights.x - from_normals) * (select(1.0 - along, along, axis == 1) * from_heights.y * SHARE_OF_HEIGHTS);
    }
    var least = share - 1.0;
    #unroll
    for (var cell = 0; cell < 25; cell++) {
        least = min(least, levels[cell / 5][cell % 5].liquid);
    }
    return Curvature(select(value, from_normals, least < 0.0), surface_weight(levels[2][2]) * share);
}

fn face_curvature(around: array<array<Curvature, 3>, 2>) -> real {
    var sums: array<Pair, 2>;
    #unroll
    for (var side = 0; side < 2; side++) {
        let own = around[side];
        sums[side] = 2.0 * own[0].weight * Pair(own[0].value, 1.0)
            + (own[1].weight * Pair(own[1].value, 1.0) + own[2].weight * Pair(own[2].value, 1.0));
    }
    return (sums[0].x + sums[1].x) / (sums[0].y + sums[1].y + 1e-30);
}

// Surface tension, balanced so that a drop with its Laplace pressure stays at rest.

const LEVEL_RISE = 4.2;
const EVENING = 0.6;
const BULK = 11.5;
const ABSENT = -1.0;

struct Level {
    height: real,
    weight: real,
}

alias Patch = array<array<Level, 5>, 5>;

fn surface_weight(cell: Cell) -> real {
    let volume = phase_sums(cell.fraction);
    return volume.x * volume.y + 1e-6;
}

fn level(cell: Cell) -> Level {
    let volume = phase_sums(cell.fraction);
    let odds = levelled(volume, EVENING);
    return Level(logarithm(odds.x / odds.y), surface_weight(cell));
}

fn near_a_surface(range: Pair) -> bool {
    return range.x < BULK && range.y > -BULK;
}

fn mean_rise(a: Level, b: Level, c: Level, d: Level) -> real {
    let counts = Pair(min(a.weight, b.weight), min(c.weight, d.weight)) > Pair();
    let rises = select(Pair(), Pair(b.height - a.height, d.height - c.height), counts);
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

fn curvature(levels: Patch, per_width: Pair, inverse_radius: Triple, rings: real) -> real {
    let width = 1.0 / max(per_width.x, per_width.y);
    var normal: array<array<Pair, 4>, 4>;
    #unroll
    for (var j = 0; j < 4; j++) {
        #unroll
        for (var i = 0; i < 4; i++) {
            normal[j][i] = corner_normal(levels[j][i], levels[j][i + 1], levels[j + 1][i], levels[j + 1][i + 1], per_width * width);
        }
    }
    var sums = Pair(0.0, 1e-30);
    #unroll
    for (var j = 0; j < 3; j++) {
        #unroll
        for (var i = 0; i < 3; i++) {
            let own = levels[j + 1][i + 1];
            let rows = Pair(normal[j][i].x + normal[j][i + 1].x, normal[j + 1][i].x + normal[j + 1][i + 1].x);
            let columns = Pair(normal[j][i].y + normal[j + 1][i].y, normal[j][i + 1].y + normal[j + 1][i + 1].y);
            let plane = (rows.x - rows.y) * per_width.x + (columns.x - columns.y) * per_width.y;
            let ring = (rows.x + rows.y) * inverse_radius[j] * -0.25;
            let depth = clamp(own.height * (1.0 / LEVEL_RISE), -1.0, 1.0) * width;
            let both = surface_curvature(ring, depth) * rings + surface_curvature(0.5 * plane, depth);
            sums += Pair(both, 1.0) * max(own.weight, 0.0);
        }
    }
    return sums.x / sums.y;
}

fn face_curvature(left: Cell, right: Cell, transverse: Transverse, of_left: Triple, of_right: Triple) -> real {
    let own = Pair(surface_weight(left), surface_weight(right));
    let a = Pair(surface_weight(transverse[0][0]), surface_weight(transverse[1][0]));
    let b = Pair(surface_weight(transverse[0][1]), surface_weight(transverse[1][1]));
    let sum = own * Pair(of_left.x, of_right.x) + (a * Pair(of_left.y, of_right.y) + b * Pair(of_left.z, of_right.z));
    let total = own + (a + b);
    return (sum.x + sum.y) / (total.x + total.y);
}

fn laplace_parts(cells: Stencil, jump: real) -> array<real, 6> {
    let at_face = (cells[2].fraction[0] * cells[3].density + cells[3].fraction[0] * cells[2].density) / (cells[2].density + cells[3].density);
    var parts: array<real, 6>;
    #unroll
    for (var i = 0; i < 6; i++) {
        parts[i] = min((cells[i].fraction[0] - at_face) * jump, cells[i].pressure - least_pressure(cells[i].pressure));
    }
    return parts;
}

fn subtract_laplace_pressure(cells: Stencil, jump: real) -> Stencil {
    let parts = laplace_parts(cells, jump);
    var rest = cells;
    #unroll
    for (var i = 0; i < 6; i++) {
        rest[i].pressure -= parts[i];
    }
    return rest;
}

fn capillary_terms(cells: Stencil, jump: real) -> NonConservative {
    let parts = laplace_parts(cells, jump);
    let force = Sides(parts[2], parts[3]);
    return NonConservative(force, force * Sides(cells[2].velocity.x, cells[3].velocity.x));
}

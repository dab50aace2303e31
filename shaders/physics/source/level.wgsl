// Where the interface lies among the cells from which a curvature is found.
//
// The kernel defines `level_at(offset: Index) -> Level`, for an offset from the middle cell that is turned to the grid's last axis.

const EVENING = 0.6;
const BULK = 11.5;
const ABSENT = -1.0;

struct Level {
    logit: real,
    liquid: real,
}

alias Patch = array<array<Level, 5>, 5>;
// For each cell, its two faces along the first axis and then those along the second.
alias PatchOpenings = array<array<vec4<real>, 3>, 3>;

struct PatchMetric {
    per_width: Vector,
    growth: Vector,
    inverse_radius: Triple,
    rings: real,
}

fn level(cell: Cell) -> Level {
    let volume = phase_sums(cell.fraction);
    let odds = levelled(volume, EVENING);
    return Level(logarithm(odds.x / odds.y), volume.x);
}

// Of a line, a column and, in 3D, a layer.
fn patch_index(line: i32, column: i32, layer: i32) -> Index {
    return line * unit(0) + column * unit(1) + layer * unit(2);
}

fn load_patch(layer: i32) -> Patch {
    var levels: Patch;
    #unroll
    for (var cell = 0; cell < 25; cell++) {
        levels[cell / 5][cell % 5] = level_at(patch_index(cell / 5, cell % 5, layer) - 2);
    }
    return levels;
}

fn surface_weight(own: Level) -> real {
    return max(own.liquid * (1.0 - own.liquid) + 1e-6, 0.0);
}

fn near_a_surface(range: Pair) -> bool {
    return range.x < BULK && range.y > -BULK;
}

fn surface_curvature(parallel: real, depth: real) -> real {
    return parallel / max(parallel * depth + 1.0, 0.5);
}

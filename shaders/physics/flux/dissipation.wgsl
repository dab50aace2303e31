// How much a face at a sharp interface damps differences of velocity.

const WAVE_MARGIN = 3.0;
const PURE_DISCOUNT = 0.92;
const SOFTNESS = 0.06;
const MIXED_SOFTNESS = 3.0;
const KEPT_PER_MACH = 2.0;
const KEPT_PER_MACH_WHERE_WIDER = 4.0;
const KEPT_WITHOUT_TENSION = 0.05;
const KEPT_WITH_TENSION = 0.4;

struct FaceContext {
    // Of the cells left and right of the face.
    aspect: array<Vector, 2>,
    spreading: Sides,
    normal_is_radial: bool,
    kept_per_mach: real,
}

// Given the densities and the velocity components of three cells.
fn dense_change(densities: Triple, velocities: Triple) -> real {
    let lesser = min(densities.xz, densities.yy);
    let weight = lesser * lesser;
    let terms = (velocities.yz - velocities.xy) * weight;
    return (terms.x + terms.y) / (weight.x + weight.y + 1e-36);
}

fn acoustic_share(cells: Stencil, transverse: Transverse, context: FaceContext) -> real {
    var range = Pair(cells[0].pressure);
    #unroll
    for (var i = 1; i < 6; i++) {
        range = Pair(min(range.x, cells[i].pressure), max(range.y, cells[i].pressure));
    }
    let stress = (range.y - range.x) * WAVE_MARGIN;
    var root: Sides;
    #unroll
    for (var side = 0; side < 2; side++) {
        let own = cells[2 + side];
        let normal = dense_change(
            Triple(cells[1 + side].density, own.density, cells[3 + side].density),
            Triple(cells[1 + side].velocity.x, own.velocity.x, cells[3 + side].velocity.x),
        );
        var along: Vector;
        #unroll
        for (var t = 1; t < AXES; t++) {
            let beside = transverse[t - 1][side];
            along[t] = context.aspect[side][t] * dense_change(
                Triple(beside[0].density, own.density, beside[1].density),
                Triple(beside[0].velocity[t], own.velocity[t], beside[1].velocity[t]),
            );
        }
        let hoop = select(own.velocity.y, own.velocity.x, context.normal_is_radial) * context.spreading[side];
        let strain = abs(normal) + sum_tangents(abs(along)) + abs(hoop);
        let dilatation = (normal + sum_tangents(along) + hoop) / (strain + 1e-30);
        let wet = min(max(4.0 * own.fraction[0] - 2.4, 0.0), 1.0);
        let pure = dilatation * dilatation * (dilatation * dilatation) * wet;
        let needed = own.density * own.sound_speed * strain * (1.0 - pure * PURE_DISCOUNT);
        root[side] = dilatation * stress / (max(stress, needed) + 1e-30);
    }
    let weighted = root * root * Sides(cells[2].density, cells[3].density);
    return (weighted.x + weighted.y) / (cells[2].density + cells[3].density);
}

fn slope_kept(behind: Cell, own: Cell, ahead: Cell, towards: real, acoustic: real) -> real {
    let volume = phase_sums(own.fraction);
    let soft = volume.y * (volume.x * volume.y * MIXED_SOFTNESS + SOFTNESS) * own.density * own.sound_speed;
    let excess = own.density - min(min(behind.density, ahead.density), own.density);
    let struck = excess * (behind.velocity.x - ahead.velocity.x) * towards;
    let stress = max(soft + struck, 0.0) * own.sound_speed;
    return 1.0 - acoustic * stress / (stress + abs(own.pressure) + 1e-30);
}

fn capillary_share() -> real {
    return (LEAST_KEPT - KEPT_WITHOUT_TENSION) / (KEPT_WITH_TENSION - KEPT_WITHOUT_TENSION);
}

fn kept_per_mach(stretch: real) -> real {
    return select(real(KEPT_PER_MACH), real(KEPT_PER_MACH_WHERE_WIDER), stretch > 1.001);
}

fn jump_kept(states: array<Cell, 2>, acoustic: real, context: FaceContext) -> real {
    let speeds = Sides(states[0].sound_speed, states[1].sound_speed);
    let crossed = Sides(squared(states[0].velocity), squared(states[1].velocity)) * speeds.yx * speeds.yx;
    let mach = sqrt(max(crossed.x, crossed.y)) / (speeds.x * speeds.y);
    return min(max(max(mach * context.kept_per_mach, acoustic), LEAST_KEPT), 1.0);
}

fn reduce_jump(states: array<Cell, 2>, kept: real) -> array<Cell, 2> {
    let impedance = Sides(states[0].density * states[0].sound_speed, states[1].density * states[1].sound_speed);
    let removed = (1.0 - kept) * (states[1].velocity.x - states[0].velocity.x) / (impedance.x + impedance.y);
    return accelerate(states, Sides(removed, -removed) * impedance.yx);
}

fn accelerate(states: array<Cell, 2>, change: Sides) -> array<Cell, 2> {
    var moved = states;
    #unroll
    for (var side = 0; side < 2; side++) {
        moved[side].energy += states[side].density * change[side] * (0.5 * change[side] + states[side].velocity.x);
        moved[side].velocity.x += change[side];
    }
    return moved;
}

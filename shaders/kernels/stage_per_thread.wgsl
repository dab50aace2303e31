// One Runge–Kutta stage, both axes, for software drivers. There every access to memory, shared or
// not, is a slow loop over lanes, so a thread keeps all that it needs in its own variables.
//
// It reads a tile cell by cell, row after row, into a window that holds five rows of them. The
// stencils of the cell in the window's middle then lie at fixed places.

// From a cell to the one above it. In 1D a cell is its own neighbour.
const UP = COLUMNS * (DIMENSIONS - 1);
const MIDDLE = max(2 * UP, 2);
const SPREAD = 7;

@compute @workgroup_size(GROUP_THREADS)
fn stage(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    // A driver gives each of its threads a run of workgroups. So that all get some of those that
    // are active, a run is spread over the slab.
    let number = group_number(group, groups);
    let each = i32(groups.x * groups.y) / SPREAD;
    let spread = select(number, number % max(each, 1) * SPREAD + number / max(each, 1), number < each * SPREAD);
    sweep_tile(spread * GROUP_THREADS + i32(lane));
    count_completion(lane);
}

fn sweep_tile(number: i32) {
    let tile = active_tile(number);
    if clock.status != RUNNING || tile.size.y <= 0 {
        return;
    }
    var window: array<Cell, WINDOW>;
    var loaded = 0;
    // The fluxes on the right of the last cell, and above the last row of cells.
    var left: Face;
    var below: array<Face, ROW_OF_FLUXES>;

    // A column before the tile, and in 2D a row below it, give the fluxes through those sides.
    for (var index = 0; index < (tile.size.y + DIMENSIONS - 1) * WIDTH; index++) {
        let at = vec2(index % WIDTH - 1, index / WIDTH + 1 - DIMENSIONS);
        loop {
            #unroll
            for (var i = 1; i < WINDOW; i++) {
                window[i - 1] = window[i];
            }
            window[WINDOW - 1] = load_cell(tile.origin + vec2(loaded % COLUMNS - 3, loaded / COLUMNS - RADIUS_Y));
            continuing {
                loaded++;
                break if loaded - WINDOW + MIDDLE == (at.y + RADIUS_Y) * COLUMNS + at.x + 3;
            }
        }

        let own = turned(window[MIDDLE], window[MIDDLE], 0);
        var gain: Gain;
        // A true loop: one copy of the fluxes' code serves every face, so two tiles that share a
        // face agree to the bit.
        for (var axis = 0; axis < DIMENSIONS; axis++) {
            var cells: Stencil;
            #unroll
            for (var i = 0; i < 6; i++) {
                cells[i] = turned(window[MIDDLE + i - 2], window[MIDDLE + (i - 2) * UP], axis);
            }
            var transverse: Transverse;
            #unroll
            for (var side = 0; side < 2; side++) {
                transverse[side][0] = turned(window[MIDDLE + side - UP], window[MIDDLE + side * UP - 1], axis);
                transverse[side][1] = turned(window[MIDDLE + side + UP], window[MIDDLE + side * UP + 1], axis);
            }
            let place = tile.origin + at;
            #if BODIES
                transverse = adjusted_transverse(cells[2], cells[3], transverse, place, axis);
            #endif
            #if ADJUSTS_STENCIL
                cells = adjusted_stencil(cells, place, axis);
            #endif
            var upper = finish_face(cells, transverse, start_face(cells, transverse, place, axis), place, axis);
            var lower = left;
            if axis == 0 {
                left = upper;
            } else {
                upper.flux.conserved.momentum = upper.flux.conserved.momentum.yx;
                lower = below[0];
                #unroll
                for (var i = 1; i < ROW_OF_FLUXES; i++) {
                    below[i - 1] = below[i];
                }
                below[ROW_OF_FLUXES - 1] = upper;
            }
            gain = add_faces(gain, lower, upper, own, place, axis);
        }
        if all(at >= vec2(0)) && all(at < tile.size) {
            update(tile.origin + at, own, gain);
        }
    }
}

// One of two cells by the axis, with its velocity along that axis first. Summing the density again
// spares the window a field.
fn turned(for_x: Cell, for_y: Cell, axis: i32) -> Cell {
    let y = axis == 1;
    var cell: Cell;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        cell.mass[k] = select(for_x.mass[k], for_y.mass[k], y);
        cell.fraction[k] = select(for_x.fraction[k], for_y.fraction[k], y);
    }
    cell.velocity = select(for_x.velocity, for_y.velocity.yx, y);
    cell.pressure = select(for_x.pressure, for_y.pressure, y);
    cell.density = density(cell.mass);
    cell.sound_speed = select(for_x.sound_speed, for_y.sound_speed, y);
    cell.energy = select(for_x.energy, for_y.energy, y);
    return cell;
}

// Solid bodies in 1D and 2D, which close some share of a cell's faces.

const WHOLE = -1.0;
const SOLID = 0.0;
const CUT = 1.0;

fn image(walled: bool, original: Cell, kind: real, own: Cell) -> Cell {
    var cell: Cell;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        cell.mass[k] = select(own.mass[k], original.mass[k], walled);
        cell.fraction[k] = select(own.fraction[k], original.fraction[k], walled);
    }
    cell.velocity = select(own.velocity, original.velocity * Pair(kind, select(real(1.0), kind, VISCOUS)), walled);
    cell.pressure = select(own.pressure, original.pressure, walled);
    cell.density = select(own.density, original.density, walled);
    cell.sound_speed = select(own.sound_speed, original.sound_speed, walled);
    cell.energy = select(own.energy, original.energy, walled);
    return cell;
}

// `left` and `right` are the cells' kinds.
fn mirrored_stencil(cells: Stencil, left: Triple, right: Triple) -> Stencil {
    let c = image(left.x == SOLID, cells[3], right.x, cells[2]);
    let d = image(right.x == SOLID, cells[2], left.x, cells[3]);
    let a = image(left.y == SOLID, d, left.x, image(left.z == SOLID, cells[1], left.y, cells[0]));
    let f = image(right.y == SOLID, c, right.x, image(right.z == SOLID, cells[4], right.y, cells[5]));
    let b = image(left.y == SOLID, c, left.x, cells[1]);
    let e = image(right.y == SOLID, d, right.x, cells[4]);
    var seen: Stencil;
    seen[0] = image(left.x == SOLID, f, right.x, a);
    seen[1] = image(left.x == SOLID, e, right.x, b);
    seen[2] = c;
    seen[3] = d;
    seen[4] = image(right.x == SOLID, b, left.x, e);
    seen[5] = image(right.x == SOLID, a, left.x, f);
    return seen;
}

fn mirrored_neighbours(left: Cell, right: Cell, kind: Sides, transverse: Neighbours, transverse_kind: vec4<real>) -> Neighbours {
    var both: Neighbours;
    // These walls lie along the face's normal, so the velocity to reverse is y.
    var own = array(left, right);
    #if !VISCOUS
        own[0].velocity.y = -left.velocity.y;
        own[1].velocity.y = -right.velocity.y;
    #endif
    #unroll
    for (var i = 0; i < 2; i++) {
        let of_left = image(transverse_kind[i] == SOLID, own[0], WHOLE, transverse[0][i]);
        let of_right = image(transverse_kind[2 + i] == SOLID, own[1], WHOLE, transverse[1][i]);
        both[0][i] = image(kind.x == SOLID, of_right, WHOLE, of_left);
        both[1][i] = image(kind.y == SOLID, of_left, WHOLE, of_right);
    }
    return both;
}

fn cut_metric(metric: Metric, open: Sides) -> Metric {
    let mean = 0.5 * (open.y + open.x);
    let half = 0.5 * (open.y - open.x);
    let area = metric.area * mean + metric.area_difference * half;
    return Metric(area, metric.area_difference * mean + metric.area * half, metric.half_g_dx, metric.volume, metric.inverse_radius);
}

fn wall_area(metric: Metric, open: Sides) -> real {
    return (open.y - open.x) * metric.area;
}

fn wall_excess(cell: Cell, normal: Vector) -> real {
    let away = cell.velocity.x * normal.x + cell.velocity.y * normal.y;
    let towards = -away / sqrt(max(squared(normal), 1e-36));
    return cell.density * towards * (cell.sound_speed + max(towards, 0.0));
}

// The flux through one face: the stages of the paper's PP-WCNS-IS scheme, in order.

fn face_state(cell: Cell, change: Primitive) -> Cell {
    if LIMITERS {
        return cell_from_primitive(limit_interpolation(cell, change));
    }
    return cell_from_primitive(interpolated(cell, change));
}

fn face_flux(cells: Stencil, courant: real) -> Flux {
    let left = cells[2];
    let right = cells[3];
    if FIRST_ORDER {
        return flux_hllc(left, right);
    }
    var sensor: real = 0.0;
    if BLENDING {
        sensor = shock_sensor(cells);
    }
    let changes = characteristic_changes(cells);
    let midpoint = flux_hllc(face_state(left, changes[0]), face_state(right, changes[1]));
    let high = flux_blended(cells, midpoint, sensor);
    if LIMITERS {
        return limit_flux(left, right, high, courant);
    }
    return high;
}

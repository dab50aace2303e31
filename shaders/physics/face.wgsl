// The flux through one face: the stages of the paper's PP-WCNS-IS scheme, in order.

fn face_state(cell: Cell, slope: Primitive) -> Cell {
    if LIMITERS {
        return cell_from_primitive(limit_interpolation(cell, slope));
    }
    return cell_from_primitive(interpolated(cell, slope));
}

fn face_flux(cells: Stencil, courant: real) -> Flux {
    let left = cells[2];
    let right = cells[3];
    if FIRST_ORDER {
        return flux_hllc(left, right);
    }
    let slopes = characteristic_slopes(cells);
    let midpoint = flux_hllc(face_state(left, slopes[0]), face_state(right, slopes[1]));
    var share: real = 1.0;
    if BLENDING {
        share = hcs_share(cells);
    }
    let high = flux_blended(cells, midpoint, share);
    if LIMITERS {
        return limit_flux(left, right, high, courant);
    }
    return high;
}

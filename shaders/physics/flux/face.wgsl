// The flux through one face: the stages of the paper's PP-WCNS-IS scheme, in order.

fn face_state(cell: Cell, slope: Primitive) -> Cell {
    if LIMITERS {
        return cell_from_primitive(limit_interpolation(cell, slope));
    }
    return cell_from_primitive(interpolated(cell, slope));
}

fn flux_midpoint(cells: Stencil, share_of_hll: real) -> Flux {
    var left = cells[2];
    var right = cells[3];
    if !FIRST_ORDER {
        let slopes = characteristic_slopes(cells);
        left = face_state(left, slopes[0]);
        right = face_state(right, slopes[1]);
    }
    let flux = flux_hllc(left, right);
    if CARBUNCLE_FIX && share_of_hll > 0.0 {
        return between(flux, flux_hll(left, right), share_of_hll);
    }
    return flux;
}

fn flux_from_midpoint(cells: Stencil, midpoint: Flux, courant: real) -> Flux {
    if FIRST_ORDER {
        return midpoint;
    }
    var share: real = 1.0;
    if BLENDING {
        share = hcs_share(cells);
    }
    let high = flux_blended(cells, midpoint, share);
    if LIMITERS {
        return limit_flux(cells[2], cells[3], high, courant);
    }
    return high;
}

fn face_flux(cells: Stencil, share_of_hll: real,  courant: real) -> Flux {
    return flux_from_midpoint(cells, flux_midpoint(cells, share_of_hll), courant);
}

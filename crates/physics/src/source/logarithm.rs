//! The logarithm and its inverse, which neither vectors nor WGSL's f64 have.

use crate::number::real::Real;
use std::f64::consts::{LN_2, SQRT_2};

/// ln x to rounding, for x from 1e-36 to 1e36. Beyond, it stays at those ends.
#[inline(always)]
pub fn logarithm<R: Real>(x: R) -> R {
    let x = x.max(1e-36).min(1e36);
    let (mut rest, mut twos) = (x.max(x.recip()), x.constant(0.0));
    for power in [64, 32, 16, 8, 4, 2, 1] {
        let factor = (1u128 << power) as f64;
        let large = rest.above(factor / SQRT_2);
        rest = R::select(large, rest * (1.0 / factor), rest);
        twos = R::select(large, twos + f64::from(power), twos);
    }
    // ln rest = 2 artanh z, with |z| under 0.172.
    let (z, mut series) = ((rest - 1.0) / (rest + 1.0), x.constant(0.0));
    for term in (0..if R::SINGLE { 5 } else { 11 }).rev() {
        series = series.mul_add(z * z, 2.0 / f64::from(2 * term + 1));
    }
    let size = twos.mul_add(LN_2, series * z);
    R::select(x.below(1.0), -size, size)
}

/// exp x − 1, exact for small x and within a tenth up to |x| = 12, where it stops.
#[inline(always)]
pub fn exp_minus_one<R: Real>(x: R) -> R {
    let y = x.max(-12.0).min(12.0) * (1.0 / 64.0);
    let mut grown = y / y.mul_add(-0.5, 1.0);
    for _ in 0..6 {
        grown = grown * (grown + 2.0);
    }
    grown
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::single::Single;

    #[test]
    fn they_match_the_standard_librarys() {
        for x in (-820..=820).map(|tenths| 0.1 * f64::from(tenths)) {
            let (value, size) = (x.exp(), x.abs().max(1.0));
            assert!((logarithm(value) - value.ln()).abs() < 5e-16 * size, "{x}");
            assert!((f64::from(logarithm(Single(value as f32))) - x).abs() < 3e-7 * size, "{x}");
            assert!(x.abs() > 12.0 || ((exp_minus_one(x) + 1.0) / value - 1.0).abs() < 0.1, "{x}");
        }
    }
}

//! Which instances of the kernels are compiled, and which of them serves a problem.
//!
//! They are half of the build's time, so only common problems have their own.

use crate::blocks::{Blocks, Columns};
use crate::interface::*;
use crate::line::{Line, LineGeometry, Metrics};
use crate::rows::{ANY, COMMON, Rows};
use fearless_simd::{Level, Simd};
use shockdrop_physics::model::fluid::MAX_FLUIDS;
use shockdrop_physics::model::scheme::Scheme;
use shockdrop_physics::number::lanes::Float;
use shockdrop_physics::pair::Sides;
use shockdrop_physics::state::mixture::Mixture;

/// A module whose function `kernels` chooses among instances by the number of fluids and by the
/// index of the scheme in `COMMON`. The first that fits is taken, if any does.
macro_rules! set {
    ($name:ident, $components:literal;
     flow: $($flow:ident($least:literal..=$most:literal, $scheme:expr)),+;
     cells: $($cells:ident($first:literal..=$last:literal)),+;
    ) => {
        mod $name {
            use super::*;
            const D: usize = $components;

            $(flow_kernels!($flow, $least..=$most, $scheme);)+
            $(cell_kernels!($cells, $first..=$last);)+
            curvature_kernel!(curvature);

            pub fn kernels(simd: S, problem: &Specification) -> Option<Kernels<T>> {
                let scheme = Scheme { carbuncle_fix: true, ..problem.scheme };
                let kind = Mixture::<MAX_FLUIDS>::new(problem.fluids, &problem.effects).kind();
                let fits = |common: &(Scheme, _)| (common.0, Some(common.1)) == (scheme, kind);
                let scheme = COMMON.iter().position(fits).unwrap_or(ANY);
                let (flow, needed) = match problem.fluids.len() {
                    $($least..=$most if [scheme, ANY].contains(&$scheme) => $flow::new(simd, problem),)+
                    _ => return None,
                };
                let (cells, row_length) = match problem.fluids.len() {
                    $($first..=$last => $cells::new(simd, problem),)+
                    count => unreachable!("{count} fluids"),
                };
                assert!(needed <= row_length, "both share the scratch rows");
                Some(Kernels { flow, cells, curvature: curvature::new(simd, problem).0, row_length })
            }
        }
    };
}

/// A module whose function `kernels` chooses between the set for 1D and 2D and that for 3D.
macro_rules! sets {
    ($name:ident, $simd:ty, $float:ty; { $($plane:tt)+ } { $($space:tt)+ }) => {
        mod $name {
            use super::*;
            type S = $simd;
            type T = $float;

            set!(plane, 2; $($plane)+);
            set!(space, 3; $($space)+);

            pub fn kernels(simd: S, problem: &Specification) -> Option<Kernels<T>> {
                match problem.dimensions {
                    3 => space::kernels(simd, problem),
                    _ => plane::kernels(simd, problem),
                }
            }
        }
    };
}

#[cfg(any(target_arch = "x86_64", feature = "small"))]
macro_rules! small_set {
    ($name:ident, $simd:ty, $float:ty, $most_in_3d:literal) => {
        sets!($name, $simd, $float; {
            flow: flow_2(2..=2, ANY), flow_8(1..=8, ANY);
            cells: cells_2(2..=2), cells_8(1..=8);
        } {
            flow: flow_any(1..=$most_in_3d, ANY);
            cells: cells_any(1..=$most_in_3d);
        });
    };
}

macro_rules! full_set {
    ($name:ident, $simd:ty, $float:ty, $most_in_3d:literal) => {
        #[cfg(feature = "small")]
        small_set!($name, $simd, $float, $most_in_3d);
        #[cfg(not(feature = "small"))]
        sets!($name, $simd, $float; {
            flow:
                flow_1(1..=1, ANY),
                flow_2_standard(2..=2, 0),
                flow_2_two_temperatures(2..=2, 1),
                flow_2_standard_covolume(2..=2, 2),
                flow_2_two_temperatures_covolume(2..=2, 3),
                flow_2(2..=2, ANY),
                flow_3_standard(3..=3, 0),
                flow_3_standard_covolume(3..=3, 2),
                flow_3(3..=3, ANY),
                flow_5(4..=5, ANY),
                flow_8_standard(6..=8, 0),
                flow_8(6..=8, ANY);
            cells: cells_1(1..=1), cells_2(2..=2), cells_3(3..=3), cells_8(4..=8);
        } {
            flow:
                flow_2_standard(2..=2, 0),
                flow_2_two_temperatures(2..=2, 1),
                flow_2(2..=2, ANY),
                flow_any(1..=$most_in_3d, ANY);
            cells: cells_2(2..=2), cells_any(1..=$most_in_3d);
        });
    };
}

/// A precision for which this crate has kernels.
pub trait Compiled: Float {
    /// For each instruction set that this processor has and that has them, widest first.
    fn kernels(problem: &Specification) -> Vec<Kernels<Self>>;
}

/// Lists the instruction sets of this architecture, widest first: each one's name, how to detect it,
/// its sets for f32 and f64, and the most fluids that they take in 3D. The last must take all.
macro_rules! instruction_sets {
    ($($label:literal, $simd:ty, $detect:expr => $set:ident!($single:ident, $double:ident, $most:literal);)+) => {
        $($set!($single, $simd, f32, $most); $set!($double, $simd, f64, $most);)+

        impl Compiled for f32 {
            fn kernels(problem: &Specification) -> Vec<Kernels<f32>> {
                let each = [$($detect(Level::new()).and_then(|simd| $single::kernels(simd, problem))),+];
                each.into_iter().flatten().collect()
            }
        }

        impl Compiled for f64 {
            fn kernels(problem: &Specification) -> Vec<Kernels<f64>> {
                let each = [$($detect(Level::new()).and_then(|simd| $double::kernels(simd, problem))),+];
                each.into_iter().flatten().collect()
            }
        }

        /// The name of the vector instructions in use.
        pub fn instruction_set() -> &'static str {
            let each = [$($detect(Level::new()).map(|_| $label)),+];
            each.into_iter().flatten().next().expect("every processor has the last")
        }
    };
}

#[cfg(target_arch = "x86_64")]
instruction_sets! {
    "AVX-512", fearless_simd::Avx512, Level::as_avx512 => full_set!(avx512_f32, avx512_f64, 4);
    "AVX2", fearless_simd::Avx2, Level::as_avx2 => full_set!(avx2_f32, avx2_f64, 4);
    "SSE2", fearless_simd::Sse2, Level::as_sse2 => small_set!(sse2_f32, sse2_f64, 8);
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
instruction_sets! {
    "128-bit vectors", fearless_simd::Neon, Level::as_neon => full_set!(neon_f32, neon_f64, 8);
}

#[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon"))))]
instruction_sets! {
    "scalar", fearless_simd::Fallback, (|_| Some(fearless_simd::Fallback::new()))
        => full_set!(scalar_f32, scalar_f64, 8);
}

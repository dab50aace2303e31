//! Which sets of kernels are compiled, and which of them serves a problem.

use crate::rows::{ANY, COMMON, Rows};
use crate::{Kernels, Sources, sources};
use fearless_simd::{Level, Simd};
use shockdrop_physics::model::effects::Effects;
use shockdrop_physics::model::fluid::{Fluid, MAX_FLUIDS};
use shockdrop_physics::model::scheme::Scheme;
use shockdrop_physics::number::lanes::Float;

/// What the kernels must know of a problem.
#[derive(Clone, Copy)]
pub struct Specification<'a> {
    pub fluids: &'a [Fluid],
    pub scheme: Scheme,
    pub effects: Effects,
    pub dimensions: usize,
    pub per_spacing: [f64; 2],
    pub rings: f64,
}

/// A precision for which the kernels are compiled in this crate.
pub trait Compiled: Float {
    /// For each instruction set that this processor has, widest first.
    fn kernels(problem: &Specification) -> Vec<Box<dyn Kernels<Self>>>;
    fn sources(problem: &Specification) -> Box<dyn Sources<Self>>;
}

macro_rules! compiled {
    ($($float:ty),+) => {$(
        // Inlined, these would compile the loops in the caller's crate.
        impl Compiled for $float {
            #[inline(never)]
            fn kernels(problem: &Specification) -> Vec<Box<dyn Kernels<Self>>> {
                available(problem)
            }

            #[inline(never)]
            fn sources(problem: &Specification) -> Box<dyn Sources<Self>> {
                sources(problem)
            }
        }
    )+};
}
compiled!(f32, f64);

/// The name of the vector instructions in use.
pub fn instruction_set() -> &'static str {
    let level = Level::new();
    #[cfg(target_arch = "x86_64")]
    return level
        .as_avx512()
        .map(|_| "AVX-512")
        .or(level.as_avx2().map(|_| "AVX2"))
        .unwrap_or("SSE2");
    #[cfg(not(target_arch = "x86_64"))]
    return if level.is_fallback() { "scalar" } else { "128-bit vectors" };
}

/// The kernels for each instruction set that this processor has, widest first.
fn available<T: Float>(problem: &Specification) -> Vec<Box<dyn Kernels<T>>> {
    let level = Level::new();
    // Naming three of the levels, and few kernels for the oldest, keeps the build short.
    #[cfg(target_arch = "x86_64")]
    let kernels = [
        level.as_avx512().map(|simd| specialised(simd, problem)),
        level.as_avx2().map(|simd| specialised(simd, problem)),
        level.as_sse2().map(|simd| general(simd, problem)),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let kernels = [Some(fearless_simd::dispatch!(level, simd => specialised(simd, problem)))];
    kernels.into_iter().flatten().collect()
}

/// For the widest vectors too.
fn sources<T: Float>(problem: &Specification) -> Box<dyn Sources<T>> {
    let level = Level::new();
    #[cfg(target_arch = "x86_64")]
    return (level.as_avx512().map(|simd| sources::specialised(simd, problem)))
        .or_else(|| level.as_avx2().map(|simd| sources::specialised(simd, problem)))
        .or_else(|| level.as_sse2().map(|simd| sources::for_any(simd, problem)))
        .expect("every x86-64 processor has SSE2");
    #[cfg(not(target_arch = "x86_64"))]
    return fearless_simd::dispatch!(level, simd => sources::specialised(simd, problem));
}

/// Common problems have kernels of their own.
fn specialised<S: Simd, T: Float>(simd: S, problem: &Specification) -> Box<dyn Kernels<T>> {
    let scheme = Scheme { carbuncle_fix: true, ..problem.scheme };
    match (COMMON.iter().position(|&common| common == scheme), problem.fluids.len()) {
        (Some(0), 2) => Box::new(Rows::<S, 2, 0>::new(simd, problem)),
        (Some(1), 2) => Box::new(Rows::<S, 2, 1>::new(simd, problem)),
        (Some(0), 3) => Box::new(Rows::<S, 3, 0>::new(simd, problem)),
        (Some(0), 5 | 6) => Box::new(Rows::<S, 6, 0>::new(simd, problem)),
        (Some(0), 7 | 8) => Box::new(Rows::<S, 8, 0>::new(simd, problem)),
        (_, 1) => Box::new(Rows::<S, 1, ANY>::new(simd, problem)),
        (_, 3) => Box::new(Rows::<S, 3, ANY>::new(simd, problem)),
        (_, 4) => Box::new(Rows::<S, 4, ANY>::new(simd, problem)),
        _ => general(simd, problem),
    }
}

fn general<S: Simd, T: Float>(simd: S, problem: &Specification) -> Box<dyn Kernels<T>> {
    match problem.fluids.len() {
        2 => Box::new(Rows::<S, 2, ANY>::new(simd, problem)),
        _ => Box::new(Rows::<S, MAX_FLUIDS, ANY>::new(simd, problem)),
    }
}

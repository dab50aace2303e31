//! Loops over a row's vectors, compiled for each instruction set, precision and number of fluids.

mod faces;
mod measure;
mod rows;
mod shaped;
mod sources;
mod update;

pub(super) use sources::{Patches, SOURCE_FIELDS, Sources};

use super::blocks::{Blocks, Columns};
use super::setting::{Metrics, Place};
use super::storage::{Line, STRIP, WIDEST};
use crate::model::fluid::MAX_FLUIDS;
use crate::model::scheme::Scheme;
use crate::number::lanes::{Float, Lanes};
use crate::physics::state::cell::cell_from_conserved;
use crate::physics::state::conserved::stored_variables;
use crate::physics::update::runge_kutta::paid;
use crate::solver::Problem;
use crate::solver::state::faster;
use fearless_simd::{Level, Simd};
use rows::{ANY, COMMON, Rows};

/// The length of one field in a scratch row: a strip, its ghosts, and spare lanes.
pub(super) const PITCH: usize = STRIP + 3 * WIDEST;

#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub last: bool,
    pub weight: f64,
    /// Δt/Δx and Δt/Δy.
    pub reach: [f64; 2],
    pub dimensions: usize,
}

/// A run of faces across one axis, with the scratch rows of the cells around them.
#[derive(Clone, Copy)]
pub(super) struct Faces<'a, T> {
    pub axis: usize,
    pub columns: Columns,
    pub courant: f64,
    pub stencil: [&'a [T]; 6],
    /// For the cells before and after a face, their two neighbours across the axis.
    pub flanks: Flanking<'a, T>,
    /// Across a radius, those of the cells before and after a face.
    pub radial: Option<[Metrics<'a, T>; 2]>,
}

pub(super) type Flanking<'a, T> = [[&'a [T]; 2]; 2];

/// What changes the cells that some faces see.
pub(super) struct Around<'a, T> {
    /// The stencil's metrics, if there is gravity along it.
    pub gravity: Option<[Metrics<'a, T>; 6]>,
    /// The kinds of the stencil and of the flanks, near a body.
    pub kinds: Option<([&'a [T]; 6], Flanking<'a, T>)>,
}

/// What the update of one line reads and writes.
pub(super) struct Update<'a, T> {
    pub columns: Columns,
    pub cells: &'a [T],
    /// For each axis, the fluxes through the lower and the upper faces.
    pub faces: [[&'a [T]; 2]; 2],
    /// Likewise the asides of [`Sources`].
    pub asides: Option<[[&'a [T]; 2]; 2]>,
    pub metrics: [Option<Metrics<'a, T>>; 2],
    pub gravity: [bool; 2],
    /// Near a body, how far each of the four faces is open.
    pub openings: Option<&'a [T]>,
    pub base: Line<'a, T>,
    /// What the base is owed so far; none in the first stage, where that is the carry.
    pub before: Option<&'a [T]>,
    /// What it is owed next; in the last stage, the next carry.
    pub after: &'a mut [T],
    pub next_base: &'a mut [T],
}

/// The largest wave speeds and pressure among some cells.
#[derive(Clone, Copy)]
pub(super) struct Survey {
    pub speeds: [f64; 2],
    pub pressure: f64,
}

impl Survey {
    pub const EMPTY: Survey = Survey { speeds: [0.0; 2], pressure: f64::MIN };

    pub fn and(self, other: Survey) -> Survey {
        let speeds = faster(self.speeds, other.speeds);
        Survey { speeds, pressure: self.pressure.max(other.pressure) }
    }
}

pub(super) trait Kernels<T>: Send + Sync {
    /// The length of a scratch row.
    fn row_length(&self) -> usize;
    /// Writes a stage's state into a scratch row, followed by the rounding error of its energy.
    fn assemble(&self, base: Line<T>, owed: Option<&[T]>, columns: Columns, conserved: &mut [T]);
    /// Turns such a row into one of cells.
    fn relax(&self, conserved: &[T], columns: Columns, cells: &mut [T]);
    /// Writes ten scratch rows: the stencil and the flanks as the fluxes must see them.
    fn restate(&self, faces: &Faces<T>, around: &Around<T>, seen: &mut [T]);
    /// The fluxes through some faces. Meanwhile the `upcoming` lines are fetched into the cache.
    fn fluxes(&self, faces: Faces<T>, fluxes: &mut [T], upcoming: [&[T]; 3]);
    /// Returns the blocks that stir, and the first cell that is left inadmissible.
    fn update(&self, stage: Stage, update: Update<T>) -> (Blocks, Option<usize>);
    fn survey(&self, line: Line<T>, place: Place<T>) -> Survey;
    fn tally(&self, line: Line<T>, place: Place<T>, tally: &mut [f64]);
}

/// The kernels for the widest vectors that this processor has.
pub(super) fn fastest<T: Float>(problem: &Problem) -> Box<dyn Kernels<T>> {
    available(problem).swap_remove(0)
}

/// The name of the vector instructions in use.
pub(crate) fn instruction_set() -> &'static str {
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
pub(super) fn available<T: Float>(problem: &Problem) -> Vec<Box<dyn Kernels<T>>> {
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
pub(super) fn sources<T: Float>(problem: &Problem) -> Box<dyn Sources<T>> {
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
fn specialised<S: Simd, T: Float>(simd: S, problem: &Problem) -> Box<dyn Kernels<T>> {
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

fn general<S: Simd, T: Float>(simd: S, problem: &Problem) -> Box<dyn Kernels<T>> {
    match problem.fluids.len() {
        2 => Box::new(Rows::<S, 2, ANY>::new(simd, problem)),
        _ => Box::new(Rows::<S, MAX_FLUIDS, ANY>::new(simd, problem)),
    }
}

impl<S: Simd, T: Float, const N: usize, const SCHEME: usize> Kernels<T> for Rows<S, N, SCHEME> {
    fn row_length(&self) -> usize {
        Self::ROW_LENGTH
    }

    fn assemble(&self, line: Line<T>, owed: Option<&[T]>, columns: Columns, conserved: &mut [T]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let fine_run = stored_variables(self.mix.count(), self.scheme()) * PITCH;
                for at in columns.vectors(Lanes::<S, T>::COUNT) {
                    let base = self.load_state(line.values, line.pitch, at);
                    let [state, error] = match owed {
                        Some(owed) => {
                            paid(&self.mix, &base, &self.load_state(owed, line.pitch, at))
                        }
                        None => [base, self.load_carry(line, at)],
                    };
                    self.store_state(&state, conserved, PITCH, at);
                    if T::SINGLE {
                        error.energy.store(conserved, fine_run + at);
                    }
                }
            },
        )
    }

    fn relax(&self, conserved: &[T], columns: Columns, cells: &mut [T]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let fine_run = stored_variables(self.mix.count(), self.scheme()) * PITCH;
                for at in columns.vectors(Lanes::<S, T>::COUNT) {
                    let w = self.load_state(conserved, PITCH, at);
                    let fine = Lanes::load(self.simd, conserved, fine_run + at);
                    self.store_cell(
                        &cell_from_conserved(&self.mix, self.scheme(), &w, fine),
                        cells,
                        at,
                    );
                }
            },
        )
    }

    fn restate(&self, faces: &Faces<T>, around: &Around<T>, seen: &mut [T]) {
        self.simd.vectorize(
            #[inline(always)]
            || self.restate_faces(faces, around, seen),
        )
    }

    fn fluxes(&self, faces: Faces<T>, fluxes: &mut [T], upcoming: [&[T]; 3]) {
        faces::fluxes(self, faces, fluxes, upcoming)
    }

    fn update(&self, stage: Stage, update: Update<T>) -> (Blocks, Option<usize>) {
        self.simd.vectorize(
            #[inline(always)]
            || self.narrowed().update_line(stage, update),
        )
    }

    fn survey(&self, line: Line<T>, place: Place<T>) -> Survey {
        self.simd.vectorize(
            #[inline(always)]
            || self.survey_line(line, place),
        )
    }

    fn tally(&self, line: Line<T>, place: Place<T>, tally: &mut [f64]) {
        self.simd.vectorize(
            #[inline(always)]
            || self.tally_line(line, place, tally),
        )
    }
}

//! Loads and stores between rows of numbers and the structs of `physics`.

use crate::Specification;
use crate::line::Line;
use crate::{Faces, PITCH};
use fearless_simd::Simd;
use shockdrop_physics::flux::characteristic::Stencil;
use shockdrop_physics::flux::face::Flanks;
use shockdrop_physics::for_fluids;
use shockdrop_physics::model::effects::Effects;
use shockdrop_physics::model::scheme::Scheme;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::state::cell::{Cell, Flux};
use shockdrop_physics::state::conserved::Conserved;
use shockdrop_physics::state::mixture::{MOST_EXACT, Mixture};
use shockdrop_physics::state::phases::Phases;

/// The schemes that have kernels of their own, each with and without the carbuncle fix.
pub const COMMON: [Scheme; 2] = [Scheme::STANDARD, Scheme::TWO_TEMPERATURES];
/// In place of an index into [`COMMON`].
pub const ANY: usize = COMMON.len();

/// For `N` fluids, and for the scheme `COMMON[SCHEME]` or for [`ANY`].
#[derive(Clone, Copy)]
pub struct Rows<S, const N: usize, const SCHEME: usize> {
    pub simd: S,
    pub mix: Mixture<N>,
    scheme: Scheme,
    pub effects: Effects,
    pub dimensions: usize,
    pub per_spacing: [f64; 2],
    pub rings: f64,
}

impl<S: Simd, const N: usize, const SCHEME: usize> Rows<S, N, SCHEME> {
    /// The fields of a cell in a scratch row: two velocities, four scalars, then two a fluid.
    pub const FIELDS: usize = 6 + 2 * N;
    /// The fields of a flux: as a state is stored, then from `FIELDS` on a velocity and the phases.
    pub const FLUX_FIELDS: usize = Self::FIELDS + 5;
    pub const ROW_LENGTH: usize = (Self::FLUX_FIELDS + 1) * PITCH;

    pub fn new(simd: S, problem: &Specification) -> Self {
        let Specification { fluids, scheme, effects, dimensions, per_spacing, rings } = *problem;
        let mix = Mixture::new(fluids);
        let rows = Rows { simd, mix, scheme, effects, dimensions, per_spacing, rings };
        assert_eq!(rows.scheme(), problem.scheme);
        rows
    }

    /// A constant in the specialised kernels, so that other variants leave no trace in them.
    #[inline(always)]
    pub fn scheme(&self) -> Scheme {
        match COMMON.get(SCHEME) {
            Some(&common) => Scheme { carbuncle_fix: self.scheme.carbuncle_fix, ..common },
            None => self.scheme,
        }
    }

    /// A wide kernel for a common scheme serves `N` fluids or one fewer. In this copy the compiler
    /// sees that, and so asks only about the last.
    #[inline(always)]
    pub fn narrowed(&self) -> Self {
        let least = if N > MOST_EXACT && SCHEME != ANY { N - 1 } else { 0 };
        Rows { mix: self.mix.with_at_least(least), ..*self }
    }

    /// The numbers of the columns in the vector at `at`.
    #[inline(always)]
    pub fn columns<T: Float>(&self, at: usize) -> Lanes<S, T> {
        Lanes::numbered(self.simd) + at as f64
    }

    /// Asks for the share of some lines that corresponds to the vector at `at`, so that they come
    /// from memory while the fluxes keep the processor busy.
    #[inline(always)]
    pub fn prefetch<T: Float>(&self, lines: [&[T]; 3], at: usize) {
        #[cfg(target_arch = "x86_64")]
        for line in lines {
            use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            let variables = shockdrop_physics::state::conserved::stored_variables(
                self.mix.count(),
                self.scheme(),
            );
            for offset in (0..variables * Lanes::<S, T>::COUNT).step_by(64 / size_of::<T>()) {
                // SAFETY: every x86-64 processor has this instruction, and it accepts any address.
                #[expect(unsafe_code)]
                unsafe {
                    _mm_prefetch::<_MM_HINT_T1>(
                        line.as_ptr().wrapping_add(at * variables + offset).cast(),
                    );
                }
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = (lines, at);
    }

    #[inline(always)]
    pub fn load_state<T: Float>(
        &self,
        row: &[T],
        pitch: usize,
        at: usize,
    ) -> Conserved<Lanes<S, T>, N> {
        let fluids = self.mix.count();
        let energy = Lanes::load(self.simd, row, (fluids + 2) * pitch + at);
        let momentum = [
            Lanes::load(self.simd, row, fluids * pitch + at),
            Lanes::load(self.simd, row, (fluids + 1) * pitch + at),
        ];
        let mut w = Conserved { momentum, energy, ..Conserved::filled(energy.constant(0.0)) };
        if self.scheme().two_temperatures() {
            w.ratio = Lanes::load(self.simd, row, (fluids + 3) * pitch + at);
        }
        for_fluids!(self.mix, k in 0.. => {
            w.mass[k] = Lanes::load(self.simd, row, k * pitch + at);
            if self.scheme().stores_fractions() {
                w.fraction[k] = Lanes::load(self.simd, row, (fluids + 3 + k) * pitch + at);
            }
        });
        w
    }

    /// The carry of a line's cells; in f64, zeros.
    #[inline(always)]
    pub fn load_carry<T: Float>(&self, line: Line<T>, at: usize) -> Conserved<Lanes<S, T>, N> {
        if T::SINGLE {
            return self.load_state(line.carry, line.pitch, at);
        }
        Conserved::filled(Lanes::splat(self.simd, 0.0))
    }

    #[inline(always)]
    pub fn store_state<T: Float>(
        &self,
        w: &Conserved<Lanes<S, T>, N>,
        row: &mut [T],
        pitch: usize,
        at: usize,
    ) {
        let fluids = self.mix.count();
        w.energy.store(row, (fluids + 2) * pitch + at);
        w.momentum[0].store(row, fluids * pitch + at);
        w.momentum[1].store(row, (fluids + 1) * pitch + at);
        if self.scheme().two_temperatures() {
            w.ratio.store(row, (fluids + 3) * pitch + at);
        }
        for_fluids!(self.mix, k in 0.. => {
            w.mass[k].store(row, k * pitch + at);
            if self.scheme().stores_fractions() {
                w.fraction[k].store(row, (fluids + 3 + k) * pitch + at);
            }
        });
    }

    /// A cell with its velocity along `axis` first.
    #[inline(always)]
    pub fn load_cell<T: Float>(&self, row: &[T], at: usize, axis: usize) -> Cell<Lanes<S, T>, N> {
        // One bounds check here covers all the loads below.
        let row = &row[at..][..Self::FIELDS * PITCH];
        macro_rules! field {
            ($index:expr) => {
                Lanes::load(self.simd, row, $index * PITCH)
            };
        }
        let mut cell = Cell {
            velocity: [field!(axis & 1), field!(!axis & 1)],
            pressure: field!(2),
            density: field!(3),
            sound_speed: field!(4),
            energy: field!(5),
            mass: [field!(6); N],
            fraction: [field!(7); N],
        };
        for_fluids!(self.mix, k in 1.. => {
            (cell.mass[k], cell.fraction[k]) = (field!(6 + 2 * k), field!(7 + 2 * k));
        });
        cell
    }

    #[inline(always)]
    pub fn load_stencil<T: Float>(&self, faces: &Faces<T>, at: usize) -> Stencil<Lanes<S, T>, N> {
        let Faces { stencil, axis, .. } = *faces;
        [
            self.load_cell(stencil[0], at, axis),
            self.load_cell(stencil[1], at, axis),
            self.load_cell(stencil[2], at, axis),
            self.load_cell(stencil[3], at, axis),
            self.load_cell(stencil[4], at, axis),
            self.load_cell(stencil[5], at, axis),
        ]
    }

    #[inline(always)]
    pub fn load_flanks<T: Float>(
        &self,
        faces: &Faces<T>,
        at: usize,
        axis: usize,
    ) -> Flanks<Lanes<S, T>, N> {
        let [[a, b], [c, d]] = faces.flanks;
        [
            [self.load_cell(a, at, axis), self.load_cell(b, at, axis)],
            [self.load_cell(c, at, axis), self.load_cell(d, at, axis)],
        ]
    }

    #[inline(always)]
    pub fn store_cell<T: Float>(&self, cell: &Cell<Lanes<S, T>, N>, row: &mut [T], at: usize) {
        let row = &mut row[at..][..Self::FIELDS * PITCH];
        let [u, v] = cell.velocity;
        let scalars = [u, v, cell.pressure, cell.density, cell.sound_speed, cell.energy];
        for (index, field) in scalars.iter().enumerate() {
            field.store(row, index * PITCH);
        }
        for_fluids!(self.mix, k in 0.. => {
            cell.mass[k].store(row, (6 + 2 * k) * PITCH);
            cell.fraction[k].store(row, (7 + 2 * k) * PITCH);
        });
    }

    /// Stores a cell that has its velocity along `axis` first.
    #[inline(always)]
    pub fn store_turned<T: Float>(
        &self,
        mut cell: Cell<Lanes<S, T>, N>,
        row: &mut [T],
        at: usize,
        axis: usize,
    ) {
        if axis == 1 {
            cell.velocity = [cell.velocity[1], cell.velocity[0]];
        }
        self.store_cell(&cell, row, at);
    }

    #[inline(always)]
    pub fn load_flux<T: Float>(&self, row: &[T], at: usize) -> Flux<Lanes<S, T>, N> {
        let row = &row[at..][..Self::FLUX_FIELDS * PITCH];
        macro_rules! extra {
            ($index:expr) => {
                Lanes::load(self.simd, row, (Self::FIELDS + $index) * PITCH)
            };
        }
        let phases = Phases { volume: [extra!(1), extra!(2)], energy: [extra!(3), extra!(4)] };
        Flux { carried: self.load_state(row, PITCH, 0), velocity: extra!(0), phases }
    }

    /// Stores a flux across `axis` with its momenta turned back to x and y.
    #[inline(always)]
    pub fn store_flux<T: Float>(
        &self,
        flux: &Flux<Lanes<S, T>, N>,
        row: &mut [T],
        at: usize,
        axis: usize,
    ) {
        let row = &mut row[at..][..Self::FLUX_FIELDS * PITCH];
        let mut carried = flux.carried;
        if axis == 1 {
            carried.momentum = [carried.momentum[1], carried.momentum[0]];
        }
        self.store_state(&carried, row, PITCH, 0);
        if self.scheme().stores_fractions() || self.scheme().two_temperatures() {
            flux.velocity.store(row, Self::FIELDS * PITCH);
        }
        if self.scheme().two_temperatures() {
            for k in 0..2 {
                flux.phases.volume[k].store(row, (Self::FIELDS + 1 + k) * PITCH);
                flux.phases.energy[k].store(row, (Self::FIELDS + 3 + k) * PITCH);
            }
        }
    }
}

//! Loads and stores between rows of numbers and the structs of `physics`.

use crate::line::{Line, Metrics};
use crate::{Faces, PITCH, Specification};
use fearless_simd::Simd;
use shockdrop_physics::flux::face::NonConservative;
use shockdrop_physics::flux::stencil::{Stencil, Transverse};
use shockdrop_physics::geometry::metric::{METRIC_FIELDS, Metric, Width};
use shockdrop_physics::model::effects::Effects;
use shockdrop_physics::model::scheme::Scheme;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::pair::{ByPhase, Sides, Vector, turned_axis};
use shockdrop_physics::state::cell::{Cell, Flux};
use shockdrop_physics::state::conserved::Conserved;
use shockdrop_physics::state::layout::Variables;
use shockdrop_physics::state::mixture::{Kind, Mixture};
use shockdrop_physics::state::phases::Phases;
use shockdrop_physics::{for_fluids, per_axis, per_side, per_tangent};

/// The schemes and mixtures that have kernels of their own, each with and without the carbuncle fix.
pub const COMMON: [(Scheme, Kind); 4] = [
    (Scheme::STANDARD, Kind::Plain),
    (Scheme::TWO_TEMPERATURES, Kind::Plain),
    (Scheme::STANDARD, Kind::WithCovolume),
    (Scheme::TWO_TEMPERATURES, Kind::WithCovolume),
];
/// In place of an index into [`COMMON`].
pub const ANY: usize = COMMON.len();

/// For `N` fluids and vectors of `D` components, and for the scheme `COMMON[SCHEME]` or for [`ANY`].
#[derive(Clone, Copy)]
pub struct Rows<S, const N: usize, const D: usize, const SCHEME: usize> {
    pub simd: S,
    pub mix: Mixture<N>,
    scheme: Scheme,
    pub effects: Effects,
    pub dimensions: usize,
    pub per_spacing: Vector<f64>,
    pub is_stretched: bool,
    pub rings: f64,
}

impl<S: Simd, const N: usize, const D: usize, const SCHEME: usize> Rows<S, N, D, SCHEME> {
    /// The fields of a cell in a scratch row: the velocities, four scalars, then two a fluid.
    pub const FIELDS: usize = D + 4 + 2 * N;
    /// The fields of a flux: as a state is stored, then from `FIELDS` on a velocity and the phases.
    pub const FLUX_FIELDS: usize = Self::FIELDS + 5;
    pub const ROW_LENGTH: usize = (Self::FLUX_FIELDS + 1) * PITCH;

    pub fn new(simd: S, problem: &Specification) -> Self {
        let Specification { fluids, scheme, effects, dimensions, per_spacing, is_stretched, rings } =
            *problem;
        let mix = Mixture::new(fluids, &effects);
        let rows =
            Rows { simd, mix, scheme, effects, dimensions, per_spacing, is_stretched, rings };
        assert_eq!(rows.scheme(), problem.scheme);
        rows
    }

    /// A constant in the specialised kernels, so that other variants leave no trace in them.
    #[inline(always)]
    pub fn scheme(&self) -> Scheme {
        match COMMON.get(SCHEME) {
            Some(&(common, _)) => Scheme { carbuncle_fix: self.scheme.carbuncle_fix, ..common },
            None => self.scheme,
        }
    }

    /// A wide instance serves from `least` to `N` fluids. In this copy the compiler sees that, and so
    /// asks only about the last ones. It also sees the mixture's kind.
    #[inline(always)]
    pub fn with_at_least(&self, least: usize) -> Self {
        let mix = self.mix.with_at_least(least);
        match COMMON.get(SCHEME) {
            Some(&(_, kind)) => Rows { mix: mix.known_as(kind), ..*self },
            None => Rows { mix, ..*self },
        }
    }

    #[inline(always)]
    pub fn variables(&self) -> Variables {
        Variables::new(self.mix.count(), D, self.scheme())
    }

    /// Where a scratch row has some `component` of a velocity that is turned to `axis`.
    #[inline(always)]
    fn velocity_field(component: usize, axis: usize) -> usize {
        // The bound spares each load its check.
        turned_axis(component, axis).min(D - 1)
    }

    /// The numbers of the columns in the vector at `at`.
    #[inline(always)]
    pub fn columns<T: Float>(&self, at: usize) -> Lanes<S, T> {
        Lanes::numbered(self.simd) + at as f64
    }

    #[inline(always)]
    pub fn load_state<T: Float>(
        &self,
        row: &[T],
        pitch: usize,
        at: usize,
    ) -> Conserved<Lanes<S, T>, N, D> {
        let layout = self.variables();
        macro_rules! variable {
            ($index:expr) => {
                Lanes::load(self.simd, row, $index * pitch + at)
            };
        }
        let (energy, momentum) =
            (variable!(layout.energy()), per_axis!(|i| variable!(layout.momentum(i))));
        let mut w = Conserved { momentum, energy, ..Conserved::filled(energy.constant(0.0)) };
        if layout.has_ratio {
            w.ratio = variable!(layout.ratio());
        }
        for_fluids!(self.mix, k in 0.. => {
            w.mass[k] = variable!(layout.mass(k));
            if layout.has_fractions {
                w.fraction[k] = variable!(layout.fraction(k));
            }
        });
        w
    }

    /// The compensation of a line's cells; in f64, zeros.
    #[inline(always)]
    pub fn load_compensation<T: Float>(
        &self,
        line: Line<T>,
        at: usize,
    ) -> Conserved<Lanes<S, T>, N, D> {
        if T::SINGLE {
            return self.load_state(line.compensation, line.pitch, at);
        }
        Conserved::filled(Lanes::splat(self.simd, 0.0))
    }

    #[inline(always)]
    pub fn store_state<T: Float>(
        &self,
        w: &Conserved<Lanes<S, T>, N, D>,
        row: &mut [T],
        pitch: usize,
        at: usize,
    ) {
        let layout = self.variables();
        w.energy.store(row, layout.energy() * pitch + at);
        per_axis!(|i| w.momentum[i].store(row, layout.momentum(i) * pitch + at));
        if layout.has_ratio {
            w.ratio.store(row, layout.ratio() * pitch + at);
        }
        for_fluids!(self.mix, k in 0.. => {
            w.mass[k].store(row, layout.mass(k) * pitch + at);
            if layout.has_fractions {
                w.fraction[k].store(row, layout.fraction(k) * pitch + at);
            }
        });
    }

    /// A cell with its velocity along `axis` first.
    #[inline(always)]
    pub fn load_cell<T: Float>(
        &self,
        row: &[T],
        at: usize,
        axis: usize,
    ) -> Cell<Lanes<S, T>, N, D> {
        // One bounds check here covers all the loads below.
        let row = &row[at..][..Self::FIELDS * PITCH];
        macro_rules! field {
            ($index:expr) => {
                Lanes::load(self.simd, row, $index * PITCH)
            };
        }
        let mut cell = Cell {
            velocity: per_axis!(|i| field!(Self::velocity_field(i, axis))),
            pressure: field!(D),
            density: field!(D + 1),
            sound_speed: field!(D + 2),
            energy: field!(D + 3),
            mass: [field!(D + 4); N],
            fraction: [field!(D + 5); N],
        };
        for_fluids!(self.mix, k in 1.. => {
            (cell.mass[k], cell.fraction[k]) = (field!(D + 4 + 2 * k), field!(D + 5 + 2 * k));
        });
        cell
    }

    #[inline(always)]
    pub fn load_stencil<T: Float>(
        &self,
        faces: &Faces<T>,
        at: usize,
    ) -> Stencil<Lanes<S, T>, N, D> {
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
    pub fn load_transverse<T: Float>(
        &self,
        faces: &Faces<T>,
        at: usize,
        axis: usize,
    ) -> Transverse<Lanes<S, T>, N, D> {
        per_tangent!(|t| {
            let rows = faces.transverse[t - 1];
            per_side!(|rows| [self.load_cell(rows[0], at, axis), self.load_cell(rows[1], at, axis)])
        })
    }

    /// Stores a cell that has its velocity along `axis` first.
    #[inline(always)]
    pub fn store_cell<T: Float>(
        &self,
        cell: &Cell<Lanes<S, T>, N, D>,
        row: &mut [T],
        at: usize,
        axis: usize,
    ) {
        let row = &mut row[at..][..Self::FIELDS * PITCH];
        per_axis!(|i| cell.velocity[i].store(row, Self::velocity_field(i, axis) * PITCH));
        let scalars = [cell.pressure, cell.density, cell.sound_speed, cell.energy];
        for (index, field) in scalars.iter().enumerate() {
            field.store(row, (D + index) * PITCH);
        }
        for_fluids!(self.mix, k in 0.. => {
            cell.mass[k].store(row, (D + 4 + 2 * k) * PITCH);
            cell.fraction[k].store(row, (D + 5 + 2 * k) * PITCH);
        });
    }

    /// Stores six such cells, each in a scratch row.
    #[inline(always)]
    pub fn store_stencil<T: Float>(
        &self,
        cells: &Stencil<Lanes<S, T>, N, D>,
        rows: &mut [T],
        at: usize,
        axis: usize,
    ) {
        for (i, cell) in cells.iter().enumerate() {
            self.store_cell(cell, &mut rows[i * Self::ROW_LENGTH..], at, axis);
        }
    }

    #[inline(always)]
    pub fn load_metric<T: Float>(&self, metrics: Metrics<T>, at: usize) -> Metric<Lanes<S, T>> {
        let (Metrics { values, pitch, .. }, at) = (metrics, at * metrics.stride);
        Metric {
            area: Lanes::load(self.simd, values, at),
            area_difference: Lanes::load(self.simd, values, pitch + at),
            half_g_dx: Lanes::load(self.simd, values, 2 * pitch + at),
            volume: Lanes::load(self.simd, values, 3 * pitch + at),
            inverse_radius: Lanes::load(self.simd, values, 4 * pitch + at),
        }
    }

    #[inline(always)]
    pub fn load_width<T: Float>(&self, metrics: Metrics<T>, at: usize) -> Width<Lanes<S, T>> {
        let Metrics { values, pitch, stride } = metrics;
        let at = METRIC_FIELDS * pitch + at * stride;
        Width {
            stretch: Lanes::load(self.simd, values, at),
            per_stretch: Lanes::load(self.simd, values, pitch + at),
            growth: Lanes::load(self.simd, values, 2 * pitch + at),
            shift: Lanes::load(self.simd, values, 3 * pitch + at),
        }
    }

    #[inline(always)]
    pub fn load_non_conservative<T: Float>(
        &self,
        row: &[T],
        at: usize,
    ) -> NonConservative<Lanes<S, T>> {
        let field = Sides { left: 0, right: 1 };
        NonConservative {
            force: per_side!(|field| Lanes::load(self.simd, row, field * PITCH + at)),
            work: per_side!(|field| Lanes::load(self.simd, row, (2 + field) * PITCH + at)),
        }
    }

    #[inline(always)]
    pub fn store_non_conservative<T: Float>(
        &self,
        NonConservative { force, work }: NonConservative<Lanes<S, T>>,
        row: &mut [T],
        at: usize,
    ) {
        for (field, value) in [force.left, force.right, work.left, work.right].iter().enumerate() {
            value.store(row, field * PITCH + at);
        }
    }

    #[inline(always)]
    pub fn load_flux<T: Float>(&self, row: &[T], at: usize) -> Flux<Lanes<S, T>, N, D> {
        let row = &row[at..][..Self::FLUX_FIELDS * PITCH];
        macro_rules! extra {
            ($index:expr) => {
                Lanes::load(self.simd, row, (Self::FIELDS + $index) * PITCH)
            };
        }
        let phases = Phases {
            volume: ByPhase { liquid: extra!(1), gas: extra!(2) },
            energy: ByPhase { liquid: extra!(3), gas: extra!(4) },
        };
        Flux { conserved: self.load_state(row, PITCH, 0), velocity: extra!(0), phases }
    }

    /// Stores a flux across `axis` with its momenta turned back to the grid's axes.
    #[inline(always)]
    pub fn store_flux<T: Float>(
        &self,
        flux: &Flux<Lanes<S, T>, N, D>,
        row: &mut [T],
        at: usize,
        axis: usize,
    ) {
        let row = &mut row[at..][..Self::FLUX_FIELDS * PITCH];
        let conserved =
            Conserved { momentum: flux.conserved.momentum.turned(axis), ..flux.conserved };
        self.store_state(&conserved, row, PITCH, 0);
        if self.scheme().stores_fractions() || self.scheme().two_temperatures() {
            flux.velocity.store(row, Self::FIELDS * PITCH);
        }
        if self.scheme().two_temperatures() {
            let Phases { volume, energy } = flux.phases;
            for (i, value) in
                [volume.liquid, volume.gas, energy.liquid, energy.gas].iter().enumerate()
            {
                value.store(row, (Self::FIELDS + 1 + i) * PITCH);
            }
        }
    }
}

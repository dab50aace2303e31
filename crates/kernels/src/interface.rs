//! What the kernels do, and what they are given.

use crate::blocks::{Blocks, Columns};
use crate::line::{Line, LineGeometry, Metrics, STRIP, WIDEST};
use shockdrop_physics::model::effects::Effects;
use shockdrop_physics::model::fluid::Fluid;
use shockdrop_physics::model::scheme::Scheme;
use shockdrop_physics::pair::{Sides, Vector};

/// The length of one field in a scratch row: a strip, its ghosts, and spare lanes.
pub const PITCH: usize = STRIP + 3 * WIDEST;
/// The non-conservative terms of some faces are four fields: the force on the cells left and right
/// of them, then its work on those.
pub const NON_CONSERVATIVE_FIELDS: usize = 4;

/// What the kernels must know of a problem.
#[derive(Clone, Copy)]
pub struct Specification<'a> {
    pub fluids: &'a [Fluid],
    pub scheme: Scheme,
    pub effects: Effects,
    pub dimensions: usize,
    /// Of the finest cells.
    pub per_spacing: Vector<f64>,
    pub is_stretched: bool,
    /// In how many directions the grid curves.
    pub rings: f64,
}

/// All loops for one problem and one instruction set.
pub struct Kernels<T> {
    pub flow: Box<dyn FlowKernels<T>>,
    pub cells: Box<dyn CellKernels<T>>,
    pub curvature: Box<dyn CurvatureKernel<T>>,
    /// The length of a scratch row.
    pub row_length: usize,
}

/// The two loops that take most of a step. The common schemes have their own.
pub trait FlowKernels<T>: Send + Sync {
    /// The fluxes through some faces. Meanwhile the `upcoming` lines are fetched into the cache.
    fn fluxes(&self, faces: Faces<T>, fluxes: &mut [T], upcoming: [&[T]; 3]);
    /// Returns the blocks that change, and the first cell that is left inadmissible.
    fn update(&self, stage: Stage, update: Update<T>) -> (Blocks, Option<usize>);
}

/// It reads only levels, so one instance serves any number of fluids.
pub trait CurvatureKernel<T>: Send + Sync {
    /// Writes a field of values and one of weights.
    fn curvatures(&self, patches: &Patches<T>, curvatures: &mut [T]);
}

/// The other loops, which serve every scheme.
pub trait CellKernels<T>: Send + Sync {
    /// Writes a stage's state into a scratch row, followed by the compensation of its energy and,
    /// with covolumes, of its masses.
    fn assemble(
        &self,
        base: Line<T>,
        increment: Option<&[T]>,
        columns: Columns,
        conserved: &mut [T],
    );
    /// Turns such a row into one of cells.
    fn relax(&self, conserved: &[T], columns: Columns, cells: &mut [T]);
    fn maxima(&self, line: Line<T>, geometry: LineGeometry<T>) -> Maxima;
    fn integrals(&self, line: Line<T>, geometry: LineGeometry<T>, integrals: &mut [f64]);
    /// Writes ten scratch rows: the hydrostatic and mirrored stencil, then its transverse neighbours.
    fn modify_stencil(&self, faces: &Faces<T>, geometry: &StencilGeometry<T>, rows: &mut [T]);
    /// Writes a field of logits and one of the liquid's fractions.
    fn levels(&self, cells: &[T], kinds: Option<&[T]>, columns: Columns, levels: &mut [T]);
    /// Writes six scratch rows, the stencil without its Laplace pressures, and the capillary terms.
    fn subtract_laplace_pressure(
        &self,
        faces: &Faces<T>,
        curvatures: &CurvatureRows<T>,
        rows: &mut [T],
        non_conservative: &mut [T],
    );
    /// Adds viscosity and conduction, given the `metrics` of the two cells and those `along` the face.
    fn diffuse(
        &self,
        faces: &Faces<T>,
        metrics: Sides<Metrics<T>>,
        along: Tangents<Metrics<T>>,
        fluxes: &mut [T],
        non_conservative: &mut [T],
    );
    /// Breaks the liquid, and then lets it boil. Returns the blocks that change.
    fn change_phase(
        &self,
        columns: Columns,
        pitch: usize,
        base: &mut [T],
        compensation: &mut [T],
    ) -> Blocks;
}

#[derive(Clone, Copy)]
pub struct Stage {
    pub last: bool,
    pub weight: f64,
    pub dt_per_dx: Vector<f64>,
}

/// A run of faces normal to one axis, with the scratch rows of the cells around them.
#[derive(Clone, Copy)]
pub struct Faces<'a, T> {
    pub axis: usize,
    pub columns: Columns,
    pub courant: f64,
    pub stencil: [&'a [T]; 6],
    pub transverse: Tangents<TransverseRows<'a, T>>,
    /// If the axis is a radius, the metrics of the two cells.
    pub radial: Option<Sides<Metrics<'a, T>>>,
    /// If the other axis is a radius, the metrics along that.
    pub radial_along: Option<Metrics<'a, T>>,
    /// Only on a stretched grid.
    pub stretched: Option<FaceMetrics<'a, T>>,
}

/// Those of a face's two cells, and those along it.
pub type FaceMetrics<'a, T> = (Sides<Metrics<'a, T>>, Tangents<Metrics<'a, T>>);

/// For each direction along a face, in the order of a turned vector. Only 3D reads the second.
pub type Tangents<T> = [T; 2];

/// The rows of curvatures around some faces, in the order of `face_curvature`.
pub type CurvatureRows<'a, T> = Sides<[[&'a [T]; 3]; 3]>;

/// For each of the cells beside a face, its two neighbours along one tangent.
pub type TransverseRows<'a, T> = Sides<[&'a [T]; 2]>;

/// What changes the stencils of some faces.
pub struct StencilGeometry<'a, T> {
    /// The stencil's metrics, if there is gravity along it.
    pub gravity: Option<[Metrics<'a, T>; 6]>,
    /// Near a body, the kinds of the stencil's cells and of its transverse neighbours.
    pub kinds: Option<([&'a [T]; 6], TransverseRows<'a, T>)>,
}

/// The fields of a row of levels. With bodies, those of the four faces' openings follow.
pub const LEVEL_FIELDS: usize = 2;

/// The levels around a run of cells, and their metrics.
pub struct Patches<'a, T> {
    pub wanted: Columns,
    /// For each layer, line and column of a patch.
    pub levels: &'a [[[&'a [T]; 5]; 5]],
    pub has_bodies: bool,
    /// Of the middle three lines, along the last axis.
    pub lines: [Metrics<'a, T>; 3],
    /// Along the other axes.
    pub others: Tangents<Metrics<'a, T>>,
}

/// What the update of one line reads and writes.
pub struct Update<'a, T> {
    pub columns: Columns,
    pub cells: &'a [T],
    pub fluxes: Vector<Sides<&'a [T]>>,
    pub non_conservative: Option<Vector<Sides<&'a [T]>>>,
    pub metrics: Vector<Option<Metrics<'a, T>>>,
    pub gravity: Vector<bool>,
    /// Near a body, how far each of the four faces is open.
    pub openings: Option<&'a [T]>,
    pub base: Line<'a, T>,
    /// The base's increment so far; none in the first stage, where that is the compensation.
    pub increment: Option<&'a [T]>,
    /// In the last stage, the next compensation.
    pub next_increment: &'a mut [T],
    pub next_base: &'a mut [T],
}

/// The largest signal speeds and pressure among some cells, and the largest −p in their liquid.
#[derive(Clone, Copy)]
pub struct Maxima {
    pub speeds: Vector<f64>,
    pub pressure: f64,
    pub tension: f64,
}

impl Maxima {
    pub const EMPTY: Maxima =
        Maxima { speeds: Vector([0.0; _]), pressure: f64::MIN, tension: f64::MIN };

    pub fn and(self, other: Maxima) -> Maxima {
        let speeds = Vector(std::array::from_fn(|i| self.speeds[i].max(other.speeds[i])));
        let (pressure, tension) =
            (self.pressure.max(other.pressure), self.tension.max(other.tension));
        Maxima { speeds, pressure, tension }
    }
}

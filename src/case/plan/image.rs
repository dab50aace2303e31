//! What a picture shows, and how.

use crate::field::Field;
use crate::solver::grid::{Boundary, Grid};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Colors {
    Viridis,
    Inferno,
    Turbo,
    BlueRed,
    Gray,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Side {
    Left,
    Right,
    Bottom,
    Top,
}

impl Side {
    /// The axis across it, and which end of that it is.
    pub fn place(self) -> (usize, usize) {
        (self as usize / 2, self as usize % 2)
    }
}

/// The direction that points up in a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Up {
    #[default]
    #[value(alias = "+y")]
    Y,
    #[value(alias = "+x")]
    X,
    #[value(name = "-y")]
    MinusY,
    #[value(name = "-x")]
    MinusX,
}

/// The key that is wrong, the cause, and the remedy.
type Defect = (&'static str, &'static str, &'static str);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Image {
    pub field: Field,
    pub name: String,
    pub log: bool,
    pub range: Option<[f64; 2]>,
    pub crop: [Option<[f64; 2]>; 2],
    pub colors: Option<Colors>,
    /// What the half below the axis or a mirrored bottom shows instead.
    pub below: Option<Box<Image>>,
    pub outline: bool,
    pub mirror: Vec<Side>,
    pub up: Up,
}

impl Image {
    pub fn of(field: Field, fluids: &[String]) -> Image {
        Image {
            field,
            name: field.name(fluids),
            log: field == Field::Schlieren,
            range: None,
            crop: [None; 2],
            colors: None,
            below: None,
            outline: false,
            mirror: Vec::new(),
            up: Up::Y,
        }
    }

    /// Itself, and what is below the axis if that differs.
    pub fn halves(&self) -> impl Iterator<Item = &Image> {
        [self].into_iter().chain(self.below.as_deref())
    }

    /// For each axis, the end beyond which it shows a mirror image. An axisymmetric flow has one unasked.
    pub fn mirrored_ends(&self, grid: &Grid) -> [Option<usize>; 2] {
        let mut ends = [None; 2];
        for (axis, end) in self.mirror.iter().map(|side| side.place()) {
            ends[axis] = Some(end);
        }
        if grid.is_axisymmetric() {
            ends[1] = self.crop[1].is_none_or(|[low, _]| low <= 0.0).then_some(0);
        }
        ends
    }

    /// Whether a field changes its sign in the mirror image along an axis. Around an axis of symmetry none does.
    pub fn negates(&self, grid: &Grid, field: Field, axis: usize) -> bool {
        self.mirrored_ends(grid)[axis].is_some()
            && grid.radial() != Some(axis)
            && [Field::Velocity(axis), Field::Vorticity].contains(&field)
    }

    pub fn defect(&self, grid: &Grid) -> Option<Defect> {
        let outside = |axis: usize| {
            let [start, end] = grid.axes[axis].range;
            self.crop[axis].is_some_and(|[low, high]| {
                axis >= grid.dimensions
                    || high.min(end) - low.max(start) < 0.999 * grid.axes[axis].spacing()
            })
        };
        if self.log && self.range.is_some_and(|[low, _]| low <= 0.0) {
            Some((
                "range",
                "a logarithmic scale cannot reach 0",
                "start the range above 0, or use a linear scale",
            ))
        } else if outside(0) || outside(1) {
            Some((
                "crop",
                "the crop lies outside the grid, or is narrower than a cell",
                "give it in metres, within the grid's x and y",
            ))
        } else if grid.dimensions == 1 && self.up != Up::Y {
            Some(("up", "a 1D profile cannot be turned", "leave it out"))
        } else if let Some(defect) = self.mirror.iter().find_map(|&side| self.at_wall(grid, side)) {
            Some(defect)
        } else if self.below.is_some() && self.mirrored_ends(grid)[1] != Some(0) {
            Some((
                "below",
                "this picture has no half below an axis",
                "that needs an axisymmetric grid or a mirror at the bottom, and no crop that leaves out the axis",
            ))
        } else {
            None
        }
    }

    /// What keeps it from being mirrored at a side.
    fn at_wall(&self, grid: &Grid, side: Side) -> Option<Defect> {
        let (axis, end) = side.place();
        let is_opposite = |other: &Side| other.place() == (axis, 1 - end);
        let cell_at = |ends: [f64; 2]| grid.axes[axis].cell_at(ends[end]);
        let (cause, remedy) = if grid.dimensions == 1 {
            ("a 1D profile cannot be mirrored", "leave it out")
        } else if ![Boundary::Wall, Boundary::NoSlip].contains(&grid.axes[axis].ends[end]) {
            (
                "that side is no wall, so the flow is not symmetric about it",
                "name a side that is a wall",
            )
        } else if grid.radial() == Some(axis) && side == Side::Top {
            (
                "the top of an axisymmetric grid is a cylinder, not a plane",
                "name the left or the right",
            )
        } else if self.mirror.iter().any(is_opposite) {
            ("these two sides are opposite", "name one side, or two that meet in a corner")
        } else if self.crop[axis]
            .is_some_and(|crop| cell_at(crop) != cell_at(grid.axes[axis].range))
        {
            ("the crop leaves out that wall", "let the crop reach it")
        } else {
            return None;
        };
        Some(("mirror", cause, remedy))
    }
}

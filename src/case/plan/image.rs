//! What a picture shows, and how.

use crate::error::Result;
use crate::field::Field;
use crate::solver::Problem;
use crate::solver::grid::{Boundary, Grid};
use crate::solver::view::View;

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
    Back,
    Front,
}

impl Side {
    /// The axis across it, and which end of that it is.
    pub fn place(self) -> (usize, usize) {
        (self as usize / 2, self as usize % 2)
    }
}

/// The direction that points up in a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Up {
    #[value(alias = "+y")]
    Y,
    #[value(alias = "+x")]
    X,
    #[value(name = "-y")]
    MinusY,
    #[value(name = "-x")]
    MinusX,
    #[value(alias = "+z")]
    Z,
    #[value(name = "-z")]
    MinusZ,
}

impl Up {
    /// Its axis, and whether it runs against that.
    fn direction(self) -> (usize, bool) {
        match self {
            Up::X | Up::MinusX => (0, self == Up::MinusX),
            Up::Y | Up::MinusY => (1, self == Up::MinusY),
            Up::Z | Up::MinusZ => (2, self == Up::MinusZ),
        }
    }
}

/// The key that is wrong, the cause, and the remedy.
type Defect = (&'static str, &'static str, &'static str);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Image {
    pub field: Field,
    pub name: String,
    pub log: bool,
    pub range: Option<[f64; 2]>,
    pub view: View,
    /// Along the grid's axes, as are the mirrors and the direction up.
    pub crop: [Option<[f64; 2]>; 3],
    pub colors: Option<Colors>,
    /// What the half below the axis or a mirrored bottom shows instead.
    pub below: Option<Box<Image>>,
    pub outline: bool,
    pub mirror: Vec<Side>,
    pub up: Option<Up>,
}

/// In 3D the surface is seen along z. Other fields are sliced across it: at a wall at z = 0, which is taken for a plane of symmetry, or
/// else in the middle of the fine part.
fn usual_view(field: Field, grid: &Grid) -> View {
    let z = &grid.axes[2];
    match field {
        _ if grid.dimensions < 3 => View::Whole,
        Field::Surface => View::Through { axis: 2 },
        _ if z.ends[0] == Boundary::Wall && z.fine()[0] == 0.0 => View::slice(grid, 2, 0.0),
        _ => View::slice(grid, 2, z.fine()[0].midpoint(z.fine()[1])),
    }
}

impl Image {
    pub fn of(field: Field, grid: &Grid, fluids: &[String]) -> Image {
        Image {
            field,
            name: field.name(fluids),
            log: field == Field::Schlieren,
            range: None,
            view: usual_view(field, grid),
            crop: [None; 3],
            colors: None,
            below: None,
            outline: false,
            mirror: Vec::new(),
            up: None,
        }
    }

    pub fn named(name: &str, problem: &Problem, fluids: &[String]) -> Result<Image> {
        Ok(Image::of(Field::named(name, Field::drawn(problem), fluids)?, &problem.grid, fluids))
    }

    /// Both halves with another view.
    pub fn seen(mut self, view: View) -> Image {
        self.below = self.below.map(|below| Box::new(below.seen(view)));
        Image { view, ..self }
    }

    /// Along the view's two axes.
    pub fn own_crop(&self) -> [Option<[f64; 2]>; 2] {
        self.view.axes().map(|axis| self.crop[axis])
    }

    /// Which of the view's two axes points up, and whether it is reversed.
    pub fn upwards(&self) -> (usize, bool) {
        self.up.map(Up::direction).map_or((1, false), |(axis, is_reversed)| {
            (usize::from(axis != self.view.axes()[0]), is_reversed)
        })
    }

    /// Itself, and what is below the axis if that differs.
    pub fn halves(&self) -> impl Iterator<Item = &Image> {
        [self].into_iter().chain(self.below.as_deref())
    }

    /// For each of the view's axes, the end beyond which it shows a mirror image. An axisymmetric flow has one unasked.
    pub fn mirrored_ends(&self, grid: &Grid) -> [Option<usize>; 2] {
        let places = || self.mirror.iter().map(|side| side.place());
        let mut ends =
            self.view.axes().map(|own| places().find(|place| place.0 == own).map(|place| place.1));
        if grid.is_axisymmetric() {
            ends[1] = self.crop[1].is_none_or(|[low, _]| low <= 0.0).then_some(0);
        }
        ends
    }

    /// Whether a field changes its sign in the mirror image along one of the view's axes. Around an axis of symmetry none does.
    pub fn negates(&self, grid: &Grid, field: Field, own: usize) -> bool {
        let axis = self.view.axes()[own];
        let is_odd = match field {
            Field::Velocity(along) => along == axis,
            Field::VorticityAlong(along) => along != axis,
            Field::Vorticity => self.view == View::Whole,
            _ => false,
        };
        is_odd && self.mirrored_ends(grid)[own].is_some() && grid.radial() != Some(own)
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
        } else if let Some(defect) = self.halves().find_map(Image::unsuited_view) {
            Some(defect)
        } else if self.crop[self.view.axis()].is_some() {
            Some(("crop", "the picture does not have this axis", "crop it along the other two"))
        } else if self.up.is_some_and(|up| up.direction().0 == self.view.axis()) {
            Some(("up", "the picture does not have this axis", "name one of the other two"))
        } else if (0..3).any(outside) {
            Some((
                "crop",
                "the crop lies outside the grid, or is narrower than a cell",
                "give it in metres, within the grid",
            ))
        } else if grid.dimensions == 1 && self.upwards() != (1, false) {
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

    fn unsuited_view(&self) -> Option<Defect> {
        match (self.view, self.field) {
            (View::Through { .. }, _) if self.outline => Some((
                "outline",
                "only a slice has an outline",
                "remove it, or draw the field \"surface\"",
            )),
            (View::Through { .. }, Field::Surface)
                if self.log || self.range.is_some() || self.colors.is_some() =>
            {
                Some((
                    "field",
                    "the surface is shaded by its slope, and has no scale",
                    "leave out the range, the scale and the colours",
                ))
            }
            (View::Through { .. }, Field::Schlieren | Field::Surface) => None,
            (View::Through { .. }, _) => Some((
                "through",
                "only \"schlieren\" and \"surface\" can be seen through the volume",
                "take a slice of other fields",
            )),
            (_, Field::Surface) => Some((
                "slice",
                "the surface is seen through the volume",
                "use `through`, or draw a slice of another field with its outline",
            )),
            _ => None,
        }
    }

    /// What keeps it from being mirrored at a side.
    fn at_wall(&self, grid: &Grid, side: Side) -> Option<Defect> {
        let (axis, end) = side.place();
        let is_opposite = |other: &Side| other.place() == (axis, 1 - end);
        let cell_at = |ends: [f64; 2]| grid.axes[axis].cell_at(ends[end]);
        let (cause, remedy) = if grid.dimensions == 1 {
            ("a 1D profile cannot be mirrored", "leave it out")
        } else if axis == self.view.axis() {
            ("that side is not at an edge of the picture", "name a side across one of its two axes")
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

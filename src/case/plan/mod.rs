//! What a run writes, and when.

mod image;

pub(crate) use image::{Colors, Image, Side, Up};

use crate::field::Field;
use crate::solver::line::{Segment, cells_of};
use crate::solver::view::View;
use crate::solver::{Precision, Problem};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    pub every: Option<f64>,
    /// In rising order.
    pub times: Vec<f64>,
    pub every_steps: Option<u64>,
    pub history_steps: u64,
    pub checkpoint_seconds: f64,
    pub content: Content,
}

/// What each output holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Content {
    pub images: Vec<Image>,
    pub formats: Vec<Format>,
    /// Of the fields in snapshots.
    pub precision: Precision,
    pub probes: Vec<Probe>,
    pub lines: Vec<Line>,
    pub drag: Option<Drag>,
}

impl Content {
    fn drawn_fields(&self) -> impl Iterator<Item = Field> {
        self.images.iter().flat_map(Image::halves).map(|half| half.field)
    }

    /// The back ends find that field of a 1D or 2D grid themselves.
    pub fn draws_schlieren(&self) -> bool {
        !self.has_views() && self.drawn_fields().any(|field| field == Field::Schlieren)
    }

    /// Whether it has pictures of a 3D grid.
    pub fn has_views(&self) -> bool {
        self.images.iter().any(|image| image.view != View::Whole)
    }

    pub fn draws_from_the_state(&self) -> bool {
        self.has_views()
            || self.draws_an_outline()
            || self.drawn_fields().any(|field| field != Field::Schlieren)
    }

    /// Each once.
    pub fn outlined_views(&self) -> Vec<View> {
        let mut views = Vec::new();
        for image in self.images.iter().filter(|image| image.outline) {
            if !views.contains(&image.view) {
                views.push(image.view);
            }
        }
        views
    }

    pub fn draws_an_outline(&self) -> bool {
        self.images.iter().any(|image| image.outline)
    }

    /// The cells that its lines pass through. On a grid that travels they change, so it has none.
    pub fn line_cells(&self, problem: &Problem) -> Vec<usize> {
        let lines = self.lines.iter().filter(|_| problem.followed.is_none());
        let points = lines.flat_map(|line| line.distances.iter().map(|&at| line.segment.at(at)));
        cells_of(&Vec::from_iter(points.map(|point| problem.stencil(point))))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Npz,
    Vti,
    Vtr,
    Csv,
}

impl Format {
    pub const ALL: [Format; 4] = [Format::Npz, Format::Vti, Format::Vtr, Format::Csv];

    pub fn extension(self) -> &'static str {
        match self {
            Format::Npz => "npz",
            Format::Vti => "vti",
            Format::Vtr => "vtr",
            Format::Csv => "csv",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Probe {
    pub name: String,
    pub at: [f64; 3],
    /// At the start.
    pub cell: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Line {
    pub name: String,
    /// In the laboratory.
    pub segment: Segment,
    /// Those of the points in its file, from its start.
    pub distances: Vec<f64>,
}

impl Line {
    /// The history's columns for the first and the last surface on it.
    pub fn columns(&self) -> [String; 2] {
        ["first", "last"].map(|end| format!("line_{}_{end}", self.name))
    }
}

/// The body and the stream of the paper's drag coefficient.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Drag {
    pub fluid: usize,
    pub diameter: f64,
    pub density: f64,
    pub velocity: f64,
}

//! What a run writes, and when.

use crate::field::Field;
use crate::solver::grid::Grid;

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
    pub probes: Vec<Probe>,
    pub drag: Option<Drag>,
}

impl Content {
    fn drawn_fields(&self) -> impl Iterator<Item = Field> {
        self.images.iter().flat_map(Image::halves).map(|half| half.field)
    }

    /// The back ends find that field themselves.
    pub fn draws_schlieren(&self) -> bool {
        self.drawn_fields().any(|field| field == Field::Schlieren)
    }

    pub fn draws_from_the_state(&self) -> bool {
        self.drawn_fields().any(|field| field != Field::Schlieren)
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Colors {
    Viridis,
    Inferno,
    Turbo,
    BlueRed,
    Gray,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Image {
    pub field: Field,
    pub name: String,
    pub log: bool,
    pub range: Option<[f64; 2]>,
    pub crop: [Option<[f64; 2]>; 2],
    pub colors: Option<Colors>,
    /// What the half below the axis shows instead.
    pub below: Option<Box<Image>>,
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
        }
    }

    /// Itself, and what is below the axis if that differs.
    pub fn halves(&self) -> impl Iterator<Item = &Image> {
        [self].into_iter().chain(self.below.as_deref())
    }

    /// Whether it shows the mirror image of an axisymmetric flow too.
    pub fn is_mirrored(&self, grid: &Grid) -> bool {
        grid.is_axisymmetric() && self.crop[1].is_none_or(|[low, _]| low <= 0.0)
    }

    /// The key that is wrong, if one is, with the cause and the remedy.
    pub fn defect(&self, grid: &Grid) -> Option<(&'static str, &'static str, &'static str)> {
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
        } else if self.below.is_some() && !self.is_mirrored(grid) {
            Some((
                "below",
                "this picture has no half below an axis",
                "that needs an axisymmetric grid, and no crop that leaves out the axis",
            ))
        } else {
            None
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Probe {
    pub name: String,
    pub at: [f64; 2],
    /// At the start.
    pub cell: usize,
}

/// The body and the stream of the paper's drag coefficient.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Drag {
    pub fluid: usize,
    pub diameter: f64,
    pub density: f64,
    pub velocity: f64,
}

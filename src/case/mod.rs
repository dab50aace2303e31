//! From a case file to a checked [`Case`], and from that to the initial state.
//!
//! Each part imports only those above it here:
//!
//! | Part | Job |
//! |---|---|
//! | `syntax` | TOML values, expressions, and mistakes at their line |
//! | `geometry` | Shapes, and the cells that bodies cut |
//! | `region`, `plan` | A region's state at a point; what a run writes |
//! | `remap` | A run's state, moved onto another grid |
//! | `read` | The tables of a case file, checked and turned into the above |
//! | this file, `stored`, `lookup` | [`Case`] |
//! | `initial` | The initial state, the fixed sides' ghost cells, and settled shocks |
//! | `warnings` | What is valid but probably not meant |
//! | `prepare`, `serialised`, `numbers` | What a run, another rank and `shockdrop check` ask for |

mod geometry;
pub(crate) mod initial;
mod lookup;
mod numbers;
pub(crate) mod plan;
mod prepare;
#[cfg(test)]
pub(crate) mod random;
mod read;
mod region;
mod remap;
mod serialised;
pub(crate) mod shipped;
mod stored;
mod syntax;
mod warnings;

pub(crate) use read::schema;
pub(crate) use region::data::Files;
pub(crate) use serialised::SerialisedCase;

use crate::error::{Error, Result};
use crate::physics::pair::{Vector, squared};
use crate::solver::Problem;
use crate::solver::grid::Grid;
use crate::text::{self, quoted};
use geometry::{Location, ShapeIndex};
use plan::Plan;
use read::{Content, read};
use region::Region;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use syntax::mistake::Source;
use syntax::{decode, overrides};

const LARGEST_FILE: usize = 1 << 20;

/// A checked case: a grid, fluids, an initial state and a time span. Cloning is cheap.
///
/// The TOML format is described in `docs/case-file.md`.
#[derive(Clone, Debug)]
pub struct Case(Arc<Content>);

impl Case {
    /// Reads a case from TOML text.
    pub fn from_toml(text: &str) -> Result<Case> {
        Case::from_bytes("case", text.as_bytes(), &[], Files::default())
    }

    /// Reads a case file in UTF-8, UTF-16 or Windows-1252.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Case> {
        Case::from_file_with(path.as_ref(), &[], Files::beside(path.as_ref()))
    }

    /// One of the cases that `shockdrop cases` lists, such as `"bubble-collapse"`.
    pub fn shipped(name: &str) -> Result<Case> {
        let (name, text) = shipped::find(name).ok_or_else(|| {
            Error::input(format!(
                "there is no shipped case {}; {}",
                quoted(name),
                shipped::suggestion(name)
            ))
        })?;
        Case::from_bytes(name, text.as_bytes(), &[], Files::default())
    }

    /// This case with settings changed as by `--set`, such as `["grid.cells=[256,160]"]`.
    pub fn with(&self, settings: &[&str]) -> Result<Case> {
        Case::from_source(self.0.source.clone(), settings, self.0.files.clone())
    }

    /// The case as TOML text, with its settings applied.
    pub fn toml(&self) -> &str {
        &self.0.source.text
    }

    /// The title, which may be empty.
    pub fn title(&self) -> &str {
        &self.0.title
    }

    /// The names of the fluids: the liquid, then the gases in alphabetical order.
    pub fn fluids(&self) -> &[String] {
        &self.0.fluid_names
    }

    /// The start time in seconds.
    pub fn start_time(&self) -> f64 {
        self.0.start
    }

    /// The end time in seconds.
    pub fn end_time(&self) -> f64 {
        self.0.end
    }

    /// What to call its runs: the stem of its file's name.
    pub(crate) fn name(&self) -> &str {
        let label = self.0.source.label.trim_end_matches(overrides::CHANGED);
        Path::new(label).file_stem().and_then(|stem| stem.to_str()).unwrap_or("case")
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// The grid that outputs show.
    pub(crate) fn grid(&self) -> Grid {
        self.0.problem.grid.visible()
    }

    pub(crate) fn body_names(&self) -> impl Iterator<Item = &str> {
        self.0.bodies.iter().map(|body| body.name.as_str())
    }

    /// In order, the regions that may cover a location, with their indices.
    fn regions_near(
        &self,
        location: Location,
    ) -> impl DoubleEndedIterator<Item = (usize, &Region)> + use<'_> {
        let Content { problem, regions, index, .. } = &*self.0;
        let build = || ShapeIndex::new(&problem.grid, regions.iter().map(|region| &region.extent));
        index.get_or_init(build).near(location).map(|index| (index, &regions[index]))
    }

    /// Whether the states that its sides are given change with time.
    fn has_timed_sides(&self) -> bool {
        self.0.problem.has_timed_boundary && self.0.regions.iter().any(Region::is_timed)
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.0.plan
    }

    /// An entry of `output.images`, from its TOML.
    pub(crate) fn image(&self, entry: &str) -> Result<plan::Image> {
        let case = self.with(&[&format!("output.images=[{entry}]")])?;
        match &case.plan().content.images[..] {
            [image] => Ok(image.clone()),
            _ => Err(Error::input(format!("{} is not one image", quoted(entry)))),
        }
    }

    /// The largest pressure, static or dynamic, of any region in the middle of the domain.
    pub(crate) fn pressure_scale(&self) -> f64 {
        let Content { problem, regions, trace, .. } = &*self.0;
        let middle = problem.grid.axes.map(|axis| 0.5 * (axis.range[0] + axis.range[1]));
        let location = Location::new(&problem.grid, middle);
        let states =
            regions.iter().filter_map(|region| region.state(problem, *trace, location).ok());
        states
            .map(|(state, _)| {
                state.pressure
                    + 0.5 * state.density(&problem.fluids) * squared(Vector(state.velocity))
            })
            .fold(0.0, f64::max)
    }

    /// This case as it continues the run of `saved`. Unless it says otherwise, it keeps the paper's
    /// numerics if the run began with them.
    pub(crate) fn continuing(&self, saved: &Case) -> Result<Case> {
        let inherits = saved.problem().scheme.as_published && !self.0.chooses_numerics;
        if inherits { self.as_published() } else { Ok(self.clone()) }
    }

    pub(crate) fn as_published(&self) -> Result<Case> {
        self.with(&["scheme.as_published=true"])
    }

    /// The part in which another case differs, so that it cannot continue this one's run.
    pub(crate) fn difference(&self, other: &Case) -> Option<&'static str> {
        let (a, b) = (&*self.0, &*other.0);
        let (p, q) = (&a.problem, &b.problem);
        let has_moved = |old: &plan::Probe| {
            let is_elsewhere = |new: &plan::Probe| {
                old.cell != new.cell || (p.followed.is_some() && old.at != new.at)
            };
            b.plan.content.probes.iter().any(|new| old.name == new.name && is_elsewhere(new))
        };
        let is_elsewhere = |old: &plan::Line| {
            b.plan
                .content
                .lines
                .iter()
                .any(|new| old.name == new.name && old.segment != new.segment)
        };
        let parts = [
            (p.grid != q.grid || p.followed != q.followed, "the grid or its boundaries"),
            (p.fluids != q.fluids || a.fluid_names != b.fluid_names, "the fluids"),
            (p.scheme != q.scheme || a.trace != b.trace, "the scheme"),
            (
                p.integrator != q.integrator || a.start != b.start,
                "the start time or the integrator",
            ),
            (p.gravity != q.gravity || p.effects != q.effects, "the physics"),
            (self.files() != other.files(), "the arrays that a region's `from` holds now"),
            (a.regions != b.regions, "the regions"),
            (a.bodies != b.bodies, "the bodies"),
            (
                a.plan.content.probes.iter().any(has_moved),
                "the place of a probe, which then needs a new name",
            ),
            (
                a.plan.content.lines.iter().any(is_elsewhere),
                "the place of a line, which then needs a new name",
            ),
            (
                a.plan.content.drag.zip(b.plan.content.drag).is_some_and(|(a, b)| a != b),
                "the drag of [output]",
            ),
        ];
        parts.into_iter().find_map(|(differs, part)| differs.then_some(part))
    }

    pub(crate) fn from_file_with(path: &Path, settings: &[&str], files: Files) -> Result<Case> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::reading(path, cause))?;
        Case::from_bytes(&path.display().to_string(), &bytes, settings, files)
    }

    pub(crate) fn from_bytes(
        label: &str,
        bytes: &[u8],
        settings: &[&str],
        files: Files,
    ) -> Result<Case> {
        if bytes.len() > LARGEST_FILE {
            return Err(Error::input(format!(
                "{label} is larger than the limit of 1 MiB for a case file"
            )));
        }
        let (text, assumed) = decode::decode(bytes);
        let mut source =
            Source { label: text::printable(label), text: decode::tidy(&text), notes: Vec::new() };
        if assumed && decode::has_wide_text(&source.text) {
            source.notes.push(format!("{label} is not UTF-8, so it was read as Windows-1252; if its title or names look wrong, save it as UTF-8"));
        }
        Case::from_source(source, settings, files)
    }

    fn from_source(mut source: Source, settings: &[&str], files: Files) -> Result<Case> {
        if !settings.is_empty() {
            source = overrides::with_settings(source, settings)?;
        }
        let notes: String = source.notes.iter().map(|note| format!("\nnote: {note}")).collect();
        let content =
            read(&source, files).map_err(|mistake| Error::input(source.show(&mistake) + &notes))?;
        Ok(Case(Arc::new(content)))
    }
}

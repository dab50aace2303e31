//! Reads `[output]`.

use super::keys;
use super::setup::Time;
use crate::case::plan::{Content, Drag, Format, Image, Line, Plan, Probe};
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::{Node, Table, unique};
use crate::field::Field;
use crate::solver::line::Segment;
use crate::solver::{Precision, Problem};
use crate::text::{number, quoted, same_name};

const MOST_OUTPUTS: usize = 1_000_000;
const MOST_IMAGES: usize = 100;
const MOST_PROBES: usize = 1000;
const MOST_LINES: usize = 100;
/// Of a line that a travelling grid passes along.
const MOST_POINTS: f64 = 1e5;

pub(super) struct Reader<'a> {
    pub problem: &'a Problem,
    pub time: &'a Time,
    pub fluids: &'a [String],
    pub scope: &'a Scope,
}

impl Reader<'_> {
    pub fn plan(&self, case: &Table, warnings: &mut Vec<Mistake>) -> Checked<Plan> {
        let (table, scope) = (case.section("output", keys::OUTPUT)?, self.scope);
        let Time { start, end, .. } = *self.time;
        let shortest = (end - start) / MOST_OUTPUTS as f64;
        let rule =
            format!("at least {} s, for the limit of {MOST_OUTPUTS} outputs", number(shortest, 3));
        let listed = |key: &str, most: usize| {
            Ok(table.read(key, |node| node.items(most))?.unwrap_or_default())
        };

        let mut times = listed("times", MOST_OUTPUTS)?
            .iter()
            .map(|node| node.number(scope))
            .collect::<Checked<Vec<_>>>()?;
        times.sort_by(f64::total_cmp);
        if let Some(&time) = times.iter().find(|time| !(start..=end).contains(time)) {
            let cause = format!("the output time {} s is outside the run", number(time, 6));
            warnings.push(table.need("times")?.mistake(cause, "such times are skipped"));
        }
        let images = match table.get("images") {
            Some(node) => self.images(node.items(MOST_IMAGES)?)?,
            None if self.problem.grid.dimensions > 1 => {
                vec![Image::of(Field::Schlieren, &self.problem.grid, self.fluids)]
            }
            None => [Field::Density, Field::Velocity(0), Field::Pressure, Field::Temperature]
                .map(|field| Image::of(field, &self.problem.grid, self.fluids))
                .to_vec(),
        };
        let mut formats = listed("fields", 10)?
            .iter()
            .map(|node| self.format(node))
            .collect::<Checked<Vec<_>>>()?;
        formats.sort_by_key(|&format| format as u8);
        formats.dedup();
        Ok(Plan {
            every: table.read("every", |node| {
                node.positive(scope)
                    .and_then(|_| node.number_that(scope, &rule, |every| every >= shortest))
            })?,
            times,
            every_steps: table.read("every_steps", |node| node.count(scope, 1_000_000_000))?,
            history_steps: table
                .read("history_steps", |node| node.count(scope, 1_000_000_000))?
                .unwrap_or(20),
            checkpoint_seconds: table
                .read("checkpoint_seconds", |node| node.positive(scope))?
                .unwrap_or(60.0),
            content: Content {
                images,
                formats,
                precision: match table.read("precision", |node| node.word(keys::PRECISIONS))? {
                    Some("f32") => Precision::F32,
                    _ => Precision::F64,
                },
                probes: unique(
                    listed("probes", MOST_PROBES)?,
                    |node| self.probe(node),
                    |probe| &probe.name,
                )?,
                lines: unique(
                    listed("lines", MOST_LINES)?,
                    |node| self.line(node),
                    |line| &line.name,
                )?,
                drag: table.read("drag", |node| self.drag(&node.table(keys::DRAG)?))?,
            },
        })
    }

    fn format(&self, node: &Node) -> Checked<Format> {
        match node.word(keys::FORMATS)? {
            "npz" => Ok(Format::Npz),
            "vti" if !self.problem.grid.is_stretched() => Ok(Format::Vti),
            "vti" | "vtr" => Ok(Format::Vtr),
            _ if self.problem.grid.dimensions == 1 => Ok(Format::Csv),
            _ => Err(node.mistake("CSV snapshots are for 1D runs", "use \"npz\" or \"vti\"")),
        }
    }

    /// A point of the domain.
    fn point(&self, node: &Node) -> Checked<[f64; 3]> {
        let mut at = [0.0; 3];
        for (axis, node) in
            node.vector(self.problem.grid.dimensions, self.scope)?.iter().enumerate()
        {
            let [low, high] = self.problem.grid.axes[axis].range;
            let rule = format!("within the grid, from {} to {}", number(low, 9), number(high, 9));
            // A grid that travels may reach it later.
            let travels = axis == 0 && self.problem.followed.is_some();
            let is_within = |at| travels || self.problem.grid.axes[axis].holds(at);
            at[axis] = node.number_that(self.scope, &rule, is_within)?;
        }
        Ok(at)
    }

    fn line(&self, node: &Node) -> Checked<Line> {
        let (table, grid) = (node.table(keys::LINE)?, &self.problem.grid);
        let (name, to) = (table.need("name")?.label()?.into(), table.need("to")?);
        let segment = Segment { from: self.point(&table.need("from")?)?, to: self.point(&to)? };
        let cells = (0..3).map(|i| (segment.to[i] - segment.from[i]).abs() / grid.spacing()[i]);
        let cells = cells.fold(0.0, f64::max);
        if cells < 0.999 {
            return Err(to.mistake("this line is shorter than a cell", "use a probe for one point"));
        }
        let distances = match self.problem.followed {
            None => segment.distances(grid),
            Some(_) if cells > MOST_POINTS => {
                let cause = format!("this line is longer than the limit of {MOST_POINTS} cells");
                return Err(to.mistake(cause, "give its ends in metres"));
            }
            // The finest cells may come to any part of it.
            Some(_) => {
                let count = cells.round();
                (0..=count as usize).map(|i| i as f64 / count * segment.length()).collect()
            }
        };
        Ok(Line { name, segment, distances })
    }

    fn probe(&self, node: &Node) -> Checked<Probe> {
        let table = node.table(keys::PROBE)?;
        let at = self.point(&table.need("at")?)?;
        let cell = self.problem.grid.cell_at(at);
        if self.problem.is_solid(cell) {
            return Err(table
                .need("at")?
                .mistake("this probe lies within a body", "move it a cell or so into the fluid"));
        }
        Ok(Probe { name: table.need("name")?.label()?.into(), at, cell })
    }

    fn drag(&self, table: &Table) -> Checked<Drag> {
        if self.problem.grid.radial() == Some(0) {
            return Err(table.place.mistake("a flow along a radius has no drag", "remove `drag`"));
        }
        let node = table.need("fluid")?;
        let name = node.text()?;
        let fluid = self.fluids.iter().position(|known| same_name(known, name));
        Ok(Drag {
            fluid: fluid.ok_or_else(|| {
                node.mistake(
                    format!("no region has the fluid {}", quoted(name)),
                    crate::text::suggestion(name, self.fluids),
                )
            })?,
            diameter: table.need("diameter")?.positive(self.scope)?,
            density: table.need("density")?.positive(self.scope)?,
            velocity: table.need("velocity")?.number(self.scope)?,
        })
    }
}

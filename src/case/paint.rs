//! Paints the regions onto the grid, giving the initial state.

use super::Case;
use super::reader::mistake::Checked;
use super::site::Site;
use crate::error::Result;
use crate::exact::shock::Shock;
use crate::model::fluid::Equilibrium;
use crate::physics::state::conserved::{Point, admissible, internal_energy};
use crate::solver::grid::Boundary;
use crate::solver::state::{Ghosts, State, faster, fastest};
use rayon::prelude::*;

pub(crate) struct Initial {
    pub state: State,
    pub ghosts: Ghosts,
    /// The CFL number of a step of one second.
    pub rate: f64,
    pub regions: Vec<RegionSummary>,
    /// A point whose state single precision cannot hold.
    pub beyond_f32: Option<[f64; 2]>,
    pub warnings: Vec<String>,
}

pub(crate) struct RegionSummary {
    /// The cells that it covers at least half of, fixed ghosts included.
    pub cells: usize,
    /// The sum of its shares of the grid's cells.
    pub volume: f64,
    /// The first point where no later region hides it.
    pub shown_at: Option<[f64; 2]>,
    pub uniform: bool,
    /// Its state, at one of its cells if that varies.
    pub sample: Option<(Equilibrium, Option<Shock>)>,
}

/// What painting some cells has found.
#[derive(Clone)]
struct Findings {
    /// For each region, the cells covered and the first that it shows in.
    covered: Vec<(usize, Option<[f64; 2]>)>,
    volumes: Vec<f64>,
    speeds: [f64; 2],
    beyond_f32: Option<[f64; 2]>,
    /// The last state painted, since most cells repeat it.
    last: Option<(Equilibrium, Point)>,
    covers: Vec<f64>,
}

impl Findings {
    fn merge(mut self, other: Findings) -> Findings {
        for (own, other) in self.covered.iter_mut().zip(other.covered) {
            *own = (own.0 + other.0, own.1.or(other.1));
        }
        self.volumes.iter_mut().zip(other.volumes).for_each(|(own, other)| *own += other);
        Findings {
            speeds: faster(self.speeds, other.speeds),
            beyond_f32: self.beyond_f32.or(other.beyond_f32),
            ..self
        }
    }
}

impl Case {
    pub(crate) fn initial(&self) -> Result<Initial> {
        let prepare = || {
            let mut initial = self.paint()?;
            initial.warnings = self.doubts(&initial);
            let unsettled = self.settle_shocks(&mut initial)?;
            initial.warnings.extend(unsettled.iter().map(|doubt| self.0.source.show(doubt)));
            Ok(initial)
        };
        prepare().map_err(|mistake| self.0.source.error(mistake))
    }

    fn paint(&self) -> Checked<Initial> {
        let (problem, regions) = (self.problem(), &self.0.regions);
        let ([columns, _], fluids) = (problem.grid.shape(), problem.fluids.len());
        let blank = Findings {
            covered: vec![(0, None); regions.len()],
            volumes: vec![0.0; regions.len()],
            speeds: [0.0; 2],
            beyond_f32: None,
            last: None,
            covers: vec![0.0; regions.len()],
        };
        let mut state = State::zeros(problem, false);
        let rows = state.values.par_chunks_mut(columns * problem.variables()).enumerate().map(
            |(j, row)| {
                let mut findings = blank.clone();
                for i in 0..columns {
                    let point = self.paint_cell([i as isize, j as isize], &mut findings)?;
                    let point = problem.units.express(&point);
                    findings
                        .volumes
                        .iter_mut()
                        .zip(&findings.covers)
                        .for_each(|(sum, cover)| *sum += cover);
                    for (variable, run) in row.chunks_mut(columns).enumerate() {
                        run[i] = point.variable(fluids, problem.scheme, variable);
                    }
                }
                Ok(findings)
            },
        );
        // Reduced in order, so that the mistake shown is always the first.
        let mut findings =
            rows.reduce(|| Ok(blank.clone()), |a: Checked<Findings>, b| Ok(a?.merge(b?)))?;

        let mut ghosts = Ghosts::default();
        for (axis, layers) in ghosts.layers.iter_mut().enumerate() {
            let own = &problem.grid.axes[axis];
            for (slot, layer) in layers
                .iter_mut()
                .enumerate()
                .filter(|(slot, _)| own.ends[slot / 3] == Boundary::Fixed)
            {
                for along in 0..problem.grid.axes[1 - axis].cells as isize {
                    let mut position = [along; 2];
                    position[axis] = own.ghost_position(slot);
                    layer.push(self.paint_cell(position, &mut findings)?);
                }
            }
        }

        let mut summaries = Vec::new();
        for (index, (region, uniform)) in regions.iter().zip(&self.0.uniform).enumerate() {
            let (cells, first) = findings.covered[index];
            let sampled = first.map(|point| {
                region.state(problem, self.0.trace, Site { grid: &problem.grid, point })
            });
            summaries.push(RegionSummary {
                cells,
                volume: findings.volumes[index],
                shown_at: first,
                uniform: uniform.is_some(),
                sample: uniform.or(sampled.transpose()?),
            });
        }
        let rate = problem.grid.rate(findings.speeds);
        Ok(Initial {
            state,
            ghosts,
            rate,
            warnings: Vec::new(),
            regions: summaries,
            beyond_f32: findings.beyond_f32,
        })
    }

    fn paint_cell(&self, position: [isize; 2], findings: &mut Findings) -> Checked<Point> {
        let (problem, regions) = (self.problem(), &self.0.regions);
        let site = Site { grid: &problem.grid, point: problem.grid.centre(position) };
        for (index, region) in regions.iter().enumerate() {
            findings.covers[index] = region.extent.cover(site)?;
            findings.covered[index].0 += usize::from(findings.covers[index] >= 0.5);
        }
        // A region's formulas need only hold where it shows.
        let lowest = findings.covers.iter().rposition(|&cover| cover == 1.0).unwrap_or(0);
        let mut state_of = |index: usize| {
            findings.covered[index].1.get_or_insert(site.point);
            Ok(self.0.uniform[index]
                .map_or_else(|| regions[index].state(problem, self.0.trace, site), Ok)?
                .0)
        };
        let mut state = state_of(lowest)?;
        for index in (lowest + 1..regions.len()).filter(|&index| findings.covers[index] > 0.0) {
            let apart = problem.scheme.two_temperatures();
            state = blend(&state, &state_of(index)?, findings.covers[index], apart);
        }
        if let Some((last, point)) = findings.last
            && last == state
        {
            return Ok(point);
        }

        let (point, mix) = (Point::from_equilibrium(&problem.fluids, &state), problem.mixture());
        if !admissible(&mix, problem.scheme, &point) {
            let cause = format!(
                "the state{} is beyond the range of floating-point numbers",
                site.at(false)
            );
            return Err(regions[lowest]
                .place
                .mistake(cause, "check the sizes and units of this region's values"));
        }
        let own = problem.units.express(&point);
        let masses_fit = own.mass[..mix.count()].iter().all(|mass| (1e-30..1e15).contains(mass));
        if !masses_fit || own.energy > 5e17 || internal_energy(&mix, &own) < 2e-6 * own.energy {
            findings.beyond_f32.get_or_insert(site.point);
        }
        findings.speeds = faster(findings.speeds, fastest(problem, [point].into_iter()));
        findings.last = Some((state, point));
        Ok(point)
    }
}

/// Blending these variables keeps a uniform pressure, temperature and velocity uniform. If the
/// phases are kept `apart`, each takes its temperature from the regions that bring its volume.
fn blend(under: &Equilibrium, over: &Equilibrium, cover: f64, apart: bool) -> Equilibrium {
    let mix = |under: f64, over: f64| under + cover * (over - under);
    let temperature = |phase: usize| {
        let volume =
            |state: &Equilibrium| [state.fraction[0], state.fraction[1..].iter().sum()][phase];
        let (old, new) = ((1.0 - cover) * volume(under), cover * volume(over));
        let share = if apart { new / (old + new) } else { cover };
        under.temperature_of(phase)
            + share * (over.temperature_of(phase) - under.temperature_of(phase))
    };
    Equilibrium {
        fraction: std::array::from_fn(|k| {
            (1.0 - cover) * under.fraction[k] + cover * over.fraction[k]
        }),
        pressure: mix(under.pressure, over.pressure),
        temperature: temperature(0),
        ratio: temperature(1) / temperature(0),
        velocity: [0, 1].map(|axis| mix(under.velocity[axis], over.velocity[axis])),
    }
}

//! Paints the regions onto the grid, giving the initial state.

use super::Case;
use super::reader::mistake::Checked;
use super::region::Site;
use crate::error::Result;
use crate::exact::shock::Shock;
use crate::model::fluid::Equilibrium;
use crate::physics::state::conserved::{Point, admissible, internal_energy};
use crate::solver::grid::Boundary;
use crate::solver::state::{Ghosts, State, faster, fastest};
use crate::solver::{SAFE_CFL, Stepping};
use crate::text;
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
    pub uniform: bool,
    /// Its state, at one of its cells if that varies.
    pub sample: Option<(Equilibrium, Option<Shock>)>,
}

/// What painting some cells has found.
#[derive(Clone)]
struct Findings {
    /// For each region, the cells covered and the first that it shows in.
    covered: Vec<(usize, Option<[f64; 2]>)>,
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
        Findings {
            speeds: faster(self.speeds, other.speeds),
            beyond_f32: self.beyond_f32.or(other.beyond_f32),
            ..self
        }
    }
}

impl Case {
    pub(crate) fn initial(&self) -> Result<Initial> {
        self.paint().map_err(|mistake| self.0.source.error(mistake))
    }

    fn paint(&self) -> Checked<Initial> {
        let (problem, regions) = (self.problem(), &self.0.regions);
        let ([columns, _], fluids) = (problem.grid.shape(), problem.fluids.len());
        let blank = Findings {
            covered: vec![(0, None); regions.len()],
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
                    for (variable, run) in row.chunks_mut(columns).enumerate() {
                        run[i] = point.variable(fluids, variable);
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
        for ((region, uniform), &(cells, first)) in
            regions.iter().zip(&self.0.uniform).zip(&findings.covered)
        {
            let sampled = first.map(|point| {
                region.state(problem, self.0.trace, Site { grid: &problem.grid, point })
            });
            summaries.push(RegionSummary {
                cells,
                uniform: uniform.is_some(),
                sample: uniform.or(sampled.transpose()?),
            });
        }
        let rate = problem.grid.rate(findings.speeds);
        Ok(Initial {
            state,
            ghosts,
            rate,
            warnings: self.warnings(&findings, rate),
            regions: summaries,
            beyond_f32: findings.beyond_f32,
        })
    }

    fn warnings(&self, findings: &Findings, rate: f64) -> Vec<String> {
        let mut warnings = self.0.warnings.clone();
        for (region, &(cells, shown)) in self.0.regions.iter().zip(&findings.covered).skip(1) {
            let mistake = match (cells, shown) {
                (0, _) => region.place.mistake("this region covers no cell", "regions are tested at cell centres; check its position and units, or refine the grid"),
                (_, None) => region.place.mistake("later regions paint over all of this one", "move it after them, or remove it"),
                _ => continue,
            };
            warnings.push(self.0.source.show(&mistake));
        }
        if let Stepping::Fixed(dt) = self.problem().stepping
            && dt * rate > SAFE_CFL
        {
            warnings.push(format!(
                "the fixed step is a CFL number of {} at the start, above {SAFE_CFL}; steps may be redone. A step of {} s is safe",
                text::number(dt * rate, 3),
                text::number(SAFE_CFL / rate, 3)
            ));
        }
        warnings
    }

    fn paint_cell(&self, position: [isize; 2], findings: &mut Findings) -> Checked<Point> {
        let (problem, regions) = (self.problem(), &self.0.regions);
        let site = Site { grid: &problem.grid, point: problem.grid.centre(position) };
        for (index, region) in regions.iter().enumerate() {
            findings.covers[index] = region.cover(site)?;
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
            state = blend(&state, &state_of(index)?, findings.covers[index]);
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
        let masses_fit = point.mass[..mix.count()].iter().all(|mass| (1e-30..1e15).contains(mass));
        if !masses_fit || point.energy > 5e17 || internal_energy(&mix, &point) < 2e-6 * point.energy
        {
            findings.beyond_f32.get_or_insert(site.point);
        }
        findings.speeds = faster(findings.speeds, fastest(problem, [point].into_iter()));
        findings.last = Some((state, point));
        Ok(point)
    }
}

/// Blending these variables keeps a uniform pressure, temperature and velocity uniform.
fn blend(under: &Equilibrium, over: &Equilibrium, cover: f64) -> Equilibrium {
    let mix = |under: f64, over: f64| under + cover * (over - under);
    Equilibrium {
        fraction: std::array::from_fn(|k| {
            (1.0 - cover) * under.fraction[k] + cover * over.fraction[k]
        }),
        pressure: mix(under.pressure, over.pressure),
        temperature: mix(under.temperature, over.temperature),
        velocity: [0, 1].map(|axis| mix(under.velocity[axis], over.velocity[axis])),
    }
}

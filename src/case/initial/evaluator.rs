//! The initial-state evaluator: the state that the regions give one point.

use crate::case::Case;
use crate::case::geometry::Location;
use crate::case::syntax::mistake::Checked;
use crate::model::fluid::{Equilibrium, MAX_FLUIDS};
use crate::physics::pair::AXES;
use crate::physics::state::cell::{Cell, cell_from_conserved};
use crate::physics::state::conserved::{Point, admissible, internal_energy};
use crate::physics::state::mixture::free_share;

/// Of a start in f32. Colliding streams can shrink it a thousandfold, and f32 loses it under 5e-7.
const LEAST_FREE_SHARE: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub state: Equilibrium,
    pub point: Point,
    pub cell: Cell<f64, MAX_FLUIDS, AXES>,
    pub fits_f32: bool,
    /// The last region that covers the point wholly.
    pub base: usize,
}

pub(super) struct Evaluator<'a> {
    pub case: &'a Case,
    /// In order, the regions that cover some of the last point, and how much.
    pub covers: Vec<(usize, f64)>,
    /// The same at the point before.
    previous: Vec<(usize, f64)>,
    /// For each blurred region that shows in the last sample: the density that its share of the point has of
    /// its own fluids, and how much more blending has made of that.
    pub densities: Vec<(usize, [f64; 2])>,
    /// Most cells repeat it.
    pub last: Option<Sample>,
}

impl<'a> Evaluator<'a> {
    pub fn new(case: &'a Case) -> Self {
        let (covers, previous, densities) = (Vec::new(), Vec::new(), Vec::new());
        Evaluator { case, covers, previous, densities, last: None }
    }

    /// Returns the last region that covers the point wholly.
    pub fn cover(&mut self, location: Location) -> Checked<usize> {
        std::mem::swap(&mut self.covers, &mut self.previous);
        self.covers.clear();
        for (index, region) in self.case.regions_near(location) {
            let cover = region.extent.cover(location)?;
            self.covers.extend((cover > 0.0).then_some((index, cover)));
        }
        Ok(self.covers.iter().rfind(|&&(_, cover)| cover == 1.0).map_or(0, |&(index, _)| index))
    }

    /// The regions that show at the last point, from the `base` up.
    pub fn shown(&self, base: usize) -> impl Iterator<Item = usize> {
        self.covers.iter().map(|&(index, _)| index).filter(move |&index| index >= base)
    }

    /// Whether the last point is sure to have the state of the one before it.
    pub fn repeats(&self, base: usize) -> bool {
        self.covers == self.previous
            && self.shown(base).all(|index| self.case.0.uniform[index].is_some())
    }

    pub fn sample(&mut self, location: Location) -> Checked<Sample> {
        let base = self.cover(location)?;
        self.sample_over(base, location)
    }

    /// The same at the point that was last covered.
    pub fn sample_over(&mut self, base: usize, location: Location) -> Checked<Sample> {
        let (content, problem) = (&self.case.0, self.case.problem());
        // A region's formulas need only hold where it shows.
        let state_of = |index: usize| {
            let varying = || content.regions[index].state(problem, content.trace, location);
            Ok(content.uniform[index].map_or_else(varying, Ok)?.0)
        };
        let mut state = state_of(base)?;
        self.densities.clear();
        if content.regions[base].extent.smooth > 0.0 {
            self.densities.push((base, [state.density(&problem.fluids), 0.0]));
        }
        for &(index, cover) in self.covers.iter().filter(|&&(index, _)| index > base) {
            let (under, over) = (state, state_of(index)?);
            state = blend(&under, &over, cover, problem.scheme.two_temperatures());
            state = problem.without_stretched_gas(state, &[(&under, 1.0 - cover), (&over, cover)]);
            let [blended, under, own] = [&state, &under, &over].map(|one| {
                let each = one.partial_densities(&problem.fluids).into_iter().zip(over.fraction);
                each.filter(|&(_, share)| share > content.trace).map(|(mass, _)| mass).sum::<f64>()
            });
            self.densities
                .push((index, [cover * own, blended - cover * own - (1.0 - cover) * under]));
        }
        let data = content.regions[base].data().filter(|_| self.shown(base).count() == 1);
        let masses = data.and_then(|data| data.masses(problem, location.point));
        let is_same =
            |last: &&Sample| last.state == state && masses.is_none_or(|own| own == last.point.mass);
        if let Some(last) = self.last.as_ref().filter(is_same) {
            return Ok(Sample { base, ..*last });
        }

        let mix = problem.mixture();
        let point = match masses {
            Some(masses) => Point::with_masses(&problem.fluids, &state, masses),
            None => problem.conserved(&state),
        };
        if !admissible(&mix, problem.scheme, &point) {
            let cause = format!(
                "the state{} is beyond the range of floating-point numbers",
                location.at(false)
            );
            let place = &content.regions[base].place;
            return Err(place.mistake(cause, "check the sizes and units of this region's values"));
        }
        let own = problem.units.express(&point);
        let fits_f32 = own.mass[..mix.count()].iter().all(|mass| (1e-30..1e15).contains(mass))
            && own.energy <= 5e17
            && internal_energy(&mix, &own) >= 2e-6 * own.energy
            && free_share(&mix, &point.mass) >= LEAST_FREE_SHARE;
        let cell = cell_from_conserved(&mix, problem.scheme, &point, 0.0);
        Ok(*self.last.insert(Sample { state, point, cell, fits_f32, base }))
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
        velocity: [0, 1, 2].map(|axis| mix(under.velocity[axis], over.velocity[axis])),
    }
}

//! The state that the regions give one point.

use crate::case::Case;
use crate::case::reader::mistake::Checked;
use crate::case::site::Site;
use crate::model::fluid::{Equilibrium, MAX_FLUIDS};
use crate::physics::state::cell::{Cell, cell_from_conserved};
use crate::physics::state::conserved::{Point, admissible, internal_energy};

#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub state: Equilibrium,
    pub point: Point,
    pub cell: Cell<f64, MAX_FLUIDS>,
    pub fits_f32: bool,
    /// The last region that covers the point wholly.
    pub ground: usize,
}

pub(super) struct Brush<'a> {
    pub case: &'a Case,
    /// How much of the last point each region covers.
    pub covers: Vec<f64>,
    /// Whether that is as at the point before.
    unchanged: bool,
    /// Most cells repeat it.
    last: Option<Stroke>,
}

impl<'a> Brush<'a> {
    pub fn new(case: &'a Case) -> Self {
        Brush { case, covers: vec![0.0; case.0.regions.len()], unchanged: false, last: None }
    }

    /// Returns the last region that covers the point wholly.
    pub fn cover(&mut self, site: Site) -> Checked<usize> {
        self.unchanged = true;
        for (cover, region) in self.covers.iter_mut().zip(&self.case.0.regions) {
            let share = region.extent.cover(site)?;
            self.unchanged &= std::mem::replace(cover, share) == share;
        }
        Ok(self.covers.iter().rposition(|&cover| cover == 1.0).unwrap_or(0))
    }

    /// The regions that show at the last point, from the `ground` up.
    pub fn shown(&self, ground: usize) -> impl Iterator<Item = usize> {
        (ground..self.covers.len()).filter(|&index| self.covers[index] > 0.0)
    }

    /// Whether the last point is sure to have the state of the one before it.
    pub fn repeats(&self, ground: usize) -> bool {
        self.unchanged && self.shown(ground).all(|index| self.case.0.uniform[index].is_some())
    }

    pub fn stroke(&mut self, site: Site) -> Checked<Stroke> {
        let ground = self.cover(site)?;
        self.stroke_over(ground, site)
    }

    /// The same at the point that was last covered.
    pub fn stroke_over(&mut self, ground: usize, site: Site) -> Checked<Stroke> {
        let (content, problem) = (&self.case.0, self.case.problem());
        // A region's formulas need only hold where it shows.
        let state_of = |index: usize| {
            let varying = || content.regions[index].state(problem, content.trace, site);
            Ok(content.uniform[index].map_or_else(varying, Ok)?.0)
        };
        let mut state = state_of(ground)?;
        for index in self.shown(ground).skip(1) {
            let apart = problem.scheme.two_temperatures();
            state = blend(&state, &state_of(index)?, self.covers[index], apart);
        }
        if let Some(last) = self.last.as_ref().filter(|last| last.state == state) {
            return Ok(Stroke { ground, ..*last });
        }

        let (point, mix) = (Point::from_equilibrium(&problem.fluids, &state), problem.mixture());
        if !admissible(&mix, problem.scheme, &point) {
            let cause = format!(
                "the state{} is beyond the range of floating-point numbers",
                site.at(false)
            );
            let place = &content.regions[ground].place;
            return Err(place.mistake(cause, "check the sizes and units of this region's values"));
        }
        let own = problem.units.express(&point);
        let fits_f32 = own.mass[..mix.count()].iter().all(|mass| (1e-30..1e15).contains(mass))
            && own.energy <= 5e17
            && internal_energy(&mix, &own) >= 2e-6 * own.energy;
        let cell = cell_from_conserved(&mix, problem.scheme, &point, 0.0);
        Ok(*self.last.insert(Stroke { state, point, cell, fits_f32, ground }))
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

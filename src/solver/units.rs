//! The units in which a back end computes.
//!
//! The scheme's floors and the range of f32 are absolute numbers, chosen for air and water at one
//! atmosphere in SI. So a back end gets each case in units that make it look like that. They are
//! powers of two, which change no digit. Lengths and temperatures keep their units.

use crate::model::effects::{Boiling, Cohesion, Effects, Property, Rarefaction};
use crate::model::fluid::{Equilibrium, Fluid, ROOM};
use crate::physics::pair::Vector;
use crate::physics::state::conserved::Point;
use serde::{Deserialize, Serialize};

/// In a case of extremes the units grow until these hold, which leaves f32 room for what follows.
const LARGEST_DENSITY: f64 = 1e12;
const LARGEST_ENERGY: f64 = 1e15;
/// A flow that converges needs this much more room for each direction in which the grid curves.
const FOCUSING: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Units {
    /// In kg/m³.
    pub density: f64,
    /// In m/s.
    pub velocity: f64,
}

impl Units {
    pub const SI: Units = Units { density: 1.0, velocity: 1.0 };

    /// The units in which the lowest pressure and the lightest fluid of some states are those of
    /// air in a room.
    pub fn fitting(
        fluids: &[Fluid],
        rings: f64,
        states: impl Iterator<Item = Equilibrium>,
    ) -> Units {
        let (mut lightest, mut lowest, mut densest, mut most_energy) =
            (f64::MAX, f64::MAX, 0f64, 0f64);
        for state in states {
            let densities = fluids
                .iter()
                .enumerate()
                .map(|(k, f)| f.density(state.pressure, state.temperature_of(k)));
            lightest = densities.fold(lightest, f64::min);
            lowest = lowest.min(state.pressure);
            densest = densest.max(state.density(fluids));
            most_energy = most_energy.max(Point::from_equilibrium(fluids, &state).energy);
        }
        let density = (lightest / Fluid::AIR.density(ROOM.pressure, ROOM.temperature))
            .max(densest / LARGEST_DENSITY);
        let pressure =
            (lowest / ROOM.pressure).max(most_energy * FOCUSING.powf(rings) / LARGEST_ENERGY);
        let nearest = |value: f64| value.log2().round().exp2();
        let units = Units {
            density: nearest(density),
            velocity: nearest((pressure / nearest(density)).sqrt()),
        };
        if units.are_valid() { units } else { Units::SI }
    }

    pub fn are_valid(self) -> bool {
        [self.density, self.velocity].iter().all(|unit| (1e-100..1e100).contains(unit))
    }

    pub fn pressure(self) -> f64 {
        self.density * self.velocity * self.velocity
    }

    /// These units, measured in `others`.
    pub fn per(self, others: Units) -> Units {
        Units { density: self.density / others.density, velocity: self.velocity / others.velocity }
    }

    /// A state in these units, in SI.
    #[inline]
    pub fn restore(self, point: &Point) -> Point {
        Point {
            mass: point.mass.map(|mass| mass * self.density),
            momentum: Vector(point.momentum.map(|along| along * (self.density * self.velocity))),
            energy: point.energy * self.pressure(),
            ..*point
        }
    }

    /// A state in SI, in these units.
    #[inline]
    pub fn express(self, point: &Point) -> Point {
        Units::SI.per(self).restore(point)
    }

    pub fn express_effects(self, effects: &Effects) -> Effects {
        let over = |unit: f64| move |each: Property| each.map(|value| value / unit);
        let boiling = |own: Boiling| Boiling { pressure: own.pressure / self.pressure(), ..own };
        let cohesion = |own: Cohesion| Cohesion {
            strength: own.strength / self.pressure(),
            seed: own.seed / self.density,
            trace_mass: own.trace_mass / self.density,
            specific_volume: own.specific_volume.map(|volume| volume * self.density),
            per_mass: own.per_mass * self.density,
            ..own
        };
        Effects {
            cohesion: effects.cohesion.map(cohesion),
            surface_tension: effects.surface_tension.map(|tension| tension / self.pressure()),
            viscosity: effects.viscosity.map(over(self.density * self.velocity)),
            conductivity: effects.conductivity.map(over(self.pressure() * self.velocity)),
            boiling: effects.boiling.map(boiling),
            rarefaction: Rarefaction {
                per_density: effects.rarefaction.per_density * self.density,
                ..effects.rarefaction
            },
        }
    }

    pub fn express_fluid(self, fluid: &Fluid) -> Fluid {
        let energy = self.velocity * self.velocity;
        Fluid {
            cp: fluid.cp / energy,
            q: fluid.q / energy,
            p_inf: fluid.p_inf / self.pressure(),
            covolume: fluid.covolume * self.density,
            ..*fluid
        }
    }
}

//! The fluids and the explosives that need no table. docs/fluids.md gives their sources.

use crate::model::fluid::Fluid;

pub(super) struct BuiltIn {
    pub name: &'static str,
    pub fluid: Fluid,
    /// Its viscosity and conductivity at 298 K.
    pub transport: Option<[f64; 2]>,
    /// Whether a case's own table of this name gets this spelling. Cases had their own `Steam` or
    /// `CO2` before one was built in, and their spelling is in their outputs.
    pub respells: bool,
}

const fn fluid(name: &'static str, fluid: Fluid, transport: [f64; 2]) -> BuiltIn {
    BuiltIn { name, fluid, transport: Some(transport), respells: false }
}

pub(super) const FLUIDS: [BuiltIn; 10] = [
    BuiltIn { respells: true, ..fluid("water", Fluid::WATER, [8.93e-4, 0.606]) },
    BuiltIn { respells: true, ..fluid("air", Fluid::AIR, [1.844e-5, 0.02624]) },
    BuiltIn { respells: true, ..fluid("sf6", Fluid::SF6, [1.521e-5, 0.01298]) },
    BuiltIn { respells: true, ..fluid("helium", Fluid::HELIUM, [1.984e-5, 0.1553]) },
    fluid("steam", Fluid::STEAM, [9.70e-6, 0.01842]),
    fluid("dodecane", Fluid::liquid(745.842, 1281.51, 2211.82, 1e-3), [1.362e-3, 0.1353]),
    fluid("nitrogen", Fluid::gas(1.3995, 1039.7), [1.776e-5, 0.02583]),
    fluid("argon", Fluid::gas(5.0 / 3.0, 520.33), [2.261e-5, 0.01774]),
    fluid("co2", Fluid::gas(1.2885, 843.77), [1.491e-5, 0.01662]),
    BuiltIn {
        name: "tnt",
        fluid: Fluid { covolume: 4.6e-4, ..Fluid::gas(1.3, 1800.0) },
        transport: None,
        respells: false,
    },
];

/// That of the fit, which spreads its error over its whole range.
pub(super) const STEAM_BOILS: f64 = 372.79944;

/// A charge that has burnt at once, into the fluid of its name.
pub(super) struct Explosive {
    pub density: f64,
    /// In J/kg.
    pub energy: f64,
}

pub(super) const TNT: Explosive = Explosive { density: 1630.0, energy: 4.294e6 };

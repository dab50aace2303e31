//! The cases in `cases/`, embedded so that the binary needs no files beside it.

macro_rules! shipped {
    ($($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!("../../cases/", $name, ".toml")))),+]
    };
}

/// Names and texts.
pub(crate) const SHIPPED: &[(&str, &str)] = shipped![
    "shocked-drop",
    "bubble-near-wall",
    "lithotripter",
    "spherical-collapse",
    "underwater-charge",
    "sedov",
    "wedge",
    "oscillating-drop",
    "drop-in-stream",
    "cavitation-tube",
    "cavitating-column",
    "viscous-shock-tube",
    "bubble-collapse",
    "bubble-hot-spot",
    "water-cylinder",
    "mach-100-jet",
    "underwater-explosion",
    "helium-cylinder",
    "richtmyer-meshkov",
    "spatial-convergence",
    "sod",
    "gas-liquid-tube",
    "extreme-tube",
    "three-fluid-shock",
    "acoustic-pulse",
    "interface-advection",
    "interface-advection-smooth",
];

/// The name and text of a shipped case, in whatever case, with or without `.toml`.
pub(crate) fn find(name: &str) -> Option<(&'static str, &'static str)> {
    let name = name.trim().to_lowercase().replace('_', "-");
    SHIPPED.iter().copied().find(|(known, _)| *known == name.strip_suffix(".toml").unwrap_or(&name))
}

pub(crate) fn suggestion(name: &str) -> String {
    crate::text::suggestion(name, &SHIPPED.iter().map(|(name, _)| name).collect::<Vec<_>>())
}

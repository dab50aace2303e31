//! The cases in `cases/`, embedded so that the binary needs no files beside it.

macro_rules! shipped {
    ($($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!("../../cases/", $name, ".toml")))),+]
    };
}

/// A name and a text.
type Shipped = (&'static str, &'static str);

/// Under their headings.
pub(crate) const GROUPS: &[(&str, &[Shipped])] = &[
    (
        "Drops and jets",
        shipped![
            "shocked-drop",
            "water-cylinder",
            "drop-in-stream",
            "oscillating-drop",
            "mach-100-jet"
        ],
    ),
    (
        "Bubbles",
        shipped![
            "bubble-collapse",
            "bubble-hot-spot",
            "bubble-near-wall",
            "laser-bubble",
            "lithotripter",
            "spherical-collapse",
            "ultrasound-bubble"
        ],
    ),
    ("In 3D", shipped!["shocked-drop-3d", "bubble-cloud", "bubble-pair"]),
    ("Blasts", shipped!["underwater-explosion", "underwater-charge", "surface-charge", "sedov"]),
    ("Tension and cavitation", shipped!["sembian-column", "cavitating-column", "cavitation-tube"]),
    ("Gases", shipped!["helium-cylinder", "richtmyer-meshkov", "wedge", "viscous-shock-tube"]),
    ("Shock tubes", shipped!["sod", "gas-liquid-tube", "extreme-tube", "three-fluid-shock"]),
    (
        "Accuracy",
        shipped![
            "acoustic-pulse",
            "interface-advection",
            "interface-advection-smooth",
            "spatial-convergence"
        ],
    ),
];

pub(crate) fn all() -> impl Iterator<Item = Shipped> {
    GROUPS.iter().flat_map(|(_, cases)| cases.iter().copied())
}

/// The name and text of a shipped case, in whatever case, with or without `.toml`.
pub(crate) fn find(name: &str) -> Option<Shipped> {
    let name = name.trim().to_lowercase().replace('_', "-");
    all().find(|(known, _)| *known == name.strip_suffix(".toml").unwrap_or(&name))
}

pub(crate) fn suggestion(name: &str) -> String {
    crate::text::suggestion(name, &all().map(|(name, _)| name).collect::<Vec<_>>())
}

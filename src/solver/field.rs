//! The quantities that can be read from a state.

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Field {
    Density,
    Pressure,
    Temperature,
    Velocity(usize),
    SoundSpeed,
    SoundSpeedFrozen,
    VolumeFraction(usize),
    PartialDensity(usize),
    /// Of the liquid (0) or of the gases (1).
    PhaseTemperature(usize),
    Speed,
    SoundSpeedWood,
    Schlieren,
    Mach,
    Vorticity,
    Solid,
    /// One component, in 3D.
    VorticityAlong(usize),
    /// How squarely the liquid's surface faces a camera. Only pictures have it.
    Surface,
}

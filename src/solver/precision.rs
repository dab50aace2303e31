//! Single or double precision.

use serde::{Deserialize, Serialize};

/// The width of the numbers that a run computes with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Precision {
    /// Single precision, with the state's rounding error carried along.
    F32,
    /// Double precision.
    F64,
}

impl Precision {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Precision::F32 => 4,
            Precision::F64 => 8,
        }
    }

    /// Numbers as devices and checkpoints store them.
    pub(crate) fn to_bytes(self, values: &[f64]) -> Vec<u8> {
        match self {
            Precision::F32 => {
                values.iter().flat_map(|&value| (value as f32).to_le_bytes()).collect()
            }
            Precision::F64 => values.iter().flat_map(|value| value.to_le_bytes()).collect(),
        }
    }

    pub(crate) fn read_bytes(self, bytes: &[u8]) -> Vec<f64> {
        match self {
            Precision::F32 => {
                bytes.as_chunks().0.iter().map(|&b| f32::from_le_bytes(b).into()).collect()
            }
            Precision::F64 => bytes.as_chunks().0.iter().map(|&b| f64::from_le_bytes(b)).collect(),
        }
    }

    /// How many copies of the state a back end holds: the base, the next one, two increments and,
    /// in f32, the compensation.
    pub(crate) fn copies(self) -> usize {
        match self {
            Precision::F32 => 5,
            Precision::F64 => 4,
        }
    }
}

impl std::fmt::Display for Precision {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "f{}", 8 * self.bytes())
    }
}

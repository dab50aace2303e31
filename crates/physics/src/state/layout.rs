//! The order of the variables that a cell stores. Buffers, shaders and checkpoints all follow it.
//!
//! | Variables | How many |
//! |---|---|
//! | Partial densities | One for each fluid |
//! | Momentum | Three in 3D, and otherwise two |
//! | Energy | 1 |
//! | The temperature ratio θ | 1 in the two-temperature model |
//! | Volume fractions | One for each fluid in the five-equation model |

use crate::model::scheme::Scheme;

/// Gives the index of each variable.
#[derive(Clone, Copy, Debug)]
pub struct Variables {
    pub fluids: usize,
    pub components: usize,
    pub has_ratio: bool,
    pub has_fractions: bool,
}

impl Variables {
    #[inline(always)]
    pub fn new(fluids: usize, components: usize, scheme: Scheme) -> Variables {
        let (has_ratio, has_fractions) = (scheme.two_temperatures(), scheme.stores_fractions());
        Variables { fluids, components, has_ratio, has_fractions }
    }

    #[inline(always)]
    pub fn mass(self, fluid: usize) -> usize {
        fluid
    }

    #[inline(always)]
    pub fn momentum(self, axis: usize) -> usize {
        self.mass(self.fluids) + axis
    }

    #[inline(always)]
    pub fn energy(self) -> usize {
        self.momentum(self.components)
    }

    #[inline(always)]
    pub fn ratio(self) -> usize {
        self.energy() + 1
    }

    #[inline(always)]
    pub fn fraction(self, fluid: usize) -> usize {
        self.ratio() + usize::from(self.has_ratio) + fluid
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        self.fraction(if self.has_fractions { self.fluids } else { 0 })
    }
}

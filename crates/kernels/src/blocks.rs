//! Some of a line's columns, in blocks of the widest vector.

use crate::line::WIDEST;
use std::ops::{BitOr, BitOrAssign};

/// One bit for each block.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Blocks(pub u64);

impl Blocks {
    pub const NONE: Blocks = Blocks(0);
    pub const ALL: Blocks = Blocks(u64::MAX);

    #[inline(always)]
    pub fn at(column: usize) -> Blocks {
        Blocks(1 << (column / WIDEST))
    }

    #[inline(always)]
    pub fn hold(self, column: usize) -> bool {
        self.0 & Blocks::at(column).0 != 0
    }

    #[inline]
    pub fn and_next(self) -> Blocks {
        Blocks(self.0 | self.0 << 1)
    }

    #[inline]
    pub fn widened(self) -> Blocks {
        Blocks(self.and_next().0 | self.0 >> 1)
    }

    /// Those of their columns that are among the first `count`.
    #[inline]
    pub fn within(self, count: usize) -> Columns {
        Columns { blocks: Blocks(self.0 & ((1 << count.div_ceil(WIDEST)) - 1)), count }
    }
}

impl BitOr for Blocks {
    type Output = Blocks;
    #[inline]
    fn bitor(self, other: Blocks) -> Blocks {
        Blocks(self.0 | other.0)
    }
}

impl BitOrAssign for Blocks {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Blocks) {
        self.0 |= other.0;
    }
}

#[derive(Clone, Copy)]
pub struct Columns {
    blocks: Blocks,
    count: usize,
}

impl Columns {
    #[inline]
    pub fn is_empty(self) -> bool {
        self.blocks == Blocks::NONE
    }

    #[inline]
    pub fn len(self) -> usize {
        let beyond = if self.blocks.hold(self.count) { WIDEST - self.count % WIDEST } else { 0 };
        self.blocks.0.count_ones() as usize * WIDEST - beyond
    }

    /// Where their vectors of `lanes` numbers start.
    #[inline(always)]
    pub fn vectors(self, lanes: usize) -> impl Iterator<Item = usize> {
        (0..self.count).step_by(lanes).filter(move |&at| self.blocks.hold(at))
    }
}

//! A case on its way to a rank that may see none of its files.

use super::Case;
use super::data::{Excerpt, File, Files};
use super::reader::mistake::Checked;
use crate::error::Result;
use crate::solver::units::Units;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// What all ranks get. Each then needs the [`Case::excerpts`] for its own rows.
#[derive(Serialize, Deserialize)]
pub(crate) struct Parcel {
    label: String,
    text: String,
    outlines: Vec<(String, File)>,
    /// They follow from states all over the grid.
    units: Units,
}

impl Parcel {
    pub fn of(case: &Case) -> Parcel {
        let (label, text) = (case.0.source.label.clone(), case.toml().into());
        Parcel { label, text, outlines: case.0.files.outlines(), units: case.problem().units }
    }

    pub fn open(self) -> Result<Case> {
        let files = Files::of_outlines(self.outlines);
        let mut case = Case::from_bytes(&self.label, self.text.as_bytes(), &[], files)?;
        Arc::get_mut(&mut case.0).expect("it is new").problem.units = self.units;
        Ok(case)
    }
}

impl Case {
    /// For each region with a file, the part of that from which these rows and the fixed sides are painted.
    pub(crate) fn excerpts(&self, rows: &Range<usize>) -> Result<Vec<Excerpt>> {
        let lines = self.painted_lines(rows);
        let each = self.data().map(|(_, data)| data.excerpt(self.problem(), &lines));
        each.collect::<Checked<_>>().map_err(|mistake| self.0.source.error(mistake))
    }

    /// Keeps them at hand, unless it has some already.
    pub(crate) fn hold(&self, excerpts: Vec<Excerpt>) {
        self.data().zip(excerpts).for_each(|((_, data), own)| _ = data.held.get_or_init(|| own));
    }
}

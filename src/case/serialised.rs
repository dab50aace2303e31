//! A case as it is sent to another rank or process, which may see none of its files.

use super::Case;
use super::region::data::{Excerpt, File, Files};
use crate::case::syntax::mistake::Checked;
use crate::error::{Error, Result};
use crate::model::effects::{Cohesion, Rarefaction};
use crate::solver::units::Units;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// What all ranks get. Each then needs the [`Case::excerpts`] for its own rows.
#[derive(Serialize, Deserialize)]
pub(crate) struct SerialisedCase {
    label: String,
    text: String,
    headers: Vec<(String, File)>,
    /// These follow from states all over the grid.
    units: Units,
    rarefaction: Rarefaction,
    cohesion: Option<Cohesion>,
}

impl SerialisedCase {
    pub fn of(case: &Case) -> SerialisedCase {
        let (label, text) = (case.0.source.label.clone(), case.toml().into());
        SerialisedCase {
            label,
            text,
            headers: case.0.files.headers(),
            units: case.problem().units,
            rarefaction: case.problem().effects.rarefaction,
            cohesion: case.problem().effects.cohesion,
        }
    }

    pub fn open(self) -> Result<Case> {
        let files = Files::from_headers(self.headers);
        let mut case = Case::from_bytes(&self.label, self.text.as_bytes(), &[], files)?;
        let problem = &mut Arc::get_mut(&mut case.0).expect("it is new").problem;
        (problem.units, problem.effects.rarefaction) = (self.units, self.rarefaction);
        problem.effects.cohesion = self.cohesion;
        Ok(case)
    }
}

/// What the bytes of a whole case begin with.
const SIGNATURE: &[u8] = b"shockdrop case 1\n";

impl Case {
    /// This case with the arrays that it starts from, as bytes for [`Case::unpack`] in another process.
    pub fn pack(&self) -> Result<Vec<u8>> {
        let failed =
            |cause: &dyn std::fmt::Display| Error::run(format!("cannot pack the case: {cause}"));
        let files = self.0.files.pack().map_err(|cause| failed(&cause))?;
        let whole = (&self.0.source.label, self.toml(), files);
        postcard::to_extend(&whole, SIGNATURE.to_vec()).map_err(|cause| failed(&cause))
    }

    /// The case that [`Case::pack`] has given these bytes for. Its files need no longer exist.
    pub fn unpack(bytes: &[u8]) -> Result<Case> {
        let whole = bytes.strip_prefix(SIGNATURE).and_then(|rest| postcard::from_bytes(rest).ok());
        let unpacked = whole.and_then(|(label, text, files): (&str, &str, _)| {
            Some(Case::from_bytes(label, text.as_bytes(), &[], Files::unpack(files).ok()?))
        });
        unpacked.unwrap_or_else(|| Err(Error::input("these bytes are not those of a packed case")))
    }

    /// For each region with a file, the part of that from which these rows and the fixed sides are painted.
    pub(crate) fn excerpts(&self, rows: &Range<usize>) -> Result<Vec<Excerpt>> {
        let lines = self.painted_lines(rows);
        let each = self.data().map(|(_, data)| data.excerpt(self.problem(), &lines));
        each.collect::<Checked<_>>().map_err(|mistake| self.0.source.error(mistake))
    }

    /// Does nothing if it has some already.
    pub(crate) fn cache_excerpts(&self, excerpts: Vec<Excerpt>) {
        self.data().zip(excerpts).for_each(|((_, data), own)| _ = data.held.get_or_init(|| own));
    }
}

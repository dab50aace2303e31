//! The warnings that a run gives only once, even if it is resumed.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Notices {
    /// That a bubble or a drop has become too small.
    pub unresolved: Option<String>,
    /// That the liquid has been stretched to zero pressure.
    pub stretched: Option<String>,
}

impl Notices {
    /// Returns those of a kind that it did not have.
    pub(super) fn add(&mut self, new: Notices) -> impl Iterator<Item = String> + use<> {
        let kinds = [(&mut self.unresolved, new.unresolved), (&mut self.stretched, new.stretched)];
        let first = |(own, new): (&mut Option<String>, Option<String>)| {
            new.filter(|_| own.is_none()).inspect(|new| *own = Some(new.clone()))
        };
        kinds.map(first).into_iter().flatten()
    }
}

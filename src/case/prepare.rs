//! Puts together what a run starts from: the painted regions, the settled shocks and the warnings.

use super::Case;
use super::initial::{Initial, RankRows};
use crate::error::Result;
use crate::peers::Alone;

impl Case {
    pub(crate) fn initial(&self) -> Result<Initial> {
        let rows = &(0..self.problem().grid.rows());
        if self.data().any(|(_, data)| data.held.get().is_none()) {
            self.cache_excerpts(self.excerpts(rows)?);
        }
        self.initial_on(RankRows { rows, peers: &Alone })
    }

    /// The state is that of the rank's rows. All else is the same on every rank.
    pub(crate) fn initial_on(&self, own: RankRows) -> Result<Initial> {
        let prepare = || {
            let (mut initial, mut warnings) = self.paint(own)?;
            initial.warnings = self.warnings(&initial, own);
            warnings.extend(self.settle_shocks(&mut initial, own.peers)?);
            initial.warnings.extend(warnings.iter().map(|warning| self.0.source.show(warning)));
            if initial.state.rows != *own.rows {
                initial.state = initial.state.part(self.problem(), own.rows.clone());
            }
            Ok(initial)
        };
        prepare().map_err(|mistake| self.0.source.error(mistake))
    }
}

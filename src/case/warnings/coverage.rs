//! Regions that the grid does not show as they were drawn.

use crate::case::Case;
use crate::case::initial::{Initial, RegionSummary};
use crate::case::region::Region;
use crate::case::syntax::mistake::Mistake;
use crate::text::counted;

/// The share by which a shape's painted volume may differ from its true one.
pub(super) const VOLUME_TOLERANCE: f64 = 0.05;
const MOST_LISTED: usize = 20;

pub(super) fn unseen_regions(case: &Case, initial: &Initial) -> Vec<Mistake> {
    // A file's state is meant to replace that of the regions before it.
    let first = case.0.regions.iter().rposition(|region| region.data().is_some()).unwrap_or(1);
    let regions = case.0.regions.iter().zip(&initial.regions).zip(&initial.history.regions);
    let mut unseen = regions.skip(first.max(1)).filter_map(|((region, painted), later)| {
        let (cause, remedy) = if painted.cells == 0 && !later.covers {
            (
                "this region covers no cell",
                "regions are tested at cell centres; check its position and units, or refine the grid",
            )
        } else if painted.shown_at.is_none() {
            ("later regions paint over all of this one", "move it after them, or remove it")
        } else {
            return None;
        };
        Some(region.place.mistake(cause, remedy))
    });
    let mut listed: Vec<_> = unseen.by_ref().take(MOST_LISTED).collect();
    if let (Some(last), more @ 1..) = (listed.last_mut(), unseen.count()) {
        last.cause += &format!(", and {} after it cannot be seen either", counted(more, "region"));
    }
    listed
}

/// The share by which a region that shows is larger than its shape.
pub(super) fn volume_error(case: &Case, region: &Region, painted: &RegionSummary) -> Option<f64> {
    painted.shown_at.filter(|_| painted.cells > 0)?;
    Some(painted.volume / region.extent.true_volume(&case.problem().grid)? - 1.0)
}

pub(super) fn distorted_shapes(case: &Case, initial: &Initial) -> impl Iterator<Item = Mistake> {
    let regions = case.0.regions.iter().zip(&initial.regions);
    regions.filter_map(|(region, painted)| {
        let error = volume_error(case, region, painted)?;
        let cause = format!(
            "on this grid the shape's volume is {:.1}% too {}",
            100.0 * error.abs(),
            if error > 0.0 { "large" } else { "small" }
        );
        let remedy = if region.settled_shock().is_some() {
            "cells are in or out by their centres; move its edge to a cell's face, or refine the grid"
        } else if region.extent.smooth == 0.0 {
            "cells are in or out by their centres; add `smooth = 0.5`, or refine the grid"
        } else {
            "its edge is blurred over much of it; use a smaller `smooth`, or refine the grid"
        };
        (error.abs() > VOLUME_TOLERANCE).then(|| region.extent.place.mistake(cause, remedy))
    })
}

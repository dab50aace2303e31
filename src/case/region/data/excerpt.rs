//! The part of a file that one subdomain is painted from.

use crate::model::fluid::{Equilibrium, MAX_FLUIDS};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Node {
    /// With its traces.
    pub state: Equilibrium,
    pub is_solid: bool,
    /// The partial densities, if they are to be kept exactly.
    pub masses: Option<Box<[f64; MAX_FLUIDS]>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Excerpt {
    /// Runs of the file's nodes in order, each with where it starts in `nodes`.
    runs: Vec<(Range<usize>, usize)>,
    nodes: Vec<Node>,
}

impl Excerpt {
    pub(super) fn new(runs: Vec<Range<usize>>, nodes: Vec<Node>) -> Excerpt {
        let placed = |end: &mut usize, run: Range<usize>| {
            let start = std::mem::replace(end, *end + run.len());
            Some((run, start))
        };
        Excerpt { runs: runs.into_iter().scan(0, placed).collect(), nodes }
    }

    pub(super) fn get(&self, node: usize) -> Option<&Node> {
        let (run, start) = self.runs.get(self.runs.partition_point(|(run, _)| run.end <= node))?;
        self.nodes.get(start + node.checked_sub(run.start)?)
    }
}

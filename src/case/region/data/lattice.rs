//! Where a file's values lie on the grid, and the weights that interpolate them.

use super::files::REMAPPED;
use crate::arrays::{Arrays, describe};
use crate::case::geometry::{Footprint, Profile};
use crate::solver::grid::{Grid, Indices, block, indices_in, number_in};
use crate::text::{number, quoted};
use std::collections::BTreeSet;
use std::ops::Range;

/// A point within this share of the spacing from a node is that node. Coordinates in f32 need it.
const SNAP: f64 = 1e-3;

/// What is wrong with a file, and the remedy.
pub(crate) type Defect = (String, String);

#[derive(Debug, PartialEq)]
pub(crate) struct Lattice {
    pub profile: Profile,
    /// Along each of the file's axes; a single one along an axis that it lacks.
    pub nodes: [Vec<f64>; 3],
    pub dimensions: usize,
}

impl Lattice {
    /// `laid` is how a file lies that has fewer axes than the grid.
    pub fn new(arrays: &Arrays, grid: &Grid, laid: Profile) -> Result<Lattice, Defect> {
        let grid = grid.visible();
        let z = if grid.dimensions == 3 { nodes(arrays, "z")? } else { None };
        let (dimensions, nodes) = match [nodes(arrays, "x")?, nodes(arrays, "y")?, z] {
            [_, Some(_), _] if grid.dimensions == 1 => {
                return Err((
                    "it has `y`, but the grid is 1D".into(),
                    "save one row, with `x`".into(),
                ));
            }
            [Some(x), Some(y), Some(z)] => (3, [x, y, z]),
            [Some(x), Some(y), None] => (2, [x, y, vec![0.0]]),
            [Some(x), None, None] => (1, [x, vec![0.0], vec![0.0]]),
            [None, None, None] => (grid.dimensions, grid.axes.map(|axis| axis.centres())),
            [None, Some(_), _] => {
                return Err(("it has `y` but no array `x`".into(), "give both, or neither".into()));
            }
            [_, None, Some(_)] => {
                return Err((
                    "it has `z` but no array `y`".into(),
                    "give all three, or none".into(),
                ));
            }
        };
        let profile =
            if dimensions == grid.dimensions && dimensions > 1 { Profile::Same } else { laid };
        if matches!(profile, Profile::Around(_)) && nodes[0][0] < 0.0 {
            return Err((
                format!("its `x` is taken as a radius, but starts at {}", number(nodes[0][0], 6)),
                "for a plane flow write from = { file = …, profile = \"x\" }".into(),
            ));
        } else if matches!(profile, Profile::Revolved(_)) && nodes[1][0] < 0.0 {
            return Err((
                format!("its `y` is taken as a radius, but starts at {}", number(nodes[1][0], 6)),
                "for a plane flow write from = { file = …, profile = \"planar\" }".into(),
            ));
        }
        let lattice = Lattice { profile, nodes, dimensions };
        lattice.check_shapes(arrays)?;
        Ok(lattice)
    }

    fn counts(&self) -> Indices {
        self.nodes.each_ref().map(Vec::len)
    }

    pub fn len(&self) -> usize {
        self.counts().iter().product()
    }

    pub fn shape(&self) -> Vec<usize> {
        self.nodes[..self.dimensions].iter().rev().map(Vec::len).collect()
    }

    /// A node's index as NumPy takes it.
    pub fn describe(&self, node: usize) -> String {
        let indices = indices_in(self.counts(), node).map(|index| index.to_string());
        format!("[{}]", Vec::from_iter(indices.into_iter().take(self.dimensions).rev()).join(", "))
    }

    fn check_shapes(&self, arrays: &Arrays) -> Result<(), Defect> {
        let (wanted, placed) = (self.shape(), arrays.contains_key("x"));
        let mut fields = arrays
            .iter()
            .filter(|(name, _)| !["x", "y", "z", "time", REMAPPED].contains(&&name[..]));
        let wrong = fields.find(|(_, array)| !array.shape.is_empty() && array.shape != wanted);
        let Some((name, array)) = wrong else { return Ok(()) };
        let remedy = match array.shape[..] {
            [nx, ny] if wanted == [ny, nx] => "arrays are indexed [y, x]; transpose it",
            [nx, ny, nz] if wanted == [nz, ny, nx] => "arrays are indexed [z, y, x]; transpose it",
            [_, _] if placed && self.dimensions == 1 => "with two axes the file needs `y` too",
            [_, _, _] if self.dimensions < 3 => {
                "with three axes the file needs `z`, and so does the grid"
            }
            _ if placed => "each field has one value for each `x`, in a row for each `y`",
            _ => "to interpolate from another grid, save its cell centres as `x` and `y`",
        };
        let ([found, wanted], by) =
            ([&array.shape, &wanted].map(|shape| describe(shape)), ["grid", "coordinates"]);
        let cause = format!(
            "the array {} has the shape {found}, but by the {} it must be {wanted}",
            quoted(name),
            by[usize::from(placed)]
        );
        Err((cause, remedy.into()))
    }

    /// The ends of an axis, if its nodes are the centres of cells.
    pub fn range(&self, axis: usize) -> [f64; 2] {
        let nodes = &self.nodes[axis];
        let (Some([a, b]), Some([c, d])) = (nodes.first_chunk(), nodes.last_chunk()) else {
            return [f64::NEG_INFINITY, f64::INFINITY];
        };
        // A stretched grid's outer cells are wider than the gaps before them.
        let reach = |gap: f64, inner: Option<f64>| {
            let growth = inner.map_or(1.0, |inner| (gap / inner).clamp(1.0, 1.2));
            (growth / (1.0 + growth) + SNAP) * gap
        };
        let before = nodes.len().checked_sub(3).map(|third| c - nodes[third]);
        [a - reach(b - a, nodes.get(2).map(|third| third - b)), d + reach(d - c, before)]
    }

    pub fn footprint(&self) -> Footprint {
        Footprint {
            profile: self.profile,
            ranges: [0, 1, 2].map(|axis| self.range(axis)),
            reaches_ghosts: true,
        }
    }

    /// The share of the first node's radial velocity that is left at a radius nearer to the centre.
    pub fn towards_centre(&self, axis: usize, radius: f64) -> f64 {
        let first = self.nodes[axis][0];
        let nearer = self.range(axis)[0] <= 0.0 && radius.abs() < (1.0 - SNAP) * first;
        if nearer { radius / first } else { 1.0 }
    }

    /// The two nodes of an axis around a coordinate, with their weights. Beyond the ends they are the nearest.
    fn between(&self, axis: usize, at: f64) -> [(usize, f64); 2] {
        let nodes = &self.nodes[axis];
        let after = nodes.partition_point(|&node| node <= at).min(nodes.len() - 1);
        let before = after.saturating_sub(1);
        let share = match (at - nodes[before]) / (nodes[after] - nodes[before]) {
            share if share > 1.0 - SNAP => 1.0,
            share if share > SNAP => share,
            _ => 0.0,
        };
        [(before, 1.0 - share), (after, share)]
    }

    /// The nodes around a point, with their weights.
    pub fn around(&self, point: [f64; 3]) -> impl Iterator<Item = (usize, f64)> + Clone + use<> {
        let (at, counts) = (self.profile.coordinates(point), self.counts());
        let [x, y, z] = [0, 1, 2].map(|axis| self.between(axis, at[axis]));
        let corners = block([0..2, 0..2, 0..if self.dimensions == 3 { 2 } else { 1 }]);
        corners.map(move |[i, j, k]| {
            (number_in(counts, [x[i].0, y[j].0, z[k].0]), x[i].1 * y[j].1 * z[k].1)
        })
    }

    /// In order, the nodes around all points that have one of some coordinates along any axis.
    pub fn along(&self, coordinates: &[Vec<f64>; 3]) -> Vec<Range<usize>> {
        let [x, y, z] = [0, 1, 2].map(|axis| -> BTreeSet<_> {
            coordinates[axis]
                .iter()
                .flat_map(|&at| self.between(axis, at))
                .map(|node| node.0)
                .collect()
        });
        let (width, mut runs) = (self.nodes[0].len(), Vec::<Range<usize>>::new());
        let mut add = |nodes: Range<usize>| match runs.last_mut() {
            Some(last) if last.end == nodes.start => last.end = nodes.end,
            _ => runs.push(nodes),
        };
        for first in (0..self.len()).step_by(width) {
            let [_, j, k] = indices_in(self.counts(), first);
            if self.profile != Profile::Same || y.contains(&j) || z.contains(&k) {
                add(first..first + width);
            } else {
                x.iter().for_each(|column| add(first + column..first + column + 1));
            }
        }
        runs
    }
}

fn nodes(arrays: &Arrays, name: &str) -> Result<Option<Vec<f64>>, Defect> {
    let Some(array) = arrays.get(name) else { return Ok(None) };
    let (values, remedy) = (&array.values, "give the cell centres in metres, in rising order");
    let cause = if array.shape.len() != 1 || values.is_empty() {
        format!("has the shape {}, but must be a list of numbers", describe(&array.shape))
    } else if let Some(at) = values.iter().position(|value| !value.is_finite()) {
        format!("has {} at [{at}]", values[at])
    } else if let Some(at) = values.windows(2).position(|pair| pair[0] >= pair[1]) {
        format!("does not rise from [{at}] to [{}]", at + 1)
    } else {
        return Ok(Some(values.clone()));
    };
    Err((format!("the array `{name}` {cause}"), remedy.into()))
}

//! Where a file's values lie on the grid, and the weights that interpolate them.

use super::files::REMAPPED;
use crate::arrays::{Arrays, describe};
use crate::case::geometry::{Footprint, Profile};
use crate::solver::grid::Grid;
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
    pub nodes: [Vec<f64>; 2],
}

impl Lattice {
    /// `line` is how a file with one axis lies.
    pub fn new(arrays: &Arrays, grid: &Grid, line: Profile) -> Result<Lattice, Defect> {
        let grid = grid.visible();
        let (profile, nodes) = match [nodes(arrays, "x")?, nodes(arrays, "y")?] {
            [_, Some(_)] if grid.dimensions == 1 => {
                return Err((
                    "it has `y`, but the grid is 1D".into(),
                    "save one row, with `x`".into(),
                ));
            }
            [Some(x), Some(y)] => (Profile::Plane, [x, y]),
            [Some(x), None] => (line, [x, vec![0.0]]),
            [None, Some(_)] => {
                return Err(("it has `y` but no array `x`".into(), "give both, or neither".into()));
            }
            [None, None] => (
                [Profile::Along(0), Profile::Plane][grid.dimensions - 1],
                grid.axes.map(|axis| axis.centres()),
            ),
        };
        if matches!(profile, Profile::Around(_)) && nodes[0][0] < 0.0 {
            return Err((
                format!("its `x` is taken as a radius, but starts at {}", number(nodes[0][0], 6)),
                "for a plane flow write from = { file = …, profile = \"x\" }".into(),
            ));
        }
        let lattice = Lattice { profile, nodes };
        lattice.check_shapes(arrays)?;
        Ok(lattice)
    }

    pub fn dimensions(&self) -> usize {
        1 + usize::from(self.profile == Profile::Plane)
    }

    pub fn len(&self) -> usize {
        self.nodes[0].len() * self.nodes[1].len()
    }

    pub fn shape(&self) -> Vec<usize> {
        self.nodes[..self.dimensions()].iter().rev().map(Vec::len).collect()
    }

    /// A node's index as NumPy takes it.
    pub fn describe(&self, node: usize) -> String {
        let columns = self.nodes[0].len();
        match self.dimensions() {
            1 => format!("[{node}]"),
            _ => format!("[{}, {}]", node / columns, node % columns),
        }
    }

    fn check_shapes(&self, arrays: &Arrays) -> Result<(), Defect> {
        let (wanted, placed) = (self.shape(), arrays.contains_key("x"));
        let mut fields =
            arrays.iter().filter(|(name, _)| !["x", "y", "time", REMAPPED].contains(&&name[..]));
        let wrong = fields.find(|(_, array)| !array.shape.is_empty() && array.shape != wanted);
        let Some((name, array)) = wrong else { return Ok(()) };
        let remedy = match array.shape[..] {
            [nx, ny] if wanted == [ny, nx] => "arrays are indexed [y, x]; transpose it",
            [_, _] if placed && self.dimensions() == 1 => "with two axes the file needs `y` too",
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
            ranges: [0, 1].map(|axis| self.range(axis)),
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
    pub fn around(&self, point: [f64; 2]) -> [(usize, f64); 4] {
        let at = self.profile.coordinates(point);
        let [columns, rows] = [0, 1].map(|axis| self.between(axis, at[axis]));
        std::array::from_fn(|corner| {
            let ((i, across), (j, up)) = (columns[corner % 2], rows[corner / 2]);
            (j * self.nodes[0].len() + i, across * up)
        })
    }

    /// In order, the nodes around all points that have one of some x, or one of some y.
    pub fn along(&self, lines: &[Vec<f64>; 2]) -> Vec<Range<usize>> {
        let [columns, rows] = [0, 1].map(|axis| -> BTreeSet<_> {
            lines[axis].iter().flat_map(|&at| self.between(axis, at)).map(|node| node.0).collect()
        });
        let (width, mut runs) = (self.nodes[0].len(), Vec::<Range<usize>>::new());
        let mut add = |nodes: Range<usize>| match runs.last_mut() {
            Some(last) if last.end == nodes.start => last.end = nodes.end,
            _ => runs.push(nodes),
        };
        for (row, first) in (0..self.len()).step_by(width).enumerate() {
            if self.profile != Profile::Plane || rows.contains(&row) {
                add(first..first + width);
            } else {
                columns.iter().for_each(|column| add(first + column..first + column + 1));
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

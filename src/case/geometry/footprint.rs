//! The part of space in which a file has values.

/// How a file's axes lie on the grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Profile {
    /// As the grid's. A 2D file is the same at every z.
    Same,
    /// Its one axis, along one of the grid's.
    Along(usize),
    /// Its one axis is the distance from a centre.
    Around([f64; 3]),
    /// Its two axes are the distances along x from a centre, and from the line that runs that way through it.
    Revolved([f64; 3]),
}

impl Profile {
    /// A point in the file's coordinates.
    pub fn coordinates(self, point: [f64; 3]) -> [f64; 3] {
        match self {
            Profile::Same => point,
            Profile::Along(axis) => [point[axis], 0.0, 0.0],
            Profile::Around([x, y, z]) => {
                [(point[0] - x).hypot(point[1] - y).hypot(point[2] - z), 0.0, 0.0]
            }
            Profile::Revolved([x, y, z]) => [point[0] - x, (point[1] - y).hypot(point[2] - z), 0.0],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Footprint {
    pub profile: Profile,
    /// Along each of the file's axes; unbounded along one that has a single node.
    pub ranges: [[f64; 2]; 3],
    /// Whether it gives the ghost cells of fixed sides their state too.
    pub reaches_ghosts: bool,
}

impl Footprint {
    pub fn holds(&self, point: [f64; 3]) -> bool {
        let at = self.profile.coordinates(point);
        self.ranges.iter().zip(at).all(|(&[low, high], at)| (low..=high).contains(&at))
    }
}

//! The part of the plane in which a file has values.

/// How a file's axes lie on the grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Profile {
    /// Both, as the grid's.
    Plane,
    /// Its one axis, along one of the grid's.
    Along(usize),
    /// Its one axis is the distance from a centre.
    Around([f64; 2]),
}

impl Profile {
    /// A point in the file's coordinates.
    pub fn coordinates(self, point: [f64; 2]) -> [f64; 2] {
        match self {
            Profile::Plane => point,
            Profile::Along(axis) => [point[axis], 0.0],
            Profile::Around([x, y]) => [(point[0] - x).hypot(point[1] - y), 0.0],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Footprint {
    pub profile: Profile,
    /// Along each of the file's axes; unbounded along one that has a single node.
    pub ranges: [[f64; 2]; 2],
    /// Whether it gives the ghost cells of fixed sides their state too.
    pub reaches_ghosts: bool,
}

impl Footprint {
    pub fn holds(&self, point: [f64; 2]) -> bool {
        let at = self.profile.coordinates(point);
        self.ranges.iter().zip(at).all(|(&[low, high], at)| (low..=high).contains(&at))
    }
}

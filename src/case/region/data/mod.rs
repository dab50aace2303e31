//! A state that is given as arrays, laid on the grid.

mod excerpt;
mod files;
mod lattice;
mod states;

pub(crate) use excerpt::Excerpt;
pub(crate) use files::{FRACTION, File, Files, MASS, REMAPPED, REMAPPED_RINGS};
pub(crate) use states::VELOCITIES;

use crate::arrays::blocks;
use crate::case::geometry::{Footprint, Location, Profile};
use crate::case::syntax::mistake::{Checked, Mistake, Place};
use crate::model::fluid::{Equilibrium, MAX_FLUIDS};
use crate::physics::pair::Vector;
use crate::physics::state::conserved::Point;
use crate::solver::Problem;
use crate::solver::grid::{AXIS_NAMES, Grid};
use crate::text::{number, printable, seconds};
use excerpt::Node;
use files::Picked;
use lattice::{Defect, Lattice};
use rayon::prelude::*;
use smallvec::SmallVec;
use states::{PHASE_TEMPERATURES, PHASES_NEED, States, mean};
use std::sync::{Arc, OnceLock};

/// A region's `from`, with its file read.
pub(crate) struct FileReference {
    pub file: Arc<File>,
    /// Of the file's name.
    pub place: Place,
    /// How it lies on the grid, if that has more axes.
    pub laid: Profile,
}

pub(crate) struct Data {
    pub file: Arc<File>,
    pub place: Place,
    pub lattice: Lattice,
    /// How the file or the run lies on the grid, if that has more axes.
    laid: Profile,
    /// Of the case's fluids.
    names: Vec<String>,
    trace: f64,
    /// A small charge would slip through a lattice of samples.
    pub most_energetic: Option<Equilibrium>,
    /// The nodes that this process paints from. Others are looked up in the file, one by one.
    pub held: OnceLock<Excerpt>,
}

impl PartialEq for Data {
    fn eq(&self, other: &Data) -> bool {
        self.file == other.file && self.lattice == other.lattice
    }
}

impl std::fmt::Debug for Data {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.file.fmt(f)
    }
}

fn refusal(place: &Place, (cause, remedy): Defect) -> Mistake {
    place.mistake(format!("this state cannot be used: {cause}"), remedy)
}

impl Data {
    pub fn new(
        FileReference { file, place, laid }: FileReference,
        (problem, names): (&Problem, &[String]),
        trace: f64,
        warnings: &mut Vec<Mistake>,
    ) -> Checked<Data> {
        let lattice = Lattice::new(&file.arrays, &problem.grid, laid)
            .map_err(|defect| refusal(&place, defect))?;
        let (names, held) = (names.to_vec(), OnceLock::new());
        let mut data =
            Data { file, place, lattice, laid, names, trace, most_energetic: None, held };
        if !data.file.is_header {
            warnings.extend(data.check(problem)?);
        }
        Ok(data)
    }

    /// Goes through all nodes, and returns a warning if some array contradicts the others.
    fn check(&mut self, problem: &Problem) -> Checked<Option<Mistake>> {
        let (mut contradiction, mut most, is_remapped) =
            (None, None, self.file.remapped().is_some());
        for block in blocks(0..self.lattice.len()) {
            let picked = self.pick(&block)?;
            let given = States::checked(&picked, (&self.lattice, &block), problem, &self.names)
                .map_err(|defect| refusal(&self.place, defect))?;
            let nodes = || (0..block.len()).into_par_iter().with_min_len(4096);
            contradiction = contradiction.or_else(|| {
                nodes().find_map_first(|node| Some((block[node], given.contradiction(node)?)))
            });
            let states = nodes().map(|node| self.node(&given, node).state);
            let weighed = states
                .map(|state| (Point::from_equilibrium(&problem.fluids, &state).energy, state));
            most = most.into_par_iter().chain(weighed).max_by(|a, b| a.0.total_cmp(&b.0));
        }
        self.most_energetic = most.map(|found| found.1);
        Ok(contradiction.map(|(node, (array, values))| {
            let ([given, found], at) =
                (values.map(|value| number(value, 4)), self.lattice.describe(node));
            if is_remapped {
                return self.place.mistake(
                    format!("that run had other fluids or another model: its `{array}` of {given} would be {found} here"),
                    "each fluid keeps its mass, but not its temperature; give this case that run's [fluid] and [scheme]",
                );
            }
            self.place.mistake(
                format!("the array `{array}` is not used, and disagrees with the others: at {at} it is {given}, but they give {found}"),
                if PHASE_TEMPERATURES.contains(&array) { PHASES_NEED } else { "pressure and temperature count first; keep only the two that you mean, and check that the fluids and the model are the file's" },
            )
        }))
    }

    fn pick(&self, nodes: &[usize]) -> Checked<Picked<'_>> {
        self.file.pick(nodes).map_err(|cause| {
            self.place.mistake(printable(&format!("cannot read this file: {cause}")), "try again")
        })
    }

    fn node(&self, given: &States, node: usize) -> Node {
        if self.file.remapped().is_some() {
            let (state, masses) = given.exactly_at(node, self.trace);
            return Node { state, is_solid: false, masses: Some(Box::new(masses)) };
        }
        let mut state = given.at(node);
        state.add_traces(self.names.len(), self.trace);
        Node { state, is_solid: given.is_solid(node), masses: None }
    }

    fn read(&self, problem: &Problem, wanted: impl Iterator<Item = usize>) -> Checked<Vec<Node>> {
        let mut nodes = Vec::new();
        for block in blocks(wanted) {
            let picked = self.pick(&block)?;
            let given = States::new(&picked, problem, &self.names);
            let all = (0..block.len()).into_par_iter().with_min_len(4096);
            nodes.par_extend(all.map(|node| self.node(&given, node)));
        }
        Ok(nodes)
    }

    /// What it takes to paint all points that have one of some coordinates along any axis.
    pub fn excerpt(&self, problem: &Problem, lines: &[Vec<f64>; 3]) -> Checked<Excerpt> {
        let runs = self.lattice.along(lines);
        let nodes = self.read(problem, runs.iter().cloned().flatten())?;
        Ok(Excerpt::new(runs, nodes))
    }

    /// Where the file has values.
    pub fn footprint(&self) -> Footprint {
        let Some(ends) = self.file.remapped() else { return self.lattice.footprint() };
        Footprint {
            profile: if ends.len() == self.lattice.dimensions.max(2) {
                Profile::Same
            } else {
                self.laid
            },
            ranges: std::array::from_fn(|axis| {
                ends.get(axis).copied().unwrap_or([f64::MIN, f64::MAX])
            }),
            reaches_ghosts: false,
        }
    }

    /// The partial densities of a run's state in the cell at a point, if it is one.
    pub fn masses(&self, problem: &Problem, point: [f64; 3]) -> Option<[f64; MAX_FLUIDS]> {
        self.file.remapped()?;
        let (node, _) = self.lattice.around(point).find(|corner| corner.1 == 1.0)?;
        match self.held.get().and_then(|held| held.get(node)) {
            Some(node) => node.masses.as_deref().copied(),
            None => self.read(problem, [node].into_iter()).ok()?[0].masses.as_deref().copied(),
        }
    }

    pub fn state(
        &self,
        problem: &Problem,
        Location { grid, point, .. }: Location,
    ) -> Checked<Equilibrium> {
        let around = self.lattice.around(point);
        let fetched;
        let held = around.clone().map(|(node, _)| self.held.get()?.get(node));
        let nodes: SmallVec<[_; 8]> = match held.collect() {
            Some(nodes) => nodes,
            None => {
                fetched = self.read(problem, around.clone().map(|corner| corner.0))?;
                fetched.iter().collect()
            }
        };
        let weighted = || nodes.iter().zip(around.clone().map(|corner| corner.1));
        // What a body holds means nothing, unless there is nothing else.
        let has_fluid = weighted().any(|(node, share)| share > 0.0 && !node.is_solid);
        let parts: SmallVec<[_; 8]> = weighted()
            .map(|(node, share)| {
                (&node.state, if has_fluid && node.is_solid { 0.0 } else { share })
            })
            .collect();
        let state = mean(&problem.fluids, problem.scheme.two_temperatures(), &parts);
        let mut state = problem.without_stretched_gas(state, &parts);

        let ([u, v, w], at) = (state.velocity, self.lattice.profile.coordinates(point));
        // Away from a centre, at the distance along one of the file's axes.
        let outwards = |speed: f64, own: usize, centre: [f64; 3]| {
            let outward = speed * self.lattice.towards_centre(own, at[own]);
            [0, 1, 2].map(|axis| {
                if at[own] == 0.0 { 0.0 } else { outward * (point[axis] - centre[axis]) / at[own] }
            })
        };
        state.velocity = match self.lattice.profile {
            Profile::Around(centre) => outwards(u, 0, centre),
            Profile::Revolved(centre) => {
                let [radial, swirl] = [v, w].map(|speed| outwards(speed, 1, centre));
                [u, radial[1] - swirl[2], radial[2] + swirl[1]]
            }
            Profile::Along(axis) => Vector(state.velocity).turned(axis).0,
            Profile::Same => state.velocity,
        };
        state.velocity[grid.dimensions..].fill(0.0);
        let own_axis = match self.lattice.profile {
            Profile::Same => grid.radial(),
            Profile::Along(axis) => (grid.radial() == Some(axis)).then_some(0),
            Profile::Around(_) | Profile::Revolved(_) => None,
        };
        if let (Some(own), Some(radial)) = (own_axis, grid.radial()) {
            state.velocity[radial] *= self.lattice.towards_centre(own, at[own]);
        }
        Ok(state)
    }

    /// For `shockdrop check`.
    pub fn describe(&self, grid: &Grid) -> String {
        let point = |centre: [f64; 3]| centre.map(|at| number(at, 6))[..grid.dimensions].join(", ");
        let lie = match self.lattice.profile {
            Profile::Same => String::new(),
            Profile::Along(axis) => format!(" along {}", AXIS_NAMES[axis]),
            Profile::Around(centre) => format!(" along the radius from ({})", point(centre)),
            Profile::Revolved(centre) => {
                format!(" around the axis along x through ({})", point(centre))
            }
        };
        let counts: Vec<_> = self.lattice.shape().iter().rev().map(usize::to_string).collect();
        let time = self.file.time().map(|time| format!(", of t = {}", seconds(time)));
        if self.file.remapped().is_some() {
            return format!("a run's checkpoint{}", time.unwrap_or_default());
        }
        format!("a file with {} points{lie}{}", counts.join("×"), time.unwrap_or_default())
    }
}

//! Reads a region's `from`: a state that is given as arrays.

mod files;
mod lattice;
mod states;

pub(crate) use files::{File, Files};

use super::keys;
use super::reader::expression::Scope;
use super::reader::mistake::{Checked, Mistake, Place};
use super::reader::node::Table;
use super::site::Site;
use crate::model::fluid::Equilibrium;
use crate::physics::state::conserved::Point;
use crate::solver::Problem;
use crate::solver::grid::Grid;
use crate::text::{number, seconds};
use lattice::{Lattice, Profile};
use rayon::prelude::*;
use states::{States, mean};
use std::sync::Arc;

/// A region's `from`, with its file read.
pub(super) struct Origin {
    pub file: Arc<File>,
    /// Of the file's name.
    pub place: Place,
    /// How a file with one axis lies on the grid.
    line: Profile,
}

impl Origin {
    pub fn read(
        (index, region): (usize, &Table),
        grid: &Grid,
        scope: &Scope,
        files: &mut Files,
        doubts: &mut Vec<Mistake>,
    ) -> Checked<Option<Origin>> {
        let Some(node) = region.get("from") else { return Ok(None) };
        let state = ["fluid", "pressure", "temperature", "density", "velocity", "shock", "wave"];
        if let Some(key) = state.iter().find_map(|key| region.get(key)) {
            return Err(key.mistake(
                format!(
                    "this region takes its state from a file, so it cannot have `{}`",
                    key.name
                ),
                "remove it, or give it a region of its own",
            ));
        }
        let table = node.is_table().then(|| node.table(keys::FROM)).transpose()?;
        let get = |key: &str| table.as_ref().and_then(|table| table.get(key));
        let named = table.as_ref().map_or(Ok(node), |table| table.need("file"))?;
        let (name, place) = (named.text()?, named.place());
        let file = files.get(name, index, &place, doubts)?;

        let is_line = file.arrays.contains_key("x") && !file.arrays.contains_key("y");
        if let Some(key) =
            get("profile").or(get("center")).filter(|_| !is_line || grid.dimensions == 1)
        {
            return Err(key.mistake(
                format!("`{}` lays a 1D file on a 2D grid", key.name),
                "remove it; or give the file `x` but no `y`, and the grid both",
            ));
        }
        let mut center = [0.0; 2];
        if let Some(given) = get("center") {
            for (axis, node) in given.vector(2, scope)?.iter().enumerate() {
                center[axis] = node.number(scope)?;
            }
        }
        let profile = get("profile").map(|node| node.word(keys::PROFILES)).transpose()?;
        let line = match (profile, get("center")) {
            (Some("x" | "y"), Some(node)) => {
                return Err(
                    node.mistake("only a radial profile has a centre", "remove one of them")
                );
            }
            (Some("y"), _) => Profile::Along(1),
            (Some("radial"), _) | (None, Some(_)) => Profile::Around(center),
            (None, _) if grid.is_axisymmetric() => Profile::Around(center),
            _ => Profile::Along(0),
        };
        Ok(Some(Origin { file, place, line }))
    }
}

/// A file's states, laid on the grid.
pub(super) struct Data {
    pub file: Arc<File>,
    pub place: Place,
    lattice: Lattice,
    /// At the nodes, with their traces.
    states: Vec<Equilibrium>,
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

impl Data {
    pub fn new(
        Origin { file, place, line }: Origin,
        (problem, names): (&Problem, &[String]),
        trace: f64,
        doubts: &mut Vec<Mistake>,
    ) -> Checked<Data> {
        let refuse =
            |(cause, remedy)| place.mistake(format!("this state cannot be used: {cause}"), remedy);
        let lattice = Lattice::new(&file.arrays, &problem.grid, line).map_err(refuse)?;
        let given = States::new(&file, &lattice, (problem, names)).map_err(refuse)?;
        let nodes = || (0..lattice.len()).into_par_iter().with_min_len(4096);
        let contradiction = nodes().find_map_first(|node| Some((node, given.contradiction(node)?)));
        if let Some((node, (array, values))) = contradiction {
            let ([given, found], at) =
                (values.map(|value| number(value, 4)), lattice.describe(node));
            doubts.push(place.mistake(
                format!("the array `{array}` is not used, and disagrees with the others: at {at} it is {given}, but they give {found}"),
                "pressure and temperature count first; keep only the two that you mean, and check that the fluids and the model are the file's",
            ));
        }
        let state = |node: usize| {
            let mut state = given.at(node);
            state.add_traces(names.len(), trace);
            state
        };
        let states = nodes().map(state).collect();
        Ok(Data { file, place, lattice, states })
    }

    /// Whether the file has a value there.
    pub fn covers(&self, site: Site) -> bool {
        self.lattice.holds(site.point)
    }

    pub fn state(&self, problem: &Problem, Site { grid, point, .. }: Site) -> Equilibrium {
        let (around, solid) = (self.lattice.around(point), self.file.arrays.get("solid"));
        let is_solid = |node: usize| solid.and_then(|solid| solid.values.get(node)) > Some(&0.5);
        // What a body holds means nothing, unless there is nothing else.
        let has_fluid = around.iter().any(|&(node, share)| share > 0.0 && !is_solid(node));
        let parts = around.map(|(node, share)| {
            (&self.states[node], if has_fluid && is_solid(node) { 0.0 } else { share })
        });
        let mut state = mean(&problem.fluids, problem.scheme.two_temperatures(), &parts);

        let ([u, v], at) = (state.velocity, self.lattice.coordinates(point));
        state.velocity = match self.lattice.profile {
            Profile::Around(_) if at[0] == 0.0 => [0.0; 2],
            Profile::Around(centre) => {
                let outward = u * self.lattice.towards_centre(0, at[0]);
                [0, 1].map(|axis| outward * (point[axis] - centre[axis]) / at[0])
            }
            Profile::Along(1) => [v, u],
            _ if grid.dimensions == 1 => [u, 0.0],
            _ => [u, v],
        };
        let own_axis = match self.lattice.profile {
            Profile::Plane => grid.radial(),
            Profile::Along(axis) => (grid.radial() == Some(axis)).then_some(0),
            Profile::Around(_) => None,
        };
        if let (Some(own), Some(radial)) = (own_axis, grid.radial()) {
            state.velocity[radial] *= self.lattice.towards_centre(own, at[own]);
        }
        state
    }

    /// A small charge would slip through a lattice of samples.
    pub fn most_energetic(&self, problem: &Problem) -> Option<Equilibrium> {
        let energy = |state: &Equilibrium| Point::from_equilibrium(&problem.fluids, state).energy;
        let states = self.states.par_iter().with_min_len(4096).map(|state| (energy(state), state));
        states.max_by(|a, b| a.0.total_cmp(&b.0)).map(|found| *found.1)
    }

    pub fn time(&self) -> Option<f64> {
        self.file.arrays.get("time")?.values.first().copied()
    }

    /// About a first region, which must cover everything, and about sides that follow the time.
    pub fn doubts(&self, problem: &Problem, is_first: bool, start: f64) -> Vec<Mistake> {
        let (grid, mut doubts) = (problem.grid.visible(), Vec::new());
        let [nx, ny] = grid.shape().map(|cells| cells as isize - 1);
        let corners = [[0, 0], [nx, 0], [0, ny], [nx, ny]].map(|corner| grid.centre(corner));
        if let Some(&point) = corners.iter().find(|&&point| is_first && !self.lattice.holds(point))
        {
            doubts.push(self.place.mistake(
                format!("the file does not reach {}, so its nearest values are repeated there", grid.describe(point)),
                "check the units of its coordinates; to choose the state around it, put another region before this one",
            ));
        }
        if let Some(time) = self.time().filter(|&time| problem.is_driven && time != start) {
            doubts.push(self.place.mistake(
                format!(
                    "the file is of t = {}, but the fixed sides follow the time from {}",
                    seconds(time),
                    seconds(start)
                ),
                format!("to go on from the file's time, set start = {time:e} in [time]"),
            ));
        }
        doubts
    }

    /// For `shockdrop check`.
    pub fn describe(&self) -> String {
        let lie = match self.lattice.profile {
            Profile::Plane => String::new(),
            Profile::Along(axis) => format!(" along {}", ["x", "y"][axis]),
            Profile::Around(centre) => {
                let [x, y] = centre.map(|at| number(at, 6));
                format!(" along the radius from ({x}, {y})")
            }
        };
        let counts: Vec<_> = self.lattice.shape().iter().rev().map(usize::to_string).collect();
        let time = self.time().map(|time| format!(", of t = {}", seconds(time)));
        format!("a file with {} points{lie}{}", counts.join("×"), time.unwrap_or_default())
    }
}

//! Each rank's part of an output. The first rank takes the parts one after the other.

use super::member::{Layer, Member};
use crate::case::plan::Image;
use crate::error::Result;
use crate::field::Field;
use crate::output::checkpoint::Stored;
use crate::output::picture::{self, Painted};
use crate::snapshot::{Sink, of_cells};
use crate::solver::gradient::vorticity_field;
use crate::solver::state::State;
use crate::solver::{Precision, Problem};
use std::io;

/// The most values in one message.
const MESSAGE: usize = 1 << 16;

/// The halves of each of a case's images.
pub(crate) type Pictures = Vec<(Painted, Option<Painted>)>;

impl Member {
    /// Fetches the own rows, unless they are at hand.
    pub fn hold(&mut self) -> Result<&State> {
        let state = self.held.take().map_or_else(|| self.solver.state(), Ok)?;
        Ok(self.held.insert(state))
    }

    fn held(&self) -> (&State, &Problem) {
        (self.held.as_ref().expect("a state is held before it is written"), self.case.problem())
    }

    pub fn is_sound(&self) -> bool {
        let (state, problem) = self.held();
        !self.seat.peers().share(&state.is_admissible(problem)).contains(&false)
    }

    fn pour_own(&self, layer: Layer, sink: Sink) -> io::Result<()> {
        let (state, problem) = self.held();
        match layer {
            Layer::Field(field) => {
                of_cells(state, problem, field).chunks(MESSAGE).try_for_each(sink)
            }
            Layer::Stored { carry } => state.pour_stored(carry, sink),
        }
    }

    /// Sends the own part to the first rank, and then an empty message.
    pub fn send(&self, layer: Layer) {
        let mut send = |values: &[f64]| {
            self.seat.world.send(0, &Precision::F64.to_bytes(values));
            Ok(())
        };
        // This sink cannot fail.
        let _ = self.pour_own(layer, &mut send).and(send(&[]));
    }

    /// On the first rank: all parts. They are taken even after the sink has failed, so that no rank waits.
    pub fn pour(&self, layer: Layer, sink: Sink) -> io::Result<()> {
        let mut outcome = self.pour_own(layer, sink);
        for rank in 1..self.seat.world.count() {
            let messages = std::iter::repeat_with(|| self.seat.world.receive(rank));
            for bytes in messages.take_while(|bytes| !bytes.is_empty()) {
                outcome = outcome.and_then(|()| sink(&Precision::F64.read_bytes(&bytes)));
            }
        }
        outcome
    }

    /// Paints the own rows of every image. The first rank gets them whole.
    pub fn paint(&mut self) -> Result<Pictures> {
        let case = self.case.clone();
        let (content, width) = (&case.plan().content, case.grid().shape()[0]);
        let schlieren = match content.draws_schlieren() {
            true => self.solver.schlieren()?()?,
            false => Vec::new(),
        };
        let (peers, rank) = (self.seat.peers(), self.seat.world.rank());
        let lowest = peers.share(&(schlieren.len() / width))[..rank].iter().sum();
        if content.draws_from_the_state() {
            self.hold()?;
        }
        let half = |image: &Image, half: &Image| {
            let (halves, peers) = ([image, half], self.seat.peers());
            self.gathered(if half.field == Field::Schlieren {
                picture::paint(&case, halves, (lowest, &schlieren), peers)
            } else {
                let (lowest, values) = self.values(half.field);
                picture::paint(&case, halves, (lowest, &values), peers)
            })
        };
        let halves = |image: &Image| {
            (half(image, image), image.below.as_ref().map(|below| half(image, below)))
        };
        Ok(content.images.iter().map(halves).collect())
    }

    fn gathered(&self, mut own: Painted) -> Painted {
        let world = &self.seat.world;
        if world.rank() > 0 {
            world.send(0, &own.pixels);
            return own;
        }
        let above = (1..world.count()).rev().flat_map(|rank| world.receive(rank));
        own.pixels = above.chain(own.pixels).collect();
        own
    }

    /// The first of the own visible rows, and a field on them.
    fn values(&self, field: Field) -> (usize, Vec<f64>) {
        let (state, problem) = self.held();
        let (rows, width) = (problem.grid.shown_rows(&state.rows), self.case.grid().shape()[0]);
        if field != Field::Vorticity {
            return (rows.start, of_cells(state, problem, field));
        }
        // ∂u/∂y reaches into the neighbours' outermost rows.
        let velocity = [0, 1].map(|axis| of_cells(state, problem, Field::Velocity(axis)));
        let outermost = rows.clone().take(1).chain(rows.clone().last());
        let own: Vec<_> = outermost
            .map(|row| (row, velocity[0][(row - rows.start) * width..][..width].to_vec()))
            .collect();
        let edges: std::collections::BTreeMap<_, _> =
            self.seat.peers().share(&own).into_iter().flatten().collect();
        let at = |cell: usize, axis: usize| match rows.contains(&(cell / width)) {
            true => velocity[axis][cell - rows.start * width],
            false => edges[&(cell / width)][cell % width],
        };
        (rows.start, vorticity_field(problem, rows.clone(), at))
    }
}

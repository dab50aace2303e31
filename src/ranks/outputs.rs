//! Each rank's part of an output. Rank 0 takes the parts one after the other.

use super::rank::{Array, Rank};
use crate::case::plan::Image;
use crate::contour::SURFACE;
use crate::error::Result;
use crate::field::Field;
use crate::output::picture::{self, Painted, Shown};
use crate::panic;
use crate::simulation::stored::Stored;
use crate::snapshot::{Sink, Source, of_cells, visible_cells};
use crate::solver::state::State;
use crate::solver::{Precision, Problem};
use crate::views::{self, Lookup, Seen, collected};
use std::io;

/// The most values in one message.
const MESSAGE: usize = 1 << 16;

/// The halves of each of a case's images, and the bytes for their outlines.
type Pictures = (Vec<Vec<Painted>>, Vec<u8>);

impl Rank {
    /// Fetches the own rows, unless they are at hand.
    pub fn fetch_state(&mut self) -> Result<&State> {
        let state = self.fetched.take().map_or_else(|| self.solver.state(), Ok)?;
        Ok(self.fetched.insert(state))
    }

    fn fetched(&self) -> (&State, &Problem) {
        (
            self.fetched.as_ref().expect("a state is fetched before it is written"),
            self.case.problem(),
        )
    }

    pub fn is_admissible(&self) -> bool {
        let (state, problem) = self.fetched();
        !self.placement.peers().share(&state.is_admissible(problem)).contains(&false)
    }

    fn stream_own(&self, array: Array, sink: Sink) -> io::Result<()> {
        let (state, _) = self.fetched();
        match array {
            Array::Field(field) => state.stream_field(&self.case, field, &mut |values| {
                values.chunks(MESSAGE).try_for_each(&mut *sink)
            }),
            Array::Stored { compensation } => state.stream(compensation, sink),
        }
    }

    /// Sends the own part to rank 0, and then an empty message.
    pub fn send(&self, array: Array) {
        let mut send = |values: &[f64]| {
            self.placement.world.send(0, &Precision::F64.to_bytes(values));
            Ok(())
        };
        // This sink cannot fail.
        let _ = self.stream_own(array, &mut send).and(send(&[]));
    }

    /// On rank 0: all parts. They are taken even after the sink has failed, so that no rank waits.
    pub fn receive(&self, array: Array, sink: Sink) -> io::Result<()> {
        let sink = &mut |values: &[f64]| panic::catch(|| sink(values)).map_err(io::Error::other)?;
        let mut outcome = self.stream_own(array, sink);
        for rank in 1..self.placement.world.count() {
            let messages = std::iter::repeat_with(|| self.placement.world.receive(rank));
            for bytes in messages.take_while(|bytes| !bytes.is_empty()) {
                outcome = outcome.and_then(|()| sink(&Precision::F64.read_bytes(&bytes)));
            }
        }
        outcome
    }

    /// Paints the own rows of every image of a 2D grid. Rank 0 gets them whole.
    pub fn paint(&mut self) -> Result<Pictures> {
        let case = self.case.clone();
        let (content, width) = (&case.plan().content, case.grid().shape()[0]);
        let schlieren = match content.draws_schlieren() {
            true => self.solver.schlieren()?()?,
            false => Vec::new(),
        };
        let (peers, rank) = (self.placement.peers(), self.placement.world.rank());
        let lowest = peers.share(&(schlieren.len() / width))[..rank].iter().sum();
        if content.draws_from_the_state() {
            self.fetch_state()?;
        }
        let half = |image: &Image, half: &Image| {
            let (halves, peers) = ([image, half], self.placement.peers());
            let mut own = if half.field == Field::Schlieren {
                picture::paint(&case, halves, (lowest, &schlieren), peers)
            } else {
                let (lowest, values) = self.values(half.field);
                picture::paint(&case, halves, (lowest, &values), peers)
            };
            // Pixels run from the top down.
            for pixels in [&mut own.pixels, &mut own.negated] {
                *pixels =
                    self.gathered(std::mem::take(pixels)).into_iter().rev().flatten().collect();
            }
            own
        };
        let halves = |image: &Image| image.halves().map(|one| half(image, one)).collect();
        let pictures = content.images.iter().map(halves).collect();
        let liquid =
            content.draws_an_outline().then(|| picture::liquid_bytes(&self.values(SURFACE).1));
        Ok((pictures, liquid.map_or(Vec::new(), |own| self.gathered(own).concat())))
    }

    /// On rank 0, the bytes of each rank.
    fn gathered(&self, own: Vec<u8>) -> Vec<Vec<u8>> {
        let world = &self.placement.world;
        if world.rank() > 0 {
            world.send(0, &own);
            return Vec::new();
        }
        [own].into_iter().chain((1..world.count()).map(|rank| world.receive(rank))).collect()
    }

    /// What each of the case's images shows of a 3D grid. Only rank 0 gets the values.
    pub fn views(&mut self) -> Result<Vec<Shown>> {
        self.fetch_state()?;
        let (state, problem) = self.fetched();
        let seen = |wanted @ (view, field, _)| {
            let own =
                Seen::of(problem, wanted, problem.grid.visible_rows(&state.rows), &|field| {
                    Ok(self.lookup(field))
                })?;
            let parts = self.gathered(own.to_bytes());
            let all = parts
                .iter()
                .map(|bytes| Seen::from_bytes(bytes))
                .reduce(|all, next| all.and(next, field));
            Ok(all.map_or(Vec::new(), |all| all.values(view)))
        };
        self.case
            .plan()
            .content
            .images
            .iter()
            .map(|image| Shown::of(&self.case, image, seen))
            .collect()
    }

    /// A field that needs no neighbours, on the own visible rows and on the two that adjoin them.
    fn lookup(&self, field: Field) -> Lookup<'_> {
        let (state, problem) = self.fetched();
        let (grid, world) = (self.case.grid(), &self.placement.world);
        let (rows, width) = (problem.grid.visible_rows(&state.rows), grid.row_cells());
        let own = of_cells(state, problem, field);
        if rows.is_empty() {
            return own;
        }
        let (axis, ends) = (&grid.axes[grid.row_axis()], [rows.start, rows.end - 1]);
        let beyond = [0, 1].map(|end| axis.neighbours(ends[end])[end]);
        let neighbours = [(0, world.count() - 1), (1, 1)].map(|(end, onwards)| {
            (!rows.contains(&beyond[end])).then_some((world.rank() + onwards) % world.count())
        });
        let outgoing = ends
            .map(|row| Precision::F64.to_bytes(&collected(row * width..(row + 1) * width, &own)));
        let mut halos = outgoing.clone();
        world.exchange(neighbours, &outgoing, &mut halos, &mut || ());
        let halos = halos.map(|bytes| Precision::F64.read_bytes(&bytes));
        Box::new(move |cell| match cell / width {
            row if rows.contains(&row) => own(cell),
            row => halos[usize::from(row != beyond[0])][cell % width],
        })
    }

    /// The first of the own visible rows of a 2D grid, and a field on them.
    fn values(&self, field: Field) -> (usize, Vec<f64>) {
        let (state, problem) = self.fetched();
        let lookup = match field {
            Field::Vorticity => views::lookup(problem, field, &|field| Ok(self.lookup(field)))
                .expect("these fields are at hand"),
            _ => of_cells(state, problem, field),
        };
        (
            problem.grid.visible_rows(&state.rows).start,
            collected(visible_cells(state, problem), &lookup),
        )
    }
}

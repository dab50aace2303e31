//! For tests: a back end that panics in a chosen call.

use crate::error::Result;
use crate::physics::state::conserved::Point;
use crate::solver::boundary::Surroundings;
use crate::solver::state::{Speeds, State};
use crate::solver::subdomain::{Fault, SubdomainSolver};
use crate::solver::totals::{PartialIntegrals, Totals};
use crate::solver::{Batch, Outcome, PendingField, Proposal, Solver, Stepper};
use std::cell::Cell;

pub(crate) const MESSAGE: &str = "a planned panic";

thread_local! {
    /// The call that panics, and how many times it passes before.
    static PLAN: Cell<Option<(&'static str, usize)>> = const { Cell::new(None) };
}

/// Applies to the back ends that this thread makes and calls from here on.
pub(crate) fn plan(panic: Option<(&'static str, usize)>) {
    PLAN.set(panic);
}

fn is_due(call: &str) -> bool {
    let Some((planned, passes)) = PLAN.get().filter(|plan| plan.0 == call) else { return false };
    PLAN.set(passes.checked_sub(1).map(|left| (planned, left)));
    passes == 0
}

/// The panic is on one of rayon's threads, as a kernel's would be.
fn enter(call: &str) {
    if is_due(call) {
        rayon::scope(|scope| scope.spawn(|_| panic!("{MESSAGE} in {call}")));
    }
}

struct Faulty(Box<dyn SubdomainSolver>);

pub(super) fn wrap(back_end: Box<dyn SubdomainSolver>) -> Box<dyn SubdomainSolver> {
    if PLAN.get().is_none() {
        return back_end;
    }
    enter("new");
    Box::new(Faulty(back_end))
}

impl Stepper for Faulty {
    fn proposal(&self) -> Proposal {
        self.0.proposal()
    }

    fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        enter("step");
        self.0.advance(batch, outcome).inspect(|()| enter("the end of a step"))
    }

    fn diagnose(&mut self, dt: f64) -> Result<(usize, Point)> {
        self.0.diagnose(dt)
    }

    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>> {
        self.0.points(cells)
    }

    fn totals(&mut self) -> Result<Totals> {
        enter("totals");
        self.0.totals()
    }

    fn bytes(&self) -> u64 {
        self.0.bytes()
    }
}

impl Solver for Faulty {
    fn load(&mut self, state: &State, surroundings: &Surroundings, time: f64) -> Result<()> {
        enter("load");
        self.0.load(state, surroundings, time)
    }

    fn state(&mut self) -> Result<State> {
        enter("state");
        self.0.state()
    }

    fn schlieren(&mut self) -> Result<PendingField> {
        if is_due("picture") {
            return Ok(Box::new(|| panic!("{MESSAGE} in picture")));
        }
        self.0.schlieren()
    }

    fn holds_state_at(&self, time: f64) -> bool {
        self.0.holds_state_at(time)
    }
}

impl SubdomainSolver for Faulty {
    fn halo_bytes(&self) -> usize {
        self.0.halo_bytes()
    }

    fn halos_to_send(&mut self, halos_to_send: &mut [Vec<u8>; 2]) -> Result<()> {
        self.0.halos_to_send(halos_to_send)
    }

    fn set_halos(&mut self, halos: &[Vec<u8>; 2]) -> Result<()> {
        self.0.set_halos(halos)
    }

    fn begin(&mut self, batch: Batch) -> Result<()> {
        enter("exchange");
        self.0.begin(batch)
    }

    fn undo(&mut self) {
        self.0.undo();
    }

    fn speeds(&self) -> Speeds {
        enter("speeds");
        self.0.speeds()
    }

    fn adopt(&mut self, speeds: Speeds) -> Result<()> {
        self.0.adopt(speeds)
    }

    fn fault(&mut self, dt: f64) -> Result<Option<Fault>> {
        self.0.fault(dt)
    }

    fn partial_integrals(&mut self) -> Result<PartialIntegrals> {
        enter("totals");
        self.0.partial_integrals()
    }

    fn work(&mut self) -> Result<Vec<usize>> {
        self.0.work()
    }
}

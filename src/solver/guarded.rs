//! A back end whose panics are errors.

use super::boundary::Surroundings;
use super::layer::{Layer, PendingLayers};
use super::state::{Speeds, State};
use super::subdomain::{Fault, SubdomainSolver};
use super::totals::{PartialIntegrals, Totals};
use super::{Batch, Outcome, PendingField, Proposal, Sharing, Solver, Stepper};
use crate::error::{Error, Result};
use crate::panic;
use crate::physics::state::conserved::Point;

/// After a panic it takes no more steps. Its state can still be read, for a checkpoint, if it is
/// certain to be that of the last whole step.
pub(crate) struct Guarded<S: ?Sized> {
    inner: Box<S>,
    /// The first panic. Later ones may only follow from it, like that of a poisoned mutex.
    panic: Option<Error>,
    state_is_valid: bool,
}

impl<S: Solver + ?Sized> Guarded<S> {
    pub fn new(inner: Box<S>) -> Guarded<S> {
        Guarded { inner, panic: None, state_is_valid: true }
    }

    /// For a call that leaves the state as it is.
    fn read<T>(&mut self, call: impl FnOnce(&mut S) -> Result<T>) -> Result<T> {
        if let Some(error) = self.panic.as_ref().filter(|_| !self.state_is_valid) {
            return Err(error.clone());
        }
        panic::catch(|| call(&mut self.inner))
            .unwrap_or_else(|error| Err(self.panic.get_or_insert(error).clone()))
    }

    /// For a call that changes the state, which is that at the time `from` if it takes steps.
    fn write<T>(&mut self, from: Option<f64>, call: impl FnOnce(&mut S) -> Result<T>) -> Result<T> {
        if let Some(error) = &self.panic {
            return Err(error.clone());
        }
        let result = self.read(call);
        if self.panic.is_some() {
            self.state_is_valid = from.is_some_and(|time| self.inner.holds_state_at(time));
        }
        result
    }
}

impl<S: Solver + ?Sized> Stepper for Guarded<S> {
    fn proposal(&self) -> Proposal {
        self.inner.proposal()
    }

    fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        self.write(Some(batch.time), |inner| inner.advance(batch, outcome))
    }

    fn diagnose(&mut self, dt: f64) -> Result<(usize, Point)> {
        self.read(|inner| inner.diagnose(dt))
    }

    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>> {
        self.read(|inner| inner.points(cells))
    }

    fn totals(&mut self) -> Result<Totals> {
        self.read(S::totals)
    }

    fn bytes(&self) -> u64 {
        self.inner.bytes()
    }

    fn sharing(&self) -> Sharing {
        self.inner.sharing()
    }
}

impl<S: Solver + ?Sized> Solver for Guarded<S> {
    fn load(&mut self, state: &State, surroundings: &Surroundings, time: f64) -> Result<()> {
        self.write(None, |inner| inner.load(state, surroundings, time))
    }

    fn state(&mut self) -> Result<State> {
        self.read(S::state)
    }

    fn schlieren(&mut self) -> Result<PendingField> {
        let pending = self.read(S::schlieren)?;
        Ok(Box::new(|| panic::catch(pending)?))
    }

    fn prepare_layers(&mut self, layers: &[Layer], most: usize) -> Result<usize> {
        self.read(|inner| inner.prepare_layers(layers, most))
    }

    fn paint(&mut self) -> Result<PendingLayers> {
        self.read(S::paint)
    }

    fn profile(&mut self) -> Result<Vec<(&'static str, f64)>> {
        self.write(None, S::profile)
    }
}

impl SubdomainSolver for Guarded<dyn SubdomainSolver> {
    fn halo_bytes(&self) -> usize {
        self.inner.halo_bytes()
    }

    fn halos_to_send(&mut self, halos_to_send: &mut [Vec<u8>; 2]) -> Result<()> {
        self.read(|inner| inner.halos_to_send(halos_to_send))
    }

    fn set_halos(&mut self, halos: &[Vec<u8>; 2]) -> Result<()> {
        self.read(|inner| inner.set_halos(halos))
    }

    fn begin(&mut self, batch: Batch) -> Result<()> {
        self.write(Some(batch.time), |inner| inner.begin(batch))
    }

    fn undo(&mut self) {
        // The next call reports a panic.
        let _ = self.write(None, |inner| {
            inner.undo();
            Ok(())
        });
    }

    fn speeds(&self) -> Speeds {
        self.inner.speeds()
    }

    fn adopt(&mut self, speeds: Speeds) -> Result<()> {
        self.write(None, |inner| inner.adopt(speeds))
    }

    fn fault(&mut self, dt: f64) -> Result<Option<Fault>> {
        self.read(|inner| inner.fault(dt))
    }

    fn partial_integrals(&mut self) -> Result<PartialIntegrals> {
        self.read(|inner| inner.partial_integrals())
    }

    fn work(&mut self) -> Result<Vec<usize>> {
        self.read(|inner| inner.work())
    }
}

//! The processes that share one run, and their messages. Only `mpi` depends on how those travel.

pub(crate) mod launch;
#[cfg(feature = "mpi")]
mod mpi;
pub(crate) mod stop;
#[cfg(test)]
pub(crate) mod threads;

use crate::error::{Error, ErrorKind, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Ranks that work through the same code. Every one of them must make each call.
pub(crate) trait Peers {
    /// Every rank's bytes, in the order of the ranks.
    fn all_gather(&self, own: Vec<u8>) -> Vec<Vec<u8>>;
}

/// Several ranks. If one cannot be reached, the whole run is ended.
pub(crate) trait World: Peers + Send + Sync {
    fn rank(&self) -> usize;
    fn count(&self) -> usize;
    /// The name of this rank's machine.
    fn machine(&self) -> String;
    /// Gives all ranks the bytes of the first.
    fn broadcast(&self, bytes: Vec<u8>) -> Vec<u8>;
    fn send(&self, to: usize, bytes: &[u8]);
    fn receive(&self, from: usize) -> Vec<u8>;
    /// Sends the `outgoing` halos to the lower and the upper neighbour, and receives this rank's.
    /// They travel while `meanwhile` runs.
    fn exchange(
        &self,
        neighbours: [Option<usize>; 2],
        outgoing: &[Vec<u8>; 2],
        halos: &mut [Vec<u8>; 2],
        meanwhile: &mut dyn FnMut(),
    );
    /// Ends all ranks, whatever they are waiting for. Only this one makes the call.
    fn abort(&self, status: u8);
}

/// A process that has the whole grid.
pub(crate) struct Alone;

impl Peers for Alone {
    fn all_gather(&self, own: Vec<u8>) -> Vec<Vec<u8>> {
        vec![own]
    }
}

pub(crate) fn encode(value: &(impl Serialize + ?Sized)) -> Vec<u8> {
    postcard::to_stdvec(value).expect("messages hold only plain data")
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("all ranks run the same program")
}

impl dyn Peers + '_ {
    /// Every rank's value.
    pub fn share<T: Serialize + DeserializeOwned>(&self, own: &T) -> Vec<T> {
        self.all_gather(encode(own)).iter().map(|bytes| decode(bytes)).collect()
    }

    /// Of what the ranks have found, that with the lowest key, which one process would find first.
    pub fn first<T: Serialize + DeserializeOwned>(
        &self,
        own: Option<([usize; 4], T)>,
    ) -> Option<T> {
        self.share(&own).into_iter().flatten().min_by_key(|find| find.0).map(|find| find.1)
    }

    /// Every rank's value, or on all ranks the error of the lowest that has one.
    pub fn gather<T: Serialize + DeserializeOwned>(&self, own: Result<T>) -> Result<Vec<T>> {
        let own = own.map_err(|error| (error.kind() == ErrorKind::Input, error.to_string()));
        let all = self.share(&own);
        let failures =
            || all.iter().enumerate().filter_map(|(rank, one)| Some((rank, one.as_ref().err()?)));
        let Some((rank, (is_input, cause))) = failures().next() else {
            return Ok(all.into_iter().flatten().collect());
        };
        let is_general = rank == 0 || failures().count() == all.len();
        let message = if is_general { cause.clone() } else { format!("on rank {rank}: {cause}") };
        Err(if *is_input { Error::input(message) } else { Error::run(message) })
    }

    /// This rank's value, unless any rank has an error.
    pub fn agree<T>(&self, own: Result<T>) -> Result<T> {
        self.gather(own.as_ref().map(drop).map_err(Error::clone)).and(own)
    }
}

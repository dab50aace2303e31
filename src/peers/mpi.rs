//! A [`World`] over MPI. All calls come from the thread that started it.

use super::{Peers, World};
use crate::error::{Error, Result};
use mpi::datatype::PartitionMut;
use mpi::environment::Universe;
use mpi::request::{WaitGuard, scope};
use mpi::topology::Process;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};
use mpi::{Count, Threading};

/// A message's length comes first, in a slot of this size. Those of a step fit beside it, and so
/// take one call instead of two.
const SLOT: usize = 128;
const LENGTH: usize = size_of::<u64>();
/// MPI counts in 32 bits.
const PIECE: usize = 1 << 30;
/// The tags 0 and 1 are those of the halos sent down and up.
const PLAIN: i32 = 2;

pub(super) struct Mpi(Universe);

fn slot_of(bytes: &[u8]) -> [u8; SLOT] {
    let mut slot = [0; SLOT];
    slot[..LENGTH].copy_from_slice(&(bytes.len() as u64).to_le_bytes());
    slot[LENGTH..].iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
    slot
}

fn length_in(slot: &[u8]) -> usize {
    u64::from_le_bytes(bytemuck::pod_read_unaligned(&slot[..LENGTH])) as usize
}

/// The message, if it was short enough to come with its length.
fn message_in(slot: &[u8]) -> Option<Vec<u8>> {
    slot[LENGTH..].get(..length_in(slot)).map(<[u8]>::to_vec)
}

impl Mpi {
    /// Joins the ranks that the launcher has announced.
    pub fn start(count: usize, is_exact: bool) -> Result<Mpi> {
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)
            .ok_or_else(|| Error::run("MPI has been started in this process before"))?;
        let world = Mpi(universe);
        if world.count() < count || (is_exact && world.count() > count) {
            return Err(Error::input(format!(
                "{count} ranks were started, but MPI sees {}; use the mpirun of the MPI that shockdrop was built with",
                world.count()
            )));
        }
        Ok(world)
    }

    fn with<T>(&self, rank: usize, communicate: impl FnOnce(Process) -> T) -> T {
        communicate(self.0.world().process_at_rank(rank as i32))
    }
}

impl Drop for Mpi {
    /// After a panic the others would wait for ever.
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.world().abort(1);
        }
    }
}

impl Peers for Mpi {
    fn all_gather(&self, own: Vec<u8>) -> Vec<Vec<u8>> {
        let (world, mut slots) = (self.0.world(), vec![0u8; SLOT * self.count()]);
        world.all_gather_into(&slot_of(&own)[..], &mut slots[..]);
        if let Some(all) = slots.chunks(SLOT).map(message_in).collect() {
            return all;
        }
        let lengths: Vec<_> = slots.chunks(SLOT).map(length_in).collect();
        let count = |bytes: usize| Count::try_from(bytes).expect("no subdomain is shared whole");
        let mut bytes = vec![0u8; lengths.iter().sum()];
        let starts =
            lengths.iter().scan(0, |end, length| Some(std::mem::replace(end, *end + length)));
        let (counts, starts): (Vec<_>, Vec<_>) = lengths
            .iter()
            .zip(starts)
            .map(|(&length, start)| (count(length), count(start)))
            .unzip();
        world.all_gather_varcount_into(
            &own[..],
            &mut PartitionMut::new(&mut bytes[..], counts, &starts[..]),
        );
        lengths
            .iter()
            .zip(&starts)
            .map(|(&length, &start)| bytes[start as usize..][..length].to_vec())
            .collect()
    }
}

impl World for Mpi {
    fn rank(&self) -> usize {
        self.0.world().rank() as usize
    }

    fn count(&self) -> usize {
        self.0.world().size() as usize
    }

    fn machine(&self) -> String {
        mpi::environment::processor_name().unwrap_or_default()
    }

    fn broadcast(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        self.with(0, |first| {
            let mut slot = slot_of(&bytes);
            first.broadcast_into(&mut slot[..]);
            message_in(&slot).unwrap_or_else(|| {
                bytes.resize(length_in(&slot), 0);
                bytes.chunks_mut(PIECE).for_each(|piece| first.broadcast_into(piece));
                bytes
            })
        })
    }

    fn send(&self, to: usize, bytes: &[u8]) {
        self.with(to, |other| {
            other.send_with_tag(&(bytes.len() as u64), PLAIN);
            bytes.chunks(PIECE).for_each(|piece| other.send_with_tag(piece, PLAIN));
        })
    }

    fn receive(&self, from: usize) -> Vec<u8> {
        self.with(from, |other| {
            let mut bytes = vec![0u8; other.receive_with_tag::<u64>(PLAIN).0 as usize];
            for piece in bytes.chunks_mut(PIECE) {
                other.receive_into_with_tag(piece, PLAIN);
            }
            bytes
        })
    }

    fn exchange(
        &self,
        neighbours: [Option<usize>; 2],
        outgoing: &[Vec<u8>; 2],
        halos: &mut [Vec<u8>; 2],
        meanwhile: &mut dyn FnMut(),
    ) {
        let world = self.0.world();
        scope(|scope| {
            let mut requests = Vec::new();
            for (((end, neighbour), sent), halo) in (0..).zip(neighbours).zip(outgoing).zip(halos) {
                let Some(other) = neighbour.map(|rank| world.process_at_rank(rank as i32)) else {
                    continue;
                };
                for (sent, halo) in sent.chunks(PIECE).zip(halo.chunks_mut(PIECE)) {
                    requests.push(other.immediate_receive_into_with_tag(scope, halo, 1 - end));
                    requests.push(other.immediate_send_with_tag(scope, sent, end));
                }
            }
            // Most libraries start a long message only within a call.
            let unfinished = requests.into_iter().filter_map(|request| request.test().err());
            let _waited_for: Vec<_> = unfinished.map(WaitGuard::from).collect();
            meanwhile();
        });
    }

    fn abort(&self, status: u8) {
        self.0.world().abort(status.into())
    }
}

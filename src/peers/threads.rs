//! A [`World`] of threads, so that the quick tests need no MPI.

use super::{Peers, World};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

struct Thread {
    rank: usize,
    to: Mutex<Vec<Sender<Vec<u8>>>>,
    count: usize,
    from: Mutex<Vec<Receiver<Vec<u8>>>>,
}

/// Runs `work` as each of `count` ranks, and returns what they return.
pub(crate) fn run<T: Send>(count: usize, work: impl Fn(Arc<dyn World>) -> T + Sync) -> Vec<T> {
    let mut inboxes: Vec<Vec<_>> = (0..count).map(|_| Vec::new()).collect();
    let mut connect = || {
        let each = inboxes.iter_mut().map(|inbox| {
            let (sender, receiver) = channel();
            inbox.push(receiver);
            sender
        });
        each.collect::<Vec<_>>()
    };
    let outboxes: Vec<_> = (0..count).map(|_| connect()).collect();
    std::thread::scope(|scope| {
        let ranks = outboxes.into_iter().zip(inboxes).enumerate().map(|(rank, (to, from))| {
            let (world, work) =
                (Arc::new(Thread { rank, count, to: to.into(), from: from.into() }), &work);
            scope.spawn(move || work(world))
        });
        ranks.collect::<Vec<_>>().into_iter().map(|rank| rank.join().unwrap()).collect()
    })
}

impl Peers for Thread {
    fn all_gather(&self, own: Vec<u8>) -> Vec<Vec<u8>> {
        (0..self.count()).for_each(|to| self.send(to, &own));
        (0..self.count()).map(|from| self.receive(from)).collect()
    }
}

impl World for Thread {
    fn rank(&self) -> usize {
        self.rank
    }

    fn count(&self) -> usize {
        self.count
    }

    fn machine(&self) -> String {
        "here".into()
    }

    fn broadcast(&self, bytes: Vec<u8>) -> Vec<u8> {
        self.all_gather(bytes).swap_remove(0)
    }

    fn send(&self, to: usize, bytes: &[u8]) {
        let sent = self.to.lock().unwrap()[to].send(bytes.to_vec());
        sent.expect("the other rank has aborted");
    }

    fn receive(&self, from: usize) -> Vec<u8> {
        let received = self.from.lock().unwrap()[from].recv();
        received.expect("the other rank has aborted")
    }

    fn exchange(
        &self,
        neighbours: [Option<usize>; 2],
        outgoing: &[Vec<u8>; 2],
        halos: &mut [Vec<u8>; 2],
        meanwhile: &mut dyn FnMut(),
    ) {
        let ends = || (0..2).filter_map(|end| Some((end, neighbours[end]?)));
        ends().for_each(|(end, to)| self.send(to, &outgoing[end]));
        meanwhile();
        // Of two ranks in a ring, the other's lower rows come first, and are the upper halo here.
        ends().rev().for_each(|(end, from)| halos[end].copy_from_slice(&self.receive(from)));
    }

    /// A rank that waits for this one then panics, and aborts in its turn.
    fn abort(&self, _: u8) {
        self.to.lock().unwrap().clear();
    }
}

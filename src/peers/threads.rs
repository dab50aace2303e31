//! A [`World`] of threads, so that the quick tests need no MPI.

use super::{Peers, World};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

struct Thread {
    rank: usize,
    to: Vec<Sender<Vec<u8>>>,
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
            let (world, work) = (Arc::new(Thread { rank, to, from: from.into() }), &work);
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
        self.to.len()
    }

    fn machine(&self) -> String {
        "here".into()
    }

    fn broadcast(&self, bytes: Vec<u8>) -> Vec<u8> {
        self.all_gather(bytes).swap_remove(0)
    }

    fn send(&self, to: usize, bytes: &[u8]) {
        self.to[to].send(bytes.to_vec()).unwrap();
    }

    fn receive(&self, from: usize) -> Vec<u8> {
        self.from.lock().unwrap()[from].recv().unwrap()
    }

    fn exchange(
        &self,
        neighbours: [Option<usize>; 2],
        rims: &[Vec<u8>; 2],
        halos: &mut [Vec<u8>; 2],
        meanwhile: &mut dyn FnMut(),
    ) {
        let ends = || (0..2).filter_map(|end| Some((end, neighbours[end]?)));
        ends().for_each(|(end, to)| self.send(to, &rims[end]));
        meanwhile();
        // Of two ranks in a ring, the other's lower rim comes first, and is the upper halo here.
        ends().rev().for_each(|(end, from)| halos[end].copy_from_slice(&self.receive(from)));
    }
}

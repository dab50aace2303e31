//! Runs on one process and on several ranks. Here the ranks are threads; `tests/mpi` has real ones.

mod panics;
mod ranks;

use super::{Run, set_up};
use crate::case::Case;
use crate::output::file::entries;
use crate::peers::threads;
use crate::ranks::{Placement, serve, shut_down};
use crate::solver::{Precision, Sharing};
use crate::{Backend, Error, Options};
use std::path::{Path, PathBuf};

/// A run's warnings or its error, and how it was shared out.
type Report = (Result<Vec<String>, String>, Option<Sharing>);

/// Runs or resumes a case on some ranks, up to a step.
fn run(case: &Case, precision: Precision, ranks: usize, folder: &Path, steps: u64) -> Report {
    run_with(case, precision, ranks, folder, steps, |_| {})
}

/// The same, after each rank has called `prepare` on its thread. If ranks abort, the report is
/// that of the one that did so first.
fn run_with(
    case: &Case,
    precision: Precision,
    ranks: usize,
    folder: &Path,
    steps: u64,
    prepare: impl Fn(usize) + Sync,
) -> Report {
    let options = &Options::default().backend(Backend::Cpu).precision(precision).threads(1);
    let text = |error: &Error| error.to_string().replace(folder.to_str().unwrap(), "");
    let lead = |placement: Option<&Placement>| {
        let mut sharing = None;
        let opened = match folder.exists() {
            true => Run::resume(case, options, placement, folder),
            false => set_up(case, options, placement, None)
                .and_then(|simulation| Run::start(simulation, Some(folder), "", false)),
        };
        let ended = opened.and_then(|mut run| {
            run.run_to(steps, |_| true)?;
            sharing = Some(run.simulation.solver.sharing());
            Ok(run.simulation.warnings)
        });
        (ended.map_err(|error| text(&error)), sharing)
    };
    if ranks == 1 {
        prepare(0);
        return lead(None);
    }
    let first = std::sync::OnceLock::new();
    threads::run(ranks, |world| {
        let placement = Placement::new(world);
        prepare(placement.world.rank());
        if placement.world.rank() == 0 {
            let _ = first.set(lead(Some(&placement)));
            return shut_down(&placement, 7);
        }
        let report = |error: &Error| {
            let _ = first.set((Err(text(error)), None));
            7
        };
        assert_eq!(serve(&placement, options, report), 7);
    });
    first.into_inner().unwrap()
}

/// All but the files that tell of wall time, and the checkpoint that a resumed run has left behind.
fn files(folder: &Path, within: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let each = entries(&folder.join(within)).into_iter().flat_map(|path| {
        let name = within.join(path.file_name().unwrap());
        match name.to_str().unwrap() {
            "summary.json" | "index.html" | "page" | "checkpoint.previous.bin" => Vec::new(),
            _ if path.is_dir() => files(folder, &name),
            _ => vec![(name, std::fs::read(path).unwrap())],
        }
    });
    each.collect()
}

#[track_caller]
fn assert_same_files(expected: &Path, found: &Path, context: &str) {
    let [expected, found] = [expected, found].map(|folder| files(folder, Path::new("")));
    assert!(expected.iter().map(|file| &file.0).eq(found.iter().map(|file| &file.0)), "{context}");
    for (expected, found) in expected.iter().zip(&found) {
        assert!(expected == found, "{:?} differs with {context}", found.0);
    }
}

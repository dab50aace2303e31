//! `summary.json`: how a run ended, and how fast it was.

use super::file::write_whole;
use crate::error::{Error, Result};
use crate::simulation::Simulation;
use std::io::Write;
use std::path::Path;

pub(crate) fn write(path: &Path, summary: &serde_json::Value) -> Result<()> {
    write_whole(path, |file| writeln!(file, "{summary:#}"))
}

pub(crate) fn describe(
    simulation: &Simulation,
    status: &str,
    error: Option<&Error>,
    wall_seconds: [f64; 2],
) -> serde_json::Value {
    let grid = &simulation.case.problem().grid;
    let probes = simulation.case.plan().content.probes.iter().zip(simulation.peaks.of_probes());
    let probe_peaks: serde_json::Map<_, _> =
        probes.map(|(probe, peak)| (probe.name.clone(), peak.into())).collect();
    let mut summary = serde_json::json!({
        "status": status,
        "title": simulation.case.title(),
        "steps": simulation.steps(),
        "time": simulation.time(),
        "retried_steps": simulation.retried_steps(),
        "pressure_peak": simulation.peaks.overall,
        "probe_pressure_peaks": probe_peaks,
        "cells": grid.visible().shape()[..grid.dimensions],
        "backend": simulation.choice.backend(),
        "adapter": simulation.device(),
        "precision": simulation.precision(),
        "ns_per_cell_stage": simulation.ns_per_cell_stage(),
        "share_computed": simulation.share_computed(),
        "ranks": simulation.solver.sharing().ranks,
        "imbalance": simulation.solver.sharing().imbalance,
        "bytes_per_cell": simulation.solver.bytes() as f64 / grid.cells() as f64,
        "version": env!("CARGO_PKG_VERSION"),
        "warnings": simulation.warnings(),
    });
    set_wall_seconds(&mut summary, wall_seconds);
    if let Some(error) = error {
        summary["error"] = error.to_string().into();
    }
    summary
}

/// Those since the last resume, and since the start.
pub(crate) fn set_wall_seconds(summary: &mut serde_json::Value, [own, total]: [f64; 2]) {
    (summary["wall_seconds"], summary["total_wall_seconds"]) = (own.into(), total.into());
}

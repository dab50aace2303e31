//! Simulations on one device, and that device's failures. A test that breaks a device has its own.

use super::launch::start;
use super::{adapter, precisions};
use crate::case::Case;
use crate::gpu::device::Device;
use crate::gpu::open::open;
use crate::gpu::pipeline::{Access, Pipeline};
use crate::gpu::shared::{BLOCK_BYTES, KEPT_PIPELINES};
use crate::gpu::{Adapter, Gpu, Tuning};
use crate::simulation::Simulation;
use crate::solver::rescaled::rescaled;
use crate::solver::state::State;
use crate::solver::{Precision, Problem, Solver};
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// Of first order, which compiles soonest.
fn tube() -> Case {
    Case::shipped("sod").unwrap().with(&["scheme.space=first-order", "grid.cells=64"]).unwrap()
}

fn solver(adapter: &Adapter, problem: &Problem, precision: Precision) -> (Box<dyn Solver>, Device) {
    let mut device = None;
    let solver = rescaled(problem, |problem| {
        let gpu = Gpu::new(adapter, problem, precision, Tuning::of(adapter, problem, None))?;
        device = Some(gpu.device.clone());
        Ok(Box::new(gpu))
    });
    (solver.unwrap(), device.unwrap())
}

/// After one step.
fn started(adapter: &Adapter, precision: Precision) -> (Simulation, Device) {
    let (solver, device) = solver(adapter, tube().problem(), precision);
    let mut simulation = start(&tube(), precision, solver);
    simulation.step().unwrap();
    (simulation, device)
}

fn finish(mut simulation: Simulation) -> State {
    while !simulation.is_finished() {
        simulation.step().unwrap();
    }
    simulation.solver.state().unwrap()
}

fn same(a: &Device, b: &Device) -> bool {
    Arc::ptr_eq(&a.shared, &b.shared)
}

#[test]
fn simulations_on_many_threads_share_one_device_and_get_what_each_gets_alone() {
    let run = |precision| {
        let (simulation, device) = started(&adapter(), precision);
        (simulation.solver.bytes(), finish(simulation), device)
    };
    let precisions = precisions();
    let alone: Vec<_> = precisions.iter().copied().map(run).collect();
    std::thread::scope(|scope| {
        for (&precision, (bytes, state, _)) in precisions.iter().zip(&alone).cycle().take(12) {
            let first = &alone[0].2;
            scope.spawn(move || {
                let found = run(precision);
                assert!(found.0 == *bytes && found.1 == *state && same(&found.2, first));
            });
        }
    });
}

/// A completion counter that is one short is what a dropped dispatch leaves.
#[test]
fn dropped_work_ends_its_own_simulation_and_the_device_is_not_reused() {
    let adapter = adapter().isolated();
    let [(mut broken, device), (other, _)] = [(); 2].map(|()| started(&adapter, Precision::F32));
    device.expected[1].fetch_add(1, Ordering::Relaxed);
    let first = broken.step().unwrap_err();
    device.expected[1].fetch_sub(1, Ordering::Relaxed);
    for error in [first, broken.snapshot().unwrap_err(), broken.step().unwrap_err()] {
        assert!(error.to_string().contains("dropped part of its work"), "{error}");
    }
    assert_eq!(broken.steps(), 1);
    let (later, new) = started(&adapter, Precision::F32);
    assert!(!same(&new, &device) && finish(later) == finish(other));
}

#[test]
fn a_lost_device_ends_all_its_simulations_and_is_replaced() {
    let adapter = adapter().isolated();
    let both = [(); 2].map(|()| started(&adapter, Precision::F32));
    both[0].1.shared.inner.destroy();
    // Before either has noticed.
    let (later, new) = started(&adapter, Precision::F32);
    for (mut simulation, device) in both {
        for error in [simulation.step().unwrap_err(), simulation.snapshot().unwrap_err()] {
            assert!(error.to_string().contains("GPU"), "{error}");
        }
        assert!(simulation.steps() == 1 && !same(&new, &device));
    }
    finish(later);
    assert!(same(&new, &open(&adapter).unwrap()));
}

#[test]
fn an_error_is_charged_to_the_simulation_that_caused_it() {
    let adapter = adapter().isolated();
    let [culprit, other] = [(); 2].map(|()| open(&adapter).unwrap());
    let error = culprit.reserve(|device| Ok(device.storage(1 << 62))).unwrap_err();
    assert!(error.to_string().contains("the GPU reported an error"), "{error}");
    assert!(same(&culprit, &other) && other.reserve(|device| Ok(device.storage(8))).is_ok());
}

#[test]
fn a_simulation_frees_its_memory_even_with_uploads_pending() {
    let adapter = adapter().isolated();
    let idle = open(&adapter).unwrap();
    // Metal gives no report.
    let Some(before) = idle.shared.inner.generate_allocator_report() else {
        return assert_eq!(adapter.info.backend, wgpu::Backend::Metal);
    };
    let now = || idle.shared.inner.generate_allocator_report().unwrap();
    let settings = ["scheme.space=first-order", "grid.cells=[1024,640]"];
    let case = Case::shipped("bubble-collapse").unwrap().with(&settings).unwrap();
    let large = solver(&adapter, case.problem(), Precision::F32);
    assert!(now().total_allocated_bytes > 5 * 4 * 5 * 1024 * 640);
    drop(large);
    assert!(now().total_allocated_bytes <= before.total_allocated_bytes);
    assert!(now().total_reserved_bytes <= before.total_reserved_bytes + 2 * BLOCK_BYTES);
}

#[test]
fn the_pipelines_used_last_are_kept() {
    let device = open(&adapter().isolated()).unwrap();
    let compile = |size: usize, bindings: &[Access]| {
        let source = format!("@compute @workgroup_size({size}) fn empty() {{}}");
        let Pipeline { inner, .. } = device.compile("empty", &source, bindings).unwrap();
        inner
    };
    let [first, second] = [1, 2].map(|size| compile(size, &[]));
    assert!(first != second && first != compile(1, &[Access::Read]));
    for size in 3..=KEPT_PIPELINES {
        assert!(compile(1, &[]) == first && compile(size, &[]) != first);
    }
    assert!(compile(2, &[]) != second);
}

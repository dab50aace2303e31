//! Whole steps of the bubble collapse, at 512×320 and as a sphere at 128³. An item is one cell and Runge–Kutta stage.

use divan::Bencher;
use divan::counter::ItemsCount;
use shockdrop::{Backend, Case, Options, Precision, Simulation};

const PRECISIONS: [Precision; 2] = [Precision::F32, Precision::F64];
const CUBE: [&str; 3] = [
    "grid={x=[0.0045,0.0195],y=[-0.0075,0.0075],z=[-0.0075,0.0075],cells=[128,128,128]}",
    "region.3={sphere={center=[0.012,0,0],radius=0.003},fluid='air',pressure=101325,temperature=298}",
    "output={}",
];

fn main() {
    divan::main();
}

fn steps(bencher: Bencher, settings: &[&str], options: Options, precision: Precision) {
    let case = Case::shipped("bubble-collapse").and_then(|case| case.with(settings));
    let options = options.precision(precision).every_cell(true);
    match Simulation::new(&case.expect("a valid case"), &options) {
        Ok(mut simulation) => {
            let cells = simulation.snapshot().expect("a snapshot").cells_3d();
            bencher
                .counter(ItemsCount::new(3 * cells.iter().product::<usize>()))
                .bench_local(|| simulation.step().expect("a step"))
        }
        Err(error) => eprintln!("not measured: {error}"),
    }
}

#[divan::bench(args = PRECISIONS, sample_size = 1)]
fn cpu(bencher: Bencher, precision: Precision) {
    steps(bencher, &[], Options::default().backend(Backend::Cpu), precision);
}

#[divan::bench(args = PRECISIONS, sample_size = 1, sample_count = 10)]
fn cpu_3d(bencher: Bencher, precision: Precision) {
    steps(bencher, &CUBE, Options::default().backend(Backend::Cpu), precision);
}

#[divan::bench(args = PRECISIONS, sample_size = 1)]
fn cpu_one_thread(bencher: Bencher, precision: Precision) {
    steps(bencher, &[], Options::default().backend(Backend::Cpu).threads(1), precision);
}

#[divan::bench(args = PRECISIONS, sample_size = 1)]
fn gpu(bencher: Bencher, precision: Precision) {
    steps(bencher, &[], Options::default().backend(Backend::Gpu), precision);
}

#[divan::bench(args = [Precision::F32], sample_size = 1, sample_count = 3)]
fn gpu_3d(bencher: Bencher, precision: Precision) {
    steps(bencher, &CUBE, Options::default().backend(Backend::Gpu), precision);
}

//! Whole steps of the bubble collapse at 512×320. An item is one cell and Runge–Kutta stage.

use divan::Bencher;
use divan::counter::ItemsCount;
use shockdrop::{Backend, Case, Options, Precision, Simulation};

const PRECISIONS: [Precision; 2] = [Precision::F32, Precision::F64];

fn main() {
    divan::main();
}

fn steps(bencher: Bencher, options: Options, precision: Precision) {
    let case = Case::shipped("bubble-collapse").expect("a shipped case");
    match Simulation::new(&case, &options.precision(precision)) {
        Ok(mut simulation) => bencher
            .counter(ItemsCount::new(3 * 512 * 320usize))
            .bench_local(|| simulation.step().expect("a step")),
        Err(error) => eprintln!("not measured: {error}"),
    }
}

#[divan::bench(args = PRECISIONS, sample_size = 1)]
fn cpu(bencher: Bencher, precision: Precision) {
    steps(bencher, Options::default().backend(Backend::Cpu), precision);
}

#[divan::bench(args = PRECISIONS, sample_size = 1)]
fn cpu_one_thread(bencher: Bencher, precision: Precision) {
    steps(bencher, Options::default().backend(Backend::Cpu).threads(1), precision);
}

#[divan::bench(args = PRECISIONS, sample_size = 1)]
fn gpu(bencher: Bencher, precision: Precision) {
    steps(bencher, Options::default().backend(Backend::Gpu), precision);
}

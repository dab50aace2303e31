//! Tests on a real wgpu device. They fail if there is none.

mod directives;
mod halos;
mod launch;
mod quiet;
mod sharing;
mod twin_calls;
mod twin_geometry;
mod twin_sources;
mod twins;
mod variants;

use super::{Adapter, NO_ADAPTER};
use crate::solver::Precision;

fn adapter() -> Adapter {
    Adapter::all().into_iter().next().expect(NO_ADAPTER)
}

/// The test script runs this alone, to learn whether it must install a driver.
#[test]
fn an_adapter_exists() {
    assert!(!Adapter::all().is_empty(), "{NO_ADAPTER}");
}

/// f32, and f64 if the adapter has it. CI may not do without.
pub(crate) fn precisions() -> Vec<Precision> {
    if adapter().supports(Precision::F64) {
        return vec![Precision::F32, Precision::F64];
    }
    assert!(std::env::var_os("CI").is_none(), "CI needs an adapter with f64");
    // Written past the test harness, which would hide it.
    let _ = std::io::Write::write_all(
        &mut std::io::stderr(),
        b"SKIPPED in f64: the adapter has none\n",
    );
    vec![Precision::F32]
}

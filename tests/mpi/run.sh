#!/usr/bin/env bash
# The slow checks of the `mpi` feature: its lints, and runs under Open MPI. They need Debian.
# Arguments go to the tests.
set -euo pipefail
cd "$(dirname "$0")/../.."
source tests/install.sh
install_debian "${DRIVER_PACKAGES[@]}" "${MPI_PACKAGES[@]}"

cargo clippy --release --locked --features mpi --lib --bins --test mpi -- -D warnings
# One at a time, because each starts more ranks than a small machine has cores.
# The kernels are those of the other tests. The rest is compiled again, so with less optimisation.
cargo test --release --locked --config profile.release.package.shockdrop.opt-level=1 --features mpi \
    --test mpi -- --test-threads 1 "$@"

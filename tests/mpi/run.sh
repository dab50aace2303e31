#!/usr/bin/env bash
# The slow checks of the `mpi` feature: its lints, and runs under Open MPI. They need Debian.
# Arguments go to the tests.
set -euo pipefail
cd "$(dirname "$0")/../.."
source tests/install.sh
install_debian libopenmpi-dev openmpi-bin libclang-dev pkg-config mesa-vulkan-drivers libvulkan-dev

cargo clippy --release --locked --features mpi --lib --bins --test mpi -- -D warnings
# One at a time, because each starts more ranks than a small machine has cores.
cargo test --release --locked --features mpi --test mpi -- --test-threads 1 "$@"

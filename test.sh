#!/usr/bin/env bash
# Runs the tests. The GPU tests need a wgpu adapter, so without one this installs Mesa's software
# Vulkan driver first. With --slow, the long tests follow, and the checks of the packages, the page,
# other machines and MPI. Other arguments go to `cargo test`.
set -euo pipefail
cd "$(dirname "$0")"
source tests/install.sh

slow=false
if [ "${1:-}" = --slow ]; then
    slow=true
    shift
fi

has_adapter() {
    cargo test --release --locked --lib gpu::tests::an_adapter_exists >/dev/null 2>&1
}

timed cargo test --release --locked --no-run
if ! has_adapter; then
    echo "No GPU adapter was found: installing the software Vulkan driver."
    if command -v apt-get >/dev/null; then
        install_debian "${DRIVER_PACKAGES[@]}"
    elif command -v dnf >/dev/null; then
        as_root dnf install -y mesa-vulkan-drivers vulkan-loader
    elif command -v pacman >/dev/null; then
        as_root pacman -S --needed --noconfirm vulkan-swrast vulkan-icd-loader
    fi
    if ! has_adapter; then
        echo "There is still no adapter. Install a Vulkan, Metal or DX12 driver and try again." >&2
        exit 1
    fi
fi
timed cargo test --release --locked "$@"
if $slow; then
    # A software driver compiles one process's kernels on one core, so two run side by side.
    timed cargo test --release --locked --lib -- --ignored &
    timed cargo test --release --locked --test suite -- --ignored
    wait $!
    timed tests/packages.sh
    timed tests/front_ends.sh
    timed tests/machines/run.sh
    timed tests/mpi/run.sh
fi

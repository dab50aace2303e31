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

# A software driver serves one process's GPU tests in turn, and compiles their kernels on one core.
# So the tests run in three processes: the library's, and two halves of the suite.
in_three_processes() {
    local cargo_test=(cargo test --release --locked) names logs processes=() status=0
    names=$("${cargo_test[@]}" --test suite -- --list "$@" | sed -n 's/: test$//p')
    logs=$(mktemp -d)
    "${cargo_test[@]}" --lib -- "$@" >"$logs/library" 2>&1 &
    processes+=($!)
    # shellcheck disable=SC2046
    "${cargo_test[@]}" --test suite -- "$@" --exact $(awk 'NR % 2' <<<"$names") >"$logs/suite" 2>&1 &
    processes+=($!)
    # shellcheck disable=SC2046
    "${cargo_test[@]}" --test suite -- "$@" --exact $(awk 'NR % 2 == 0' <<<"$names") || status=$?
    for process in "${processes[@]}"; do
        wait "$process" || status=$?
    done
    cat "$logs"/*
    rm -r "$logs"
    return $status
}

if [ $# -gt 0 ]; then
    cargo test --release --locked "$@"
else
    timed in_three_processes
    timed cargo test --release --locked --doc
fi
if $slow; then
    timed in_three_processes --ignored
    timed tests/packages.sh
    timed tests/front_ends.sh
    timed tests/machines/run.sh
    timed tests/mpi/run.sh
fi

#!/usr/bin/env bash
# Runs the tests. The GPU tests need a wgpu adapter, so without one this installs Mesa's software
# Vulkan driver first. With --slow, the long tests follow, and the checks of the packages, the page,
# other machines and MPI. With --all, so do those named `…_in_full`. Other arguments go to `cargo test`.
set -euo pipefail
cd "$(dirname "$0")"
source tests/install.sh

depth=
case ${1:-} in --slow | --all) depth=$1 && shift ;; esac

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

run_one() {
    local output started=$SECONDS
    if output=$("$1" --exact "$2" --include-ignored 2>&1); then
        grep SKIPPED <<<"$output" || true
        echo "test $2 ... ok, $((SECONDS - started)) s"
    else
        printf '%s\n' "$output" "test $2 ... FAILED"
        return 1
    fi
}
export -f run_one

# A software driver serves one process's GPU tests in turn, and compiles their kernels on one core.
# So each test gets a process of its own. The arguments choose the tests, as they do for `cargo test`.
each_in_a_process() {
    local binaries binary
    binaries=$(cargo test --release --locked --no-run --color never 2>&1 |
        sed -n 's/^ *Executable .*(\(.*\))$/\1/p')
    [ -n "$binaries" ]
    while read -r binary; do
        comm -23 <(names "$binary" "$@") <([ $# -gt 0 ] || names "$binary" --ignored) |
            while read -r name; do printf '%s\0' "$binary" "$name"; done
    done <<<"$binaries" | xargs -0 -n 2 -P "$(getconf _NPROCESSORS_ONLN)" bash -c 'run_one "$@"' bash
}

names() {
    "$@" --list | sed -n 's/: test$//p' | sort
}

if [ $# -gt 0 ]; then
    cargo test --release --locked "$@"
else
    timed each_in_a_process
    timed cargo test --release --locked --doc
fi
case $depth in
    --slow) timed each_in_a_process --ignored --skip in_full ;;
    --all) timed each_in_a_process --ignored ;;
    *) exit ;;
esac
timed tests/packages.sh
timed tests/front_ends.sh
if [ "$depth" = --all ]; then timed tests/machines/run.sh --all; else timed tests/machines/run.sh; fi
timed tests/mpi/run.sh

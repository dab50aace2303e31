#!/usr/bin/env bash
# Checks that each dependency is compiled only once, and that the packaged crates are whole.
set -euo pipefail
cd "$(dirname "$0")/.."
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")

features() {
    cargo tree --locked --prefix none --format '{p} {f}' "$@" |
        sed 's/ (\*)$//' | grep -v '^shockdrop v' | sort -u
}
for other in "--edges normal,build,dev" "--edges normal,build --package shockdrop-python" \
    "--edges normal,build --features mpi"; do
    # shellcheck disable=SC2086
    changed=$(comm -23 <(features --edges normal,build) <(features $other) | grep . || true)
    if [ -n "$changed" ]; then
        printf '%s\n' "With $other these get more features. Turn those on in Cargo.toml:" "$changed" >&2
        exit 1
    fi
done

# Until the crates are on a registry, a patch tells the main one where the other two are.
cargo package --quiet --locked --allow-dirty --no-verify --target-dir "$target"
version=$(cargo pkgid --package shockdrop | sed 's/.*[#@]//')
unpacked=$(mktemp -d)
trap 'rm -r "$unpacked"' EXIT
for name in shockdrop shockdrop-kernels shockdrop-physics; do
    tar -xzf "$target/package/$name-$version.crate" -C "$unpacked"
done
cd "$unpacked/shockdrop-$version"
cargo check --release --target-dir "$target" \
    --config "patch.crates-io.shockdrop-kernels.path='../shockdrop-kernels-$version'" \
    --config "patch.crates-io.shockdrop-physics.path='../shockdrop-physics-$version'"

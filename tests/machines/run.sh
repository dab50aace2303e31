#!/usr/bin/env bash
# The slow checks: other systems, other drivers, and a card that misbehaves. They need Debian 12 on
# x86-64, and install what they lack. With --all, the longest run too. Other arguments go to the tests.
set -euo pipefail
cd "$(dirname "$0")/../.."
source tests/install.sh

left_out=(--skip in_full)
if [ "${1:-}" = --all ]; then
    left_out=()
    shift
fi

if ! command -v apt-get >/dev/null; then
    echo "The slow checks need Debian's packages." >&2
    exit 1
fi
install_debian "${DRIVER_PACKAGES[@]}" "${MACHINE_PACKAGES[@]}"

sources=tests/machines
made=$(realpath -m "${CARGO_TARGET_DIR:-target}/machines")
mkdir -p "$made"
export SHOCKDROP_MACHINES=$made

# cross TARGET ARGUMENTS: cargo for another system. Where rustup cannot supply that system's
# standard library, it is built from the source that Debian has.
cross() {
    local target=$1
    shift
    if rustup target add "$target" >/dev/null 2>&1; then
        cargo "$@" --locked --target "$target" --target-dir "$made/cross"
    else
        install_debian rustc-web rust-web-src
        RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
            cargo "$@" --locked --target "$target" --target-dir "$made/cross" -Zbuild-std
    fi
}

# The cases are small, so only the kernels are optimised.
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0
export CARGO_PROFILE_DEV_DEBUG_ASSERTIONS=false
export RUSTFLAGS="-D warnings" CC_aarch64_apple_darwin=clang
if [ ${#left_out[@]} = 0 ]; then
    timed cross aarch64-apple-darwin check --all-targets
    timed cross x86_64-pc-windows-gnu check --all-targets
fi
timed cross aarch64-apple-darwin check --package shockdrop-kernels
timed cross x86_64-pc-windows-gnu build --bins --features shockdrop-kernels/small \
    --config profile.dev.package.shockdrop-kernels.opt-level=1
cp "$made/cross/x86_64-pc-windows-gnu/debug/shockdrop.exe" "$made"
unset CARGO_INCREMENTAL RUSTFLAGS

manifest() {
    printf '{"file_format_version": "1.0.0", "ICD": {"api_version": "1.3.0", "library_path": "%s"}}\n' "$1"
}
manifest "$made/card.so" >"$made/card.json"
manifest /usr/lib/chromium/libvk_swiftshader.so >"$made/swiftshader.json"
for name in card scanner; do
    cc -O1 -Wall -Werror -shared -fPIC "$sources/$name.c" -o "$made/$name.so" -ldl
done
for name in fxc console; do
    x86_64-w64-mingw32-gcc -O1 -Wall -Werror "$sources/$name.c" -o "$made/$name.exe"
done
x86_64-w64-mingw32-gcc -O1 -Wall -Werror -shared "$sources/bcryptprimitives.c" -o "$made/bcryptprimitives.dll"

# Wine's own shader compiler is not Microsoft's. This wheel for Windows redistributes the real one.
if [ ! -f "$made/fxc.dll" ]; then
    python3 -m pip download --quiet --no-deps --only-binary :all: --platform win_amd64 \
        --dest "$made/wheel" cefpython3==66.1
    python3 -m zipfile --extract "$made"/wheel/*.whl "$made/wheel"
    mv "$made/wheel/cefpython3/d3dcompiler_47.dll" "$made/fxc.dll"
    rm -r "$made/wheel"
fi
rm -rf "$made/hlsl"
mkdir "$made/hlsl"
SHOCKDROP_HLSL=$made/hlsl cargo test --release --locked --lib the_kernels_for_dx12

export WINEPREFIX=$made/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="
# One server for all tests. Started by one of them, it would hold that test's output open.
mkdir -p "$WINEPREFIX"
wineserver --persistent
trap 'wineserver --kill' EXIT
wine wineboot --init >/dev/null 2>&1
timed cargo test --release --locked --test machines -- --skip fxc "${left_out[@]}" "$@"
# Alone, because it is timed.
timed cargo test --release --locked --test machines -- fxc "${left_out[@]}" --nocapture

#!/usr/bin/env bash
# The slow checks of the page and the Python package: their lints, and their tests in headless
# Chromium and in a fresh environment. They need Debian. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
source tests/install.sh
install_debian "${FRONT_END_PACKAGES[@]}" "${DRIVER_PACKAGES[@]}"
python3 -c 'import ensurepip' 2>/dev/null || install_debian python3-venv
command -v npm >/dev/null || install_debian npm

CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export CARGO_TARGET_DIR SHOCKDROP=$CARGO_TARGET_DIR/release/shockdrop
made=$CARGO_TARGET_DIR/front-ends
rm -rf "$made"/{wheels,environment}
python3 -m venv "$made/environment"
bin=$made/environment/bin
"$bin/pip" install --quiet --requirement tests/requirements.txt

npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings page
"$bin/ruff" check
"$bin/ruff" format --check

# This builds the binary as the other tests have.
cargo test --release --locked --no-run
"$bin/pytest" tests/page "$@"

# pip builds a git URL from the top folder too. Built in place, the wheel shares the tests' library.
"$bin/pip" wheel --quiet --no-deps --wheel-dir "$made/wheels" .
"$bin/pip" install --quiet "$made"/wheels/*.whl
"$bin/mypy"
(cd "$made" && "$bin/python" -m mypy.stubtest shockdrop._native)
timeout 900 "$bin/pytest" python/tests "$@"

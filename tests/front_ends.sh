#!/usr/bin/env bash
# The slow checks of the page and the Python package: their lints, and their tests in headless
# Chromium and in a fresh environment. They need Debian. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
source tests/install.sh
install_debian chromium fonts-dejavu-core git mesa-vulkan-drivers libvulkan1
python3 -c 'import ensurepip' 2>/dev/null || install_debian python3-venv
command -v npm >/dev/null || install_debian npm

CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export CARGO_TARGET_DIR SHOCKDROP=$CARGO_TARGET_DIR/release/shockdrop
made=$CARGO_TARGET_DIR/front-ends
rm -rf "$made"/{source,wheels,environment}
python3 -m venv "$made/environment"
bin=$made/environment/bin
"$bin/pip" install --quiet --requirement tests/requirements.txt

npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings page
"$bin/ruff" check
"$bin/ruff" format --check

# This builds the binary as the other tests have.
cargo test --release --locked --no-run
"$bin/pytest" tests/page "$@"

# One build tries both a git URL and a wheel. The URL is that of the files as they are now.
git init --quiet "$made/source"
git --git-dir "$made/source/.git" --work-tree . add --all
git -C "$made/source" -c user.name=test -c user.email= commit --quiet --message test
"$bin/pip" wheel --quiet --no-deps --wheel-dir "$made/wheels" "git+file://$made/source"
"$bin/pip" install --quiet "$made"/wheels/*.whl
"$bin/mypy"
(cd "$made" && "$bin/python" -m mypy.stubtest shockdrop._native)
timeout 900 "$bin/pytest" python/tests "$@"

#!/usr/bin/env bash
# Builds the Python package, installs it outside the checkout, and tests and type-checks it there.
set -euo pipefail
cd "$(dirname "$0")/.."
project=$PWD
# Unoptimized, and shared with packages.sh.
export CARGO_TARGET_DIR=$project/target/packaged CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
python3 -m venv "$scratch/environment"
tools=$scratch/environment/bin
"$tools/pip" install --quiet maturin pytest pandas mypy

(cd python && "$tools/maturin" build --profile dev --out "$scratch/wheels")
cd "$scratch"
"$tools/pip" install --quiet wheels/*.whl
"$tools/python" -B -m pytest -q -p no:cacheprovider "$project/python/tests"
"$tools/mypy" --strict --config-file "$project/python/pyproject.toml" \
    "$project/python/swarmlet" "$project/examples" "$project/scripts"

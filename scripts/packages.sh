#!/usr/bin/env bash
# Packages every crate, installs `swarmlet` from those packages alone, and uses it as a newcomer would.
set -euo pipefail
cd "$(dirname "$0")/.."
project=$PWD
# Unoptimized, and shared by all the builds below, which then compile other crates once.
export CARGO_TARGET_DIR=$project/target/packaged CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false

# Cargo takes a version that it has packaged before for unchanged, and would reuse its copy and its build.
rm -rf "${CARGO_HOME:-$HOME/.cargo}"/registry/src/-*/swarmlet-*
rm -rf "$CARGO_TARGET_DIR"/{package,debug/.fingerprint/swarmlet-*}
cargo package --workspace --locked --allow-dirty

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
for package in "$CARGO_TARGET_DIR"/package/*.crate; do
    tar -xmzf "$package"
done
patches=()
for part in swarmlet-[a-z]*; do
    patches+=(--config "patch.crates-io.${part%-*}.path='$scratch/$part'")
done
cargo install --debug --locked --root installed --path swarmlet-[0-9]* "${patches[@]}"

export PATH=$scratch/installed/bin:$PATH
mkdir empty
cd empty
swarmlet examples warehouse
swarmlet run warehouse.toml --engine tcp --out results
test -s results/report.html

python3 "$project/scripts/tutorial.py"

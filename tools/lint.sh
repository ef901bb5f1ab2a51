#!/usr/bin/env bash
# ruff on all code, mypy on the source, and the import rules.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD

.venv/bin/ruff check .
.venv/bin/ruff format --check .

# mypy and import-linter find a package by its folder's name.
link=$(mktemp -d)
trap 'rm -r "$link"' EXIT
ln -s "$root" "$link/streambank_stability"
cd "$link"
"$root/.venv/bin/mypy" --config-file "$root/pyproject.toml" --cache-dir "$root/.mypy_cache" -p streambank_stability
"$root/.venv/bin/lint-imports" --config "$root/pyproject.toml" --no-cache

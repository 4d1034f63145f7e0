# The checks of `./run lint`, which starts this at the root with the tools on PATH.
set -euo pipefail

ruff check .
ruff format --check .
mypy
PYTHONPATH=python lint-imports --cache-dir build/import-linter
find bench include lib python tests -name '*.cc' -o -name '*.h' | xargs clang-format --dry-run -Werror

# clang-tidy reads the build's own commands, less the one flag that only GCC knows.
mkdir -p build/tidy
sed 's/-fcx-limited-range//' build/cmake/compile_commands.json >build/tidy/compile_commands.json
sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build/tidy/compile_commands.json |
    xargs -d '\n' -n 1 -P "$(nproc)" clang-tidy -p build/tidy --quiet 2>&1 |
    { grep -v 'warnings\? generated' || true; }
clang-tidy --quiet tests/radio/devices/model_radios.cc -- -std=c++17 2>&1 |
    { grep -v 'warnings\? generated' || true; }
echo "lint: clean"

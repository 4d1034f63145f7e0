#!/usr/bin/env bash
# Tries the last commit in a conda environment, which micromamba makes in FOLDER from environment.yml:
# the demo, the tests, and an install with pip. Further arguments go to pytest.
#
# Usage: tools/check_conda.sh FOLDER [PYTEST_ARGUMENTS]
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
folder=$(realpath -m "${1:?give a folder for the environment}")
[[ -d $folder/environment ]] ||
    micromamba create -q -y -p "$folder/environment" -f "$root/environment.yml"
[[ -d $folder/gr-pnc ]] || git clone -q "$root" "$folder/gr-pnc"
cd "$folder/gr-pnc"
git fetch -q "$root" HEAD
git checkout -q FETCH_HEAD

inside() { micromamba run -p "$folder/environment" "$@"; }
numpy_version() { inside python -c 'import numpy; print(numpy.__version__)'; }

inside ./run demo
inside ./run test "${@:2}"

before=$(numpy_version)
inside python -m pip install -q .
trap 'inside python -m pip uninstall -q -y gr-pnc' EXIT
[[ $(numpy_version) == "$before" ]]
(cd / && inside pnc doctor && inside pnc demo)
echo "conda: all works"

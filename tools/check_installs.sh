#!/usr/bin/env bash
# Installs the last commit in every way that docs/install.md offers, tries each from outside the
# checkout, and provokes the usual mistakes. It installs and then removes the package gr-pnc, so it
# is for CI and other machines that may be changed. Give step names to run only those.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT
source "$root/tools/setup.sh"
((EUID == 0)) && as_root=() || as_root=(sudo)
unset PYTHONPATH GRC_BLOCKS_PATH

install_system_packages ${system_packages[base]} $gnuradio_packages git make file dpkg-dev \
    python3-{click,cloudpickle,tqdm,zmq}
git clone -q "$root" "$build/source"
cd "$build"

# Takes the pnc command and the folder that holds share/.
try_install() (
    cd "$(mktemp -d -p "$build")"
    [[ $2 == /usr ]] || eval "$("$1" env)"
    head -c 3000 /dev/urandom >a && echo hello >b
    quietly pnc exchange a b --out got
    cmp a got/at_b && cmp b got/at_a
    [[ $(/usr/bin/python3 -c 'from gnuradio import pnc; print(pnc.__file__)') == "$2"/lib/* ]]
    quietly grcc -o . "$2/share/gnuradio/examples/pnc/cohepnc/cohepnc_headless.grc"
    /usr/bin/python3 cohepnc_headless.py --frames 5 | grep -q "at B: 0 errors in 40960 bits"
    quietly pnc reproduce udc-15
    quietly pnc doctor
    echo "install: $2 works"
)

# Takes what the output must say, and a command that must fail.
explains() {
    if "${@:2}" >"$build/log" 2>&1 || ! tr -s ' \n' ' ' <"$build/log" | grep -qF -- "$1"; then
        tail -n 30 "$build/log"
        say "expected a failure that says: $1"
        exit 1
    fi
    echo "install: a mistake is met with: $1"
}

with_cmake() {
    quietly cmake -S source -B cmake "-DCMAKE_INSTALL_PREFIX=$build/prefix"
    quietly cmake --build cmake -j "$(nproc)"
    quietly cmake --install cmake
    try_install "$build/prefix/bin/pnc" "$build/prefix"
    quietly cmake --build cmake --target uninstall
    [[ -z $(find prefix -type f) ]]
}

with_deb() {
    quietly cmake -S source -B cmake -DCMAKE_INSTALL_PREFIX=/usr
    quietly cmake --build cmake -j "$(nproc)" --target package
    quietly "${as_root[@]}" apt-get install -y --no-install-recommends "$build"/cmake/gr-pnc_*.deb
    (trap 'quietly "${as_root[@]}" dpkg --purge gr-pnc' EXIT && try_install pnc /usr)
    [[ ! -e /usr/lib/python3/dist-packages/gnuradio/pnc ]]
}

pip_installs() {
    quietly /usr/bin/python3 -m venv --system-site-packages "$1"
    quietly "$1/bin/pip" install "$2"
    try_install "$build/$1/bin/pnc" "$build/$1"
}

with_pip() {
    pip_installs from-folder ./source
    quietly from-folder/bin/pip wheel --no-deps ./source
    pip_installs from-wheel ./gr_pnc-*.whl
    pip_installs from-git "git+file://$build/source"
}

# A Python that cannot see GNU Radio gets the same counts, and is told what it lacks.
with_plain() {
    local sim=(sim cohepnc -k 256 --snr-a 1 --snr-b -3 --frames 64 --jobs 2)
    quietly /usr/bin/python3 -m venv plain
    quietly plain/bin/pip install "git+file://$build/source"
    [[ ! -e $(echo plain/lib/python*/site-packages)/gnuradio/__init__.py ]]
    plain/bin/pnc "${sim[@]}" --out plain.json >plain.txt
    "$root/run" "${sim[@]}" | cmp - plain.txt
    quietly plain/bin/pnc plot plain.json --out plain.png
    quietly plain/bin/pnc decode source/tests/fixtures/adaptive.sigmf-meta
    quietly plain/bin/pnc decode source/tests/fixtures/trial.sigmf-meta
    quietly plain/bin/pnc doctor
    grep -q "without GNU Radio" "$build/log"
    explains "needs GNU Radio" plain/bin/python -c "from gnuradio import pnc; pnc.relay_decoder"
    explains "venv --system-site-packages" plain/bin/pnc node relay
    echo "install: $build/plain works"
}

with_mistakes() {
    explains "sudo apt install gnuradio-dev" \
        cmake -S source -B no-gnuradio -DCMAKE_DISABLE_FIND_PACKAGE_Gnuradio=ON
    quietly /usr/bin/python3 -m venv blind
    explains "-DPython_EXECUTABLE=/usr/bin/python3" \
        cmake -S source -B wrong-python "-DPython_EXECUTABLE=$build/blind/bin/python"
    quietly blind/bin/pip install "pybind11>=3"
    quietly cmake -S source -B cmake "-Dpybind11_DIR=$(blind/bin/pybind11-config --cmakedir)"
    explains "sudo apt install pybind11-dev" cmake --build cmake -j "$(nproc)"
}

for step in ${*:-cmake deb pip plain mistakes}; do
    "with_$step"
done

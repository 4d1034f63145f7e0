# The set-up steps of ./run, which defines root, build and python.

declare -A system_packages=(
    [base]="g++ cmake ninja-build pkg-config libhwy-dev libfftw3-dev gir1.2-gtk-3.0"
    [dask]=""
    [docs]=""
    [test]="xvfb xauth libsoapysdr-dev uhd-soapysdr iproute2 iputils-ping"
    [lint]="clang-format clang-tidy libsoapysdr-dev"
)
gnuradio_packages="gnuradio gnuradio-dev pybind11-dev python3-dev python3-venv python3-scipy
                   python3-matplotlib python3-click python3-cloudpickle python3-tqdm python3-zmq
                   python3-pyqtgraph"

# The active conda environment, if it has GNU Radio. Nothing is then installed with apt.
conda=
[[ ! -d ${CONDA_PREFIX:-/nowhere}/include/gnuradio ]] || conda=$CONDA_PREFIX

say() { echo "run: $*" >&2; }

# Runs a command, and shows its output only if it fails.
quietly() {
    "$@" >"$build/log" 2>&1 || {
        tail -n 60 "$build/log"
        say "failed: $*"
        exit 1
    }
}

gnuradio_python() {
    local candidate
    for candidate in ${PNC_PYTHON:-} ${conda:+"$conda/bin/python"} /usr/bin/python3 $(type -aP python3); do
        if "$candidate" -c 'import gnuradio.gr' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    return 1
}

install_system_packages() {
    local package missing=() as_root=()
    if ! command -v apt-get >/dev/null; then
        say "no apt-get here, so these or their like must be installed already:" "$@"
        return
    fi
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "installing system packages: ${missing[*]}"
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq || say "could not refresh the package lists; trying anyway"
    quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y --no-install-recommends "${missing[@]}"
}

install_python_packages() {
    local packages numpy
    mapfile -t packages < <("$python" -c '
import runpy, sys, tomllib
root, group = sys.argv[1:]
extras = tomllib.load(open(f"{root}/pyproject.toml", "rb"))["project"]["optional-dependencies"]
print(*extras.get(group) or runpy.run_path(f"{root}/cmake/requirements.py")["LIBRARIES"], sep="\n")
' "$root" "$1")
    # Another NumPy than the one that GNU Radio was built with would break it.
    numpy=$("$python" -c 'import numpy; print(numpy.__version__)')
    say "installing Python packages into build/venv: ${packages[*]}"
    quietly "$python" -m pip install "numpy==$numpy" "${packages[@]}"
}

# A stamp names the checkout, the environment and a file of GNU Radio's, so that a change of any is
# noticed without starting Python.
is_set_up() {
    local stamp=$build/$1.stamp place gnuradio
    [[ $stamp -nt $root/pyproject.toml && $stamp -nt $root/tools/setup.sh && -x $python ]] &&
        [[ $stamp -nt $root/cmake/requirements.py ]] &&
        { read -r place && read -r gnuradio; } <"$stamp" &&
        [[ $place == "$root$conda" && -e $gnuradio ]]
}

set_up() {
    local packages=${system_packages[$1]} found
    if [[ $1 == base ]]; then
        found=$(gnuradio_python) || found=/usr/bin/python3
        # A GNU Radio from source is left as it is.
        if [[ $found == /usr/bin/python3 && ! -d /usr/local/include/gnuradio ]]; then
            packages+=" $gnuradio_packages"
        fi
    fi
    [[ $conda ]] || install_system_packages $packages
    if [[ $1 == base ]]; then
        found=$(gnuradio_python) || {
            say "no Python here imports GNU Radio. Install GNU Radio 3.10, or set PNC_PYTHON."
            exit 1
        }
        if [[ ! -x $python || $(head -n 1 "$build/base.stamp" 2>/dev/null) != "$root$conda" ]]; then
            rm -rf "$build/venv" "$build/cmake" "$build"/*.stamp
            quietly "$found" -m venv --system-site-packages "$build/venv"
        fi
        printf '#!/bin/sh\nexec "$(dirname "$0")/python" -P -m pnc_launcher "$@"\n' \
            >"$build/venv/bin/pnc"
        chmod +x "$build/venv/bin/pnc"
    fi
    install_python_packages "$1"
    found=$("$python" -c 'import gnuradio; print(gnuradio.__file__)')
    printf '%s\n' "$root$conda" "$found" >"$build/$1.stamp"
}

build_if_stale() {
    if [[ ! $build/cmake/build.ninja -nt $root/tools/setup.sh ]]; then
        say "building, which takes about two minutes the first time"
        quietly cmake -S "$root" -B "$build/cmake" -G Ninja -DPNC_TESTS=ON "-DPython_EXECUTABLE=$python"
    fi
    quietly ninja -C "$build/cmake"
}

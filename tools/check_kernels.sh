#!/usr/bin/env bash
# Builds tests/kernels in other ways than ./run does, and runs it.
#
#   tools/check_kernels.sh address   under the address and undefined-behaviour sanitizers, and then
#                                    the Python tests of the other kernels and of the blocks too
#   tools/check_kernels.sh thread    under the thread sanitizer
#   tools/check_kernels.sh neon      for 64-bit ARM, under qemu-user
#   tools/check_kernels.sh pi4       the same without AES, and with Debian 13's Highway, which is
#                                    new enough to use NEON there
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build/kernels-${1:?give address, thread, neon or pi4}
source "$root/tools/setup.sh"
mkdir -p "$build"

# Unpacked into the build folder, so that the system needs no second architecture.
fetch_arm_libraries() (
    mkdir -p "$build/apt/lists/partial" "$build/apt/none" && cd "$build/apt"
    apt=(apt-get -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD"
         -o Dir::State::status=/dev/null -o APT::Architecture=arm64 -o APT::Architectures=arm64)
    quietly "${apt[@]}" update
    quietly "${apt[@]}" download libfftw3-dev libfftw3-single3
    if [[ $1 == pi4 ]]; then
        mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
        echo "deb $mirror trixie main" >trixie.list
        apt+=(-o "Dir::Etc::SourceList=$PWD/trixie.list" -o "Dir::Etc::SourceParts=$PWD/none")
        quietly "${apt[@]}" update
    fi
    quietly "${apt[@]}" download libhwy-dev 'libhwy1*'
    for package in *.deb; do dpkg-deb -x "$package" "$build/arm"; done
)

flags="-O1 -g1 -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
project=$root/tests/kernels
case $1 in
    address)
        "$root/run" test --version
        project=$root python=$root/build/venv/bin/python runner=()
        options=("-DCMAKE_CXX_FLAGS=$flags -fsanitize=address,undefined" -DCMAKE_BUILD_TYPE=None
                 -DPNC_TESTS=ON "-DPython_EXECUTABLE=$python")
        ;;
    # The thread sanitizer cannot cope with all of a recent kernel's address randomisation.
    thread) options=("-DCMAKE_CXX_FLAGS=$flags -fsanitize=thread") runner=(setarch -R) ;;
    neon | pi4)
        install_system_packages g++-aarch64-linux-gnu qemu-user
        [[ -f $build/arm/usr/include/fftw3.h ]] || fetch_arm_libraries "$1"
        options=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64
                 -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_BUILD_TYPE=Release
                 "-Dhwy_DIR=$build/arm/usr/lib/aarch64-linux-gnu/cmake/hwy"
                 "-DCMAKE_PREFIX_PATH=$build/arm/usr")
        runner=(qemu-aarch64 -L /usr/aarch64-linux-gnu)
        if [[ $1 == pi4 ]]; then
            aarch64-linux-gnu-gcc -shared -fPIC "$project/without_aes.c" -o "$build/without_aes.so"
            runner+=(-cpu cortex-a72 -E "LD_PRELOAD=$build/without_aes.so")
        fi
        ;;
    *) say "give address, thread, neon or pi4, not $1" && exit 2 ;;
esac
quietly cmake -S "$project" -B "$build" -G Ninja "${options[@]}"
quietly ninja -C "$build"
"${runner[@]}" "$(find "$build" -name check-kernels -type f)" | tee "$build/passed"
if [[ $1 == neon || $1 == pi4 ]]; then
    grep -q '^NEON:' "$build/passed" || { say "the kernels did not run on NEON" && exit 1; }
fi
if [[ $1 == address ]]; then
    cd "$root"
    LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
        ASAN_OPTIONS=detect_leaks=0 PYTHONPATH=$build/python \
        "$python" -m pytest -q -n 2 -k "not memory" \
        tests/{robustness/test_blocks,{udc,hpnc}/test_configuration,radio/{air/test_medium,ofdm/test_kernels}}.py \
        tests/{relaying/test_{broadcast,maps,plans},signals/test_channel,blocks/test_relaying}.py
fi

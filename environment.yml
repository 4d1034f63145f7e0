# All that gr-pnc needs from conda-forge. docs/install.md says how to use it.
name: gr-pnc
channels: [conda-forge]
dependencies:
  - python=3.12
  # The package gnuradio adds Companion, the stock windows and the radios' drivers.
  - gnuradio-core>=3.10.12
  # To build. The solver takes the pybind11 that has the ABI of GNU Radio.
  - cxx-compiler
  - c-compiler
  - cmake
  - ninja
  - pkg-config
  - pip
  - pybind11
  - libboost-devel
  - gmp
  - libhwy
  - fftw
  # To run.
  - click
  - cloudpickle
  - matplotlib-base
  - pyqt=5
  - pyqtgraph
  - pyzmq
  - scipy
  - tqdm

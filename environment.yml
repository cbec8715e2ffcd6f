# A conda environment that builds, tests and runs gr-noma:
#     conda env create -f environment.yml && conda activate gr-noma
name: gr-noma
channels:
  - conda-forge
dependencies:
  - python >=3.10,<3.14
  - gnuradio-core =3.10.12
  - gnuradio-zeromq
  - gnuradio-soapy
  - gnuradio-uhd
  - gnuradio-grc
  - gnuradio-qtgui
  - qwt =6.3.0=*_0  # later builds use Qt 6, and abort every GNU Radio window
  - scipy
  - matplotlib-base
  - rich
  - pyzmq
  - tomli
  # To build
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - make
  - pkg-config
  - pybind11
  - libboost-devel
  - libhwy
  - eigen
  # To test
  - pytest
  - hypothesis
  - distributed

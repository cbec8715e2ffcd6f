# SPDX-License-Identifier: GPL-3.0-or-later
# Finds the Python that has GNU Radio, and then the libraries that belong with that one.

if(POLICY CMP0167)
    cmake_policy(SET CMP0167 NEW) # Boost's own files describe it
endif()

# Stops with one line. The space keeps CMake from folding it.
function(refuse)
    string(JOIN "" line ${ARGV})
    message(FATAL_ERROR " ${line}")
endfunction()

# Says that `what` is missing, and how its package is called here.
function(refuse_without what debian_package conda_package)
    if(gnuradio_is_condas)
        refuse("${what}. Install it: conda install -c conda-forge ${conda_package}")
    endif()
    refuse("${what}. Install it: Debian calls it ${debian_package}")
endfunction()

# Further arguments go to find_package.
macro(need_package name title oldest debian_package conda_package)
    find_package(${name} CONFIG QUIET ${ARGN})
    if(NOT ${name}_FOUND AND ${name}_NOT_FOUND_MESSAGE MATCHES "because dependency ([^ ]+)")
        refuse("${title} needs the development files of ${CMAKE_MATCH_1}, which were not found")
    elseif(NOT ${name}_FOUND)
        refuse_without("${title} was not found" ${debian_package} ${conda_package})
    elseif(NOT ${name}_VERSION VERSION_GREATER_EQUAL ${oldest})
        refuse("${title} must be ${oldest} or later, but ${${name}_DIR} has ${${name}_VERSION}")
    endif()
endmacro()

include(${CMAKE_CURRENT_LIST_DIR}/python.cmake)

list(APPEND CMAKE_PREFIX_PATH "${gnuradio_prefix}")
if(gnuradio_is_condas)
    # The host's libraries were made by another compiler, for another C library.
    set(CMAKE_FIND_USE_CMAKE_SYSTEM_PATH OFF)
    set(CMAKE_FIND_USE_SYSTEM_ENVIRONMENT_PATH OFF)
    set(CMAKE_FIND_USE_PACKAGE_REGISTRY OFF)
    set(CMAKE_PROGRAM_PATH /usr/bin)
endif()

# GNU Radio's own CMake would look for its test library and a Python of its choosing.
set(ENABLE_TESTING FALSE CACHE INTERNAL "")
set(ENABLE_PYTHON FALSE CACHE INTERNAL "")
need_package(Gnuradio "GNU Radio's CMake package" 3.10 gnuradio-dev gnuradio-core
             COMPONENTS blocks fec fft)
list(APPEND CMAKE_MODULE_PATH "${Gnuradio_DIR}")
find_package(FFTW3f MODULE QUIET)
if(NOT TARGET fftw3f::fftw3f)
    refuse_without("FFTW was not found" libfftw3-dev fftw)
endif()
need_package(hwy Highway 1.0 libhwy-dev libhwy)
need_package(Eigen3 Eigen 3.3 libeigen3-dev eigen)
find_package(Threads REQUIRED)

set(Python_EXECUTABLE "${NOMA_PYTHON}")
find_package(Python QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
    refuse_without("Python.h was not found for ${NOMA_PYTHON}" python3-dev python)
endif()
need_package(pybind11 pybind11 2.9 pybind11-dev pybind11)
include(${CMAKE_CURRENT_LIST_DIR}/pybind_abi.cmake)

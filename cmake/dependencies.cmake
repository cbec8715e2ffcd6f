# SPDX-License-Identifier: GPL-3.0-or-later
# Finds the libraries, and the Python that has GNU Radio.

function(imports_gnuradio result candidate)
    execute_process(COMMAND "${candidate}" -c "from gnuradio import gr"
                    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(failed)
        set(${result} FALSE PARENT_SCOPE)
    endif()
endfunction()

if(NOT NOMA_PYTHON)
    string(REPLACE ":" ";" directories "$ENV{PATH}:/usr/bin")
    foreach(directory IN LISTS directories)
        set(usable TRUE)
        imports_gnuradio(usable "${directory}/python3")
        if(usable)
            set(NOMA_PYTHON "${directory}/python3" CACHE FILEPATH "The Python with GNU Radio")
            break()
        endif()
    endforeach()
endif()
if(NOT NOMA_PYTHON)
    message(FATAL_ERROR "No python3 on PATH can import gnuradio. Name one: -DNOMA_PYTHON=PATH")
endif()

# GNU Radio's own CMake would look for its test library and a Python of its choosing.
set(ENABLE_TESTING FALSE CACHE INTERNAL "")
set(ENABLE_PYTHON FALSE CACHE INTERNAL "")
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec)
find_package(hwy 1.0 REQUIRED)
find_package(Eigen3 3.3 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)
set(Python_EXECUTABLE "${NOMA_PYTHON}")
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED CONFIG)

find_program(GNURADIO_CONFIG_INFO gnuradio-config-info REQUIRED)
execute_process(COMMAND "${GNURADIO_CONFIG_INFO}" --pybind
                OUTPUT_VARIABLE gnuradio_pybind OUTPUT_STRIP_TRAILING_WHITESPACE)
if(NOT gnuradio_pybind VERSION_EQUAL pybind11_VERSION)
    message(FATAL_ERROR
        "GNU Radio was built with pybind11 ${gnuradio_pybind}, but ${pybind11_DIR} has "
        "${pybind11_VERSION}. With that, importing the module fails with 'unknown base "
        "type'. Install the same version, and name it: -Dpybind11_DIR=DIRECTORY")
endif()

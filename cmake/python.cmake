# SPDX-License-Identifier: GPL-3.0-or-later
# Sets NOMA_PYTHON, and what probe.py learns from it.

function(probe python)
    # With -E, as pip hides the installed packages from a build through PYTHONPATH.
    foreach(flags -B -BE)
        execute_process(COMMAND "${python}" ${flags} ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/probe.py
                        RESULT_VARIABLE failed OUTPUT_VARIABLE facts ERROR_QUIET)
        if(NOT failed)
            set(python_facts "${facts}" PARENT_SCOPE)
            return()
        endif()
    endforeach()
endfunction()

if(NOMA_PYTHON)
    set(candidates "${NOMA_PYTHON}")
elseif(Python_EXECUTABLE OR PYTHON_EXECUTABLE)
    set(candidates ${Python_EXECUTABLE} ${PYTHON_EXECUTABLE})
else()
    string(REPLACE ":" "/python3;" candidates "$ENV{PATH}:/usr/bin/python3")
endif()
foreach(candidate IN LISTS candidates)
    probe("${candidate}")
    if(python_facts)
        set(NOMA_PYTHON "${candidate}" CACHE FILEPATH "The Python with GNU Radio")
        break()
    endif()
endforeach()

if(python_facts)
    cmake_language(EVAL CODE "${python_facts}")
elseif(SKBUILD)
    refuse("${Python_EXECUTABLE} cannot import gnuradio. Install GNU Radio, and make the "
           "venv from its Python: /usr/bin/python3 -m venv --system-site-packages")
elseif(NOMA_PYTHON OR Python_EXECUTABLE OR PYTHON_EXECUTABLE)
    list(GET candidates 0 named)
    refuse("${named} cannot import gnuradio. Name the Python that can: -DNOMA_PYTHON=PATH")
else()
    refuse("No python3 on PATH can import gnuradio. Install GNU Radio, or name its Python: "
           "-DNOMA_PYTHON=PATH")
endif()

if(python_version VERSION_LESS 3.10)
    refuse("Python must be 3.10 or later, but ${NOMA_PYTHON} is ${python_version}")
endif()
if(missing_modules AND NOT SKBUILD) # pip brings them after the build
    list(JOIN missing_modules " " modules)
    string(REGEX REPLACE "([a-z]+)" "python3-\\1" packages "${modules}")
    refuse_without("${NOMA_PYTHON} cannot import ${modules}" "${packages}" "${modules}")
endif()

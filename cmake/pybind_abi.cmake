# SPDX-License-Identifier: GPL-3.0-or-later
# Sets NOMA_PYBIND_DEFINITIONS, so that our bindings can see GNU Radio's classes.
#
# pybind11 shares classes between modules that have the same "internals ID". It spells out
# pybind11's layout and the compiler, unless a distribution blanks those parts, as conda does.
# So the version alone settles nothing: this compares our ID with that in GNU Radio's module.

file(STRINGS "${gnuradio_bindings}" theirs REGEX "__pybind11_internals_v[0-9].*__" LIMIT_COUNT 1)
string(REGEX MATCH "__pybind11_internals_v[0-9][A-Za-z0-9_]*__" theirs "${theirs}")

function(has_their_id result)
    set(source ${PROJECT_BINARY_DIR}/CMakeFiles/pybind_id.cc)
    file(WRITE ${source} "#include <pybind11/pybind11.h>\n#include <string_view>\n"
         "static_assert(std::string_view(PYBIND11_INTERNALS_ID) == \"${theirs}\");\n")
    set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
    list(TRANSFORM ARGN PREPEND -D)
    try_compile(pybind_id_matches ${PROJECT_BINARY_DIR}/CMakeFiles/pybind_id ${source}
                COMPILE_DEFINITIONS ${ARGN}
                LINK_LIBRARIES pybind11::headers Python::Module)
    set(${result} ${pybind_id_matches} PARENT_SCOPE)
endfunction()

set(pairing "${theirs} ${pybind11_DIR} ${pybind11_VERSION} ${CMAKE_CXX_COMPILER_VERSION}")
if(TARGET pybind11::headers AND NOT pairing STREQUAL NOMA_PYBIND_PAIRING)
    set(blanked [[PYBIND11_COMPILER_TYPE=""]] [[PYBIND11_BUILD_ABI=""]])
    foreach(definitions "" "${blanked}")
        has_their_id(matches ${definitions})
        if(matches)
            set(NOMA_PYBIND_DEFINITIONS "${definitions}" CACHE INTERNAL "")
            set(NOMA_PYBIND_PAIRING "${pairing}" CACHE INTERNAL "")
            break()
        endif()
    endforeach()
endif()

if(NOT pairing STREQUAL NOMA_PYBIND_PAIRING)
    execute_process(COMMAND "${gnuradio_prefix}/bin/gnuradio-config-info" --pybind
                    OUTPUT_VARIABLE their_version OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    if(their_version VERSION_EQUAL pybind11_VERSION)
        refuse("GNU Radio was built with another compiler than ${CMAKE_CXX_COMPILER} "
               "(${theirs}), and pybind11 cannot join the two. Name it: -DCMAKE_CXX_COMPILER=PATH")
    endif()
    refuse("GNU Radio was built with pybind11 ${their_version}, but ${pybind11_DIR} has "
           "${pybind11_VERSION}. Install that version, and name it: -Dpybind11_DIR=DIRECTORY")
endif()

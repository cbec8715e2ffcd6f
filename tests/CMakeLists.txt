# SPDX-License-Identifier: GPL-3.0-or-later
# Each test file is one ctest.
set(environment
    PATH=path_list_prepend:${PROJECT_BINARY_DIR}/bin
    PYTHONPATH=set:${PROJECT_BINARY_DIR}/site
    GRC_BLOCKS_PATH=set:${PROJECT_SOURCE_DIR}/grc
    NOMA_BUILD=set:${PROJECT_BINARY_DIR}
    OPENBLAS_NUM_THREADS=set:1)

if(NOMA_SANITIZE MATCHES address)
    # Python is not built with the sanitiser, so its runtime must be loaded first.
    foreach(library libasan.so libstdc++.so)
        execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=${library}
                        OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE)
        list(APPEND environment LD_PRELOAD=path_list_append:${path})
    endforeach()
    list(APPEND environment ASAN_OPTIONS=set:detect_leaks=0)
endif()

file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py */test_*.py)
foreach(file IN LISTS files)
    string(REGEX REPLACE "test_(.*)\\.py" "\\1" name ${file})
    add_test(NAME ${name} COMMAND ${NOMA_PYTHON} -m pytest --capture=sys tests/${file}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT_MODIFICATION "${environment}")
endforeach()

find_package(SoapySDR CONFIG QUIET)
if(SoapySDR_FOUND)
    add_library(nomaloop MODULE radio/loopback_driver.cc)
    target_link_libraries(nomaloop PRIVATE SoapySDR)
    set_target_properties(nomaloop PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/soapy)
endif()

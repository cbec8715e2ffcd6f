# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.22)
project(gr-noma VERSION 0.1.0 LANGUAGES CXX C)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(NOMA_SANITIZE "" CACHE STRING "Sanitisers, as for -fsanitize: address,undefined or thread")
option(NOMA_UNITY "Compile files that include GNU Radio together, which is faster" ON)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)

add_compile_options(-Wall -Wextra)
if(NOMA_SANITIZE)
    add_compile_options(-fsanitize=${NOMA_SANITIZE} -fno-sanitize-recover=all -g1)
    add_link_options(-fsanitize=${NOMA_SANITIZE})
endif()

enable_testing()
add_subdirectory(lib)
add_subdirectory(python/noma)
add_subdirectory(apps)
add_subdirectory(tests)

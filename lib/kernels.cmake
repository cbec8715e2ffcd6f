# SPDX-License-Identifier: GPL-3.0-or-later
# The kernels are built apart, so that they cannot come to depend on GNU Radio's runtime, and
# so that tests/neon can build them for a machine whose GNU Radio is not at hand.
file(GLOB kernel_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*/*.cc)
list(FILTER kernel_sources EXCLUDE REGEX "/blocks/[^/]+$")

add_library(kernels OBJECT ${kernel_sources})
set_target_properties(kernels PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(kernels
    PUBLIC ${CMAKE_CURRENT_LIST_DIR}/../include ${CMAKE_CURRENT_LIST_DIR})
target_link_libraries(kernels PRIVATE hwy::hwy Eigen3::Eigen Boost::headers)
# Contraction would make results differ between a loop's body and its tail.
target_compile_options(kernels PRIVATE -ffp-contract=off -fno-strict-aliasing -fno-math-errno
    $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range -Wno-psabi>
    "SHELL:-include support/targets.h")

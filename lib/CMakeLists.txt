# SPDX-License-Identifier: GPL-3.0-or-later
file(GLOB kernel_sources CONFIGURE_DEPENDS */*.cc)
file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
list(REMOVE_ITEM kernel_sources ${block_sources})

# The kernels are built apart, so that they cannot come to depend on GNU Radio's runtime.
add_library(kernels OBJECT ${kernel_sources})
target_link_libraries(kernels PRIVATE hwy::hwy Eigen3::Eigen Boost::headers)
# Contraction would make results differ between a loop's body and its tail.
target_compile_options(kernels PRIVATE -ffp-contract=off -fno-strict-aliasing -fno-math-errno
    $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
# The kernels keep vectors in arrays, which targets of unknown width do not allow.
target_compile_definitions(kernels PRIVATE HWY_BROKEN_EMU128=0
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

add_library(gnuradio-noma SHARED ${block_sources} $<TARGET_OBJECTS:kernels>)
target_link_libraries(gnuradio-noma
    PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec
    PRIVATE hwy::hwy Threads::Threads)
target_compile_features(gnuradio-noma PUBLIC cxx_std_17)
set_target_properties(gnuradio-noma PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)

foreach(target kernels gnuradio-noma)
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_include_directories(${target}
        PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
        PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
endforeach()

# SPDX-License-Identifier: GPL-3.0-or-later
include(kernels.cmake)

file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
add_library(gnuradio-noma SHARED ${block_sources} $<TARGET_OBJECTS:kernels>)
target_link_libraries(gnuradio-noma
    PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec
    PRIVATE gnuradio::gnuradio-fft fftw3f::fftw3f hwy::hwy Threads::Threads)
target_compile_features(gnuradio-noma PUBLIC cxx_std_17)
target_include_directories(gnuradio-noma
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
set_target_properties(gnuradio-noma PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
if(NOT SKBUILD) # a wheel would hold each of the version's links as a copy
    set_target_properties(gnuradio-noma PROPERTIES
        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endif()

# The kernels alone, and a program that runs them all. `.ci/neon` builds it for two machines.
cmake_minimum_required(VERSION 3.22)
project(kernel-check CXX)
set(CMAKE_BUILD_TYPE Release)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra)

find_package(hwy 1.0 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)
add_library(Boost::headers INTERFACE IMPORTED) # they are alike for every machine
include(../../lib/kernels.cmake)

add_executable(kernels-check main.cc kernels.cc fourier.cc)
target_link_libraries(kernels-check PRIVATE kernels hwy::hwy Threads::Threads ${CMAKE_DL_LIBS})
# So that Highway's library asks main.cc what the CPU has.
set_target_properties(kernels-check PROPERTIES ENABLE_EXPORTS ON)

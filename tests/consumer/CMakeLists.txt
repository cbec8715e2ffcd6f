# SPDX-License-Identifier: GPL-3.0-or-later
# A program that uses the installed library.
cmake_minimum_required(VERSION 3.22)
project(consumer CXX C)
find_package(gnuradio-noma REQUIRED)
add_executable(consumer main.cc)
target_link_libraries(consumer PRIVATE gnuradio::gnuradio-noma)

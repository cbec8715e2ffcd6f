# SPDX-License-Identifier: GPL-3.0-or-later
file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cc)
Python_add_library(_native MODULE WITH_SOABI ${binding_sources})
target_link_libraries(_native PRIVATE gnuradio-noma pybind11::headers)
target_include_directories(_native PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(_native PRIVATE NOMA_VERSION="${PROJECT_VERSION}"
                           ${NOMA_PYBIND_DEFINITIONS})
target_compile_options(_native PRIVATE -O1) # no per-sample work here, and it builds faster

# The build tree's package is links to the sources, beside the compiled module.
set(package ${PROJECT_BINARY_DIR}/site/gnuradio/noma)
set_target_properties(_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package} UNITY_BUILD ON)
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(REMOVE_ITEM entries CMakeLists.txt bindings __pycache__)
file(MAKE_DIRECTORY ${package})
foreach(entry IN LISTS entries)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${package}/${entry} SYMBOLIC)
endforeach()

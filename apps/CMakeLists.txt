# SPDX-License-Identifier: GPL-3.0-or-later

# Writes the command for a copy that will run from the folder `bin`.
function(make_launcher output python bin site documents examples blocks)
    foreach(name site documents examples blocks)
        file(RELATIVE_PATH launcher_${name} ${bin} ${${name}})
    endforeach()
    configure_file(gr-noma.in ${output} @ONLY)
endfunction()

set(bin ${PROJECT_BINARY_DIR}/bin)
make_launcher(${bin}/gr-noma ${NOMA_PYTHON} ${bin} ${PROJECT_BINARY_DIR}/site
              ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/examples ${PROJECT_SOURCE_DIR}/grc)

cmake_path(ABSOLUTE_PATH GR_PYTHON_DIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE site)
set(share ${CMAKE_INSTALL_FULL_DATADIR})
make_launcher(gr-noma ${installed_python} ${CMAKE_INSTALL_FULL_BINDIR} ${site} ${share}/gr-noma
              ${share}/gnuradio/examples/noma ${share}/gnuradio/grc/blocks)

# For `./run exec`. A link would hide a virtual environment from its own interpreter.
file(GENERATE OUTPUT ${bin}/python3 CONTENT "#!/bin/sh\nexec '${NOMA_PYTHON}' \"$@\"\n"
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                      WORLD_READ WORLD_EXECUTE)

# SPDX-License-Identifier: GPL-3.0-or-later

# Writes the command for a copy that will run from the folder `bin`.
function(make_launcher output bin site documents examples)
    foreach(name site documents examples)
        file(RELATIVE_PATH launcher_${name} ${bin} ${${name}})
    endforeach()
    configure_file(gr-noma.in ${output} @ONLY)
endfunction()

set(bin ${PROJECT_BINARY_DIR}/bin)
make_launcher(${bin}/gr-noma ${bin} ${PROJECT_BINARY_DIR}/site ${PROJECT_SOURCE_DIR}
              ${CMAKE_CURRENT_SOURCE_DIR}/examples)

cmake_path(ABSOLUTE_PATH GR_PYTHON_DIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE site)
make_launcher(gr-noma ${CMAKE_INSTALL_FULL_BINDIR} ${site} ${CMAKE_INSTALL_FULL_DATADIR}/gr-noma
              ${CMAKE_INSTALL_FULL_DATADIR}/gnuradio/examples/noma)

# For `./run exec`. A link would hide a virtual environment from its own interpreter.
file(GENERATE OUTPUT ${bin}/python3 CONTENT "#!/bin/sh\nexec '${NOMA_PYTHON}' \"$@\"\n"
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                      WORLD_READ WORLD_EXECUTE)

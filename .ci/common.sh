# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash
# What the scripts in this folder share.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")

fail() {
    echo "$*" >&2
    exit 1
}

# Shows a command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || fail "$output"
}

# Goes to an empty folder, $work, which is removed at the end, and forgets any checkout.
leave_the_checkout() {
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cd "$work" || exit
    export CCACHE_BASEDIR=$work
    unset PYTHONPATH GRC_BLOCKS_PATH LD_LIBRARY_PATH
}

# use_installed PREFIX PYTHON [WRAPPER…]: the command, the module, and through WRAPPER the blocks.
use_installed() {
    local prefix=$1 python=$2 examples
    "$prefix/bin/gr-noma" demo | grep -c "bytes match" | grep -qx 2
    "$python" -c "
import importlib, pkgutil
from gnuradio import noma
assert noma.__file__.startswith('$prefix/'), noma.__file__
for module in pkgutil.walk_packages(noma.__path__, 'gnuradio.noma.'):
    importlib.import_module(module.name)
assert noma.sweep.figures.experiments() and noma.ldpc.nr_code(100, 300)"
    quietly "$prefix/bin/gr-noma" sweep v2v --snr 0,1 --max-frames 20 --out "$(mktemp -d -p .)"

    rm -rf compiled && mkdir compiled
    examples=("$prefix"/share/gnuradio/examples/noma/*.grc)
    [[ ${#examples[@]} == $(find "$root/apps/examples" -name '*.grc' | wc -l) ]]
    HOME=$PWD/compiled quietly "${@:3}" grcc -o compiled "${examples[@]}"
    [[ $(find compiled -maxdepth 1 -name '*.py' | wc -l) == "${#examples[@]}" ]]
    quietly "$python" compiled/v2v_headless.py --frames 10
}

# use_from_cpp PREFIX
use_from_cpp() {
    rm -rf consumer
    quietly cmake -S "$root/tests/consumer" -B consumer -G Ninja -DCMAKE_PREFIX_PATH="$1"
    quietly cmake --build consumer
    consumer/consumer
}

# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash disable=SC2034
# What ./run and CI need, by its Debian 12 names, and how to get it.

build_packages=(cmake ninja-build g++ pkg-config gnuradio gnuradio-dev pybind11-dev
    libhwy-dev libeigen3-dev libspdlog-dev python3-dev python3-numpy python3-scipy
    python3-matplotlib python3-rich)
test_packages=(python3-pytest python3-hypothesis python3-distributed python3-venv
    ca-certificates libsoapysdr-dev)

# Prints those of its arguments that are not installed.
missing_packages() {
    local installed
    installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
    for package in "$@"; do
        grep -qxF "$package installed" <<<"$installed" || echo "$package"
    done
}

# Elsewhere, packages have other names, so look for what they hold.
name_missing_parts() {
    local missing=() tool header
    for tool in cmake ninja c++ pkg-config python3 gnuradio-config-info; do
        command -v "$tool" >/dev/null || missing+=("$tool")
    done
    for header in gnuradio/block.h hwy/highway.h pybind11/pybind11.h eigen3/Eigen/Core; do
        c++ -E -x c++ - <<<$'#if !__has_include(<'"$header"$'>)\n#error\n#endif' &>/dev/null ||
            missing+=("<$header>")
    done
    ((${#missing[@]})) || return 0
    echo "This is not Debian 12, so nothing is installed for you. Missing: ${missing[*]}"
    echo "Debian calls the packages: $*"
    return 1
}

install_packages() {
    if ! grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release; then
        name_missing_parts "$@"
        return
    fi
    local missing as_root=()
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    echo "Installing: ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || {
            echo "There is no sudo. As root, run: apt-get install ${missing[*]}"
            return 1
        }
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq || echo "Going on with the package lists at hand."
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends -o Dpkg::Use-Pty=0 "${missing[@]}" >/dev/null
}

# Installs tools that Debian lacks from PyPI, into BUILD/venv.
install_tools() {
    local venv=$1/venv python=$1/bin/python3
    shift
    [[ -x $venv/bin/pip ]] || "$python" -m venv --system-site-packages "$venv"
    for tool in "$@"; do
        [[ -e $venv/has-$tool ]] && continue
        echo "Installing from PyPI: $tool"
        # GNU Radio's bindings were built for Debian's numpy.
        "$venv/bin/pip" install -q --disable-pip-version-check "$tool" "numpy<2"
        touch "$venv/has-$tool"
    done
}

# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash disable=SC2034
# What ./run and CI need, by its Debian names, and how to get it.

build_packages=(cmake ninja-build g++ pkg-config pybind11-dev libhwy-dev libeigen3-dev
    libspdlog-dev python3-dev python3-numpy python3-scipy python3-matplotlib python3-rich)
# A GNU Radio that was built from source must not get a second one beside it.
case $(command -v gnuradio-config-info) in
"" | /usr/bin/* | /bin/*) build_packages+=(gnuradio gnuradio-dev) ;;
esac
# Only Python 3.10 needs it, but there may be no Python yet to ask.
compgen -G '/usr/lib/python3.1[1-9]/tomllib' >/dev/null || build_packages+=(python3-tomli)

test_packages=(python3-pytest python3-hypothesis python3-distributed python3-venv
    ca-certificates libsoapysdr-dev)
# GRC needs these, and Debian's gnuradio does not ask for them.
grc_packages=(gir1.2-gtk-3.0 librsvg2-common)

# Prints those of its arguments that are not installed.
missing_packages() {
    local installed
    installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
    for package in "$@"; do
        grep -qxF "$package installed" <<<"$installed" || echo "$package"
    done
}

# Whether apt is the one to ask. Elsewhere nothing is installed, and CMake names what is missing.
uses_apt() {
    [[ -z ${CONDA_PREFIX-} && -e /etc/debian_version ]] && command -v apt-get >/dev/null
}

install_packages() {
    uses_apt || return 0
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
        # GNU Radio's bindings may not work with another numpy than the one beside them.
        "$venv/bin/pip" install -q --disable-pip-version-check "$tool" \
            "numpy==$("$python" -c 'import numpy; print(numpy.__version__)')"
        touch "$venv/has-$tool"
    done
}

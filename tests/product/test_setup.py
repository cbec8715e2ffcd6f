"""What the build says when something is missing, and how programs find the module."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, command

from gnuradio import noma


def refusal(*options, **environment):
    """Configure, and return the error, which must be one line."""
    done = subprocess.run(
        ["cmake", "-S", ROOT, "-B", "b", "-G", "Ninja", *options],
        capture_output=True,
        text=True,
        env=os.environ | environment,
    )
    assert done.returncode
    (line,) = re.findall(r"CMake Error.*\n(.*)\n+Call Stack", done.stderr)
    return line


def pretend(package, version, content=""):
    Path(f"{package}Config.cmake").write_text(content)
    Path(f"{package}ConfigVersion.cmake").write_text(f"set(PACKAGE_VERSION {version})")
    return f"-D{package}_DIR={Path.cwd()}"


def test_a_missing_library_is_named():
    assert "Highway was not found" in refusal("-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON")


def test_an_old_library_is_named():
    assert "Eigen must be 3.3 or later" in refusal(pretend("Eigen3", "3.2.10"))


def test_a_python_without_gnu_radio_is_named():
    assert "false cannot import gnuradio" in refusal(f"-DNOMA_PYTHON={shutil.which('false')}")


def test_a_missing_python_module_is_named():
    Path("sitecustomize.py").write_text("import sys; sys.modules['rich'] = None")
    assert "cannot import rich" in refusal(PYTHONPATH=str(Path.cwd()))


@pytest.mark.parametrize("has_headers", [False, True])
def test_configure_refuses_another_pybind11(has_headers):
    Path("pybind11").mkdir()
    Path("pybind11/pybind11.h").write_text('#define PYBIND11_INTERNALS_ID "__another__"')
    target = f"""
add_library(pybind11::headers INTERFACE IMPORTED)
target_compile_options(pybind11::headers INTERFACE -I{Path.cwd()})"""
    option = pretend("pybind11", "2.99.0", target if has_headers else "")
    assert "GNU Radio was built with pybind11" in refusal(option)


def test_exec_lets_a_program_find_the_module_and_its_blocks():
    Path("ask.py").write_text(
        "import os; from gnuradio import noma; print(noma.__file__, os.environ['GRC_BLOCKS_PATH'])"
    )
    bare = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "GRC_BLOCKS_PATH")}
    answer = command(f"exec {sys.executable} -B ask.py", env=bare).stdout
    assert answer.split() == [noma.__file__, str(ROOT / "grc")]
    assert "cannot run absent" in command("exec absent --help", status=2).stderr


def test_the_paths_are_those_that_are_tested_whichever_highway_built_them():
    assert set(noma.simd_targets()) <= {"AVX-512", "AVX2", "SSE4", "portable", "NEON"}
    assert noma.simd_targets()[-1] in ("portable", "NEON")

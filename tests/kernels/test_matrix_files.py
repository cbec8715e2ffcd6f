# SPDX-License-Identifier: GPL-3.0-or-later
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from helpers import command_json, shared
from hypothesis import given
from hypothesis import strategies as st

from gnuradio import gr, noma
from gnuradio.noma import ldpc
from gnuradio.noma.ldpc.files import code_from_bytes

CODE = ldpc.tanner_code(7, 2, 4, 2, 3)
ALIST = "4 2\n2 3\n1 2 1 2\n3 3\n1 0\n1 2\n2 0\n1 2\n1 2 4\n2 3 4\n"


def assert_same(a, b):
    assert (a.k, a.n, a.circulant_size) == (b.k, b.n, b.circulant_size)
    assert (a.parity_check_matrix() != b.parity_check_matrix()).nnz == 0


@pytest.mark.parametrize(
    ("name", "n", "k", "size"),
    [
        ("WIMAX_288_576.alist", 576, 288, 24),
        ("WIFI_540_648.alist", 648, 540, 27),
        ("CCSDS_64_128.alist", 128, 64, 16),
        ("AR4JA_4096_8192.qc", 8192, 4096, 512),
        ("10GBPS-ETHERNET_1723_2048.alist", 2048, 1723, None),
    ],
)
def test_standard_codes_load_and_round_trip(name, n, k, size):
    code = ldpc.load_code(shared(f"matrices/{name}"))
    assert (code.n, code.k, code.circulant_size) == (n, k, size or code.circulant_size)
    ldpc.save_code(code, name)
    assert_same(ldpc.load_code(name), code)


@pytest.mark.parametrize(
    "path", sorted(Path(gr.prefix(), "share/gnuradio/fec/ldpc").iterdir()), ids=lambda p: p.name
)
def test_gnu_radios_matrices_load_and_round_trip(path, rng):
    code = ldpc.load_code(path)
    ldpc.save_code(code, "copy.alist")
    assert_same(ldpc.load_code("copy.alist"), code)
    assert not (code.parity_check_matrix() @ code.encode(rng.integers(0, 2, code.k)) % 2).any()


@pytest.mark.parametrize("suffix", [".alist", ".qc", ".txt", ".csv"])
@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace(" ", "\t").replace("\n", "\r").encode(),
        lambda text: text.replace(" ", ",").replace("\n", ",,\n").encode(),
        lambda text: ("# Zo\xeb's\n\n" + text.replace("\n", " \n\n").rstrip()).encode("cp1252"),
    ],
)
def test_a_resaved_file_is_the_same_code(suffix, resave):
    ldpc.save_code(CODE, path := Path(f"code{suffix}"))
    Path("other.dat").write_bytes(resave(path.read_text()))
    assert_same(ldpc.load_code("other.dat"), CODE)


@pytest.mark.parametrize(
    "save",
    [
        np.savetxt,
        np.save,
        lambda file, h: scipy.io.savemat(file, {"H": h}),
        lambda file, h: scipy.sparse.save_npz(file, scipy.sparse.csr_matrix(h)),
    ],
)
def test_numpy_and_matlab_files_load(save):
    with open("h", "wb") as file:
        save(file, CODE.parity_check_matrix().toarray())
    assert_same(ldpc.load_code("h"), CODE)


def test_alist_padding_and_order_do_not_matter():
    other = ALIST.replace(" 0", "").replace("1 2 4", "4 1 2")
    assert_same(code_from_bytes(other.encode(), "a"), code_from_bytes(ALIST.encode(), "b"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ALIST[:-6], "line 9: the file ends before the entries of row 2"),
        (ALIST.replace("2 3 4", "1 3 4"), "line 10: row 2 and column 1 disagree"),
        (ALIST.replace("2 0", "7 0"), "line 7: the entries of column 3 must be from 0 to 2, not 7"),
        (ALIST.replace("3 3", "3 x"), "line 4: 'x' is not a whole number"),
        (ALIST + "1 2\n", "line 11: there is more"),
        (
            "9000000000 5\n3 3\n",
            "line 1: the numbers of columns and rows must be from 1 to 1048576",
        ),
        ("900000 1 900000\n", "line 1: H may have at most"),
        ("2 1 4\n0 4\n", "line 2: the shifts of row 1 must be from -1 to 3"),
        ("1 0 1 1\n1 0 1\n", "line 2: this row has 3 entries"),
        ("1,0,1,1\n#N/A,1,1,0\n", "line 2: '#N/A' is not a whole number"),
        ("1,0,1,1\n1,,0,1,1\n", "line 2: a cell is empty"),
        ("\n", "there is no matrix"),
    ],
)
def test_damage_is_refused_with_its_line(text, cause):
    with pytest.raises(ValueError, match=re.escape(f"h: {cause}")):
        code_from_bytes(text.encode(), "h")


@given(st.sampled_from([ALIST, "3 2 5\n0 1 -1\n2 4 3\n1 1 0\n", "1 1 0 1\n0 1 1 1\n"]), st.data())
def test_any_edit_gives_a_working_code_or_a_clear_error(text, data):
    start = data.draw(st.integers(0, len(text)))
    insert = data.draw(
        st.text("0123456789 -\n.e,x\0", max_size=4) | st.sampled_from(["nan", "1e999", "9" * 30])
    )
    edited = text[:start] + insert + text[start + data.draw(st.integers(0, 6)) :]
    try:
        code = code_from_bytes(edited.encode(), "file")
    except ValueError as error:
        assert str(error).startswith("file")
    else:
        assert code.encode(np.ones(code.k)).shape == (code.n,)


def test_puncturing_is_never_dropped_silently():
    code = ldpc.nr_code(100, 300)
    with pytest.raises(ValueError, match="cannot record which bits"):
        ldpc.save_code(code, "a.alist")
    ldpc.save_code(code, "a.alist", matrix_only=True)
    assert (ldpc.load_code("a.alist").parity_check_matrix() != code.parity_check_matrix()).nnz == 0


def test_a_64800_bit_code_with_no_structure_works(rng):
    rows = np.concatenate([rng.permutation(32400) for _ in range(6)])
    matrix = scipy.sparse.csr_matrix((np.ones(rows.size), (rows, np.tile(np.arange(64800), 3)))) > 0
    code = ldpc.Code.from_matrix(matrix)
    message = rng.integers(0, 2, code.k)
    word = code.encode(message)
    assert not (matrix.astype(int) @ word % 2).any()
    assert (
        ldpc.Decoder(code).decode(rng.normal(4.0 * (2.0 * word - 1), 8**0.5)).bits == message
    ).all()


SHIFTS = np.array([[0, 0, 0, -1, 0], [0, 1, 3, 5, -1]])
H = np.block([[np.roll(np.eye(7, dtype=int), s, 1) * (s >= 0) for s in row] for row in SHIFTS])


def as_text(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def as_matrix_market(matrix):
    scipy.io.mmwrite("h.mtx", matrix)
    return Path("h.mtx").read_text()


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        (lambda: as_text(SHIFTS), "@7"),
        (lambda: as_text(SHIFTS).replace("-1", "\u2013"), "@7"),
        (lambda: as_text(map(np.flatnonzero, H)), ""),
        (lambda: as_text(np.flatnonzero(row)[::-1] + 1 for row in H), ""),
        (lambda: as_text([*np.flatnonzero(row) + 1, 0] for row in H), ""),
        (lambda: as_text([*np.flatnonzero(row), -1] for row in H), ""),
        (lambda: as_text(np.argwhere(H)), ""),
        (lambda: as_text(np.argwhere(H.T)[:, ::-1] + 1), "@pairs"),
        (lambda: as_text([*place + 1, 1] for place in np.argwhere(H)), ""),
        (lambda: as_matrix_market(scipy.sparse.coo_matrix(H)), ""),
        (lambda: as_matrix_market(H), ""),
        (
            lambda: (
                "%%MatrixMarket matrix coordinate pattern general\n14 35 56\n"
                + as_text(np.argwhere(H) + 1)
            ),
            "",
        ),
    ],
)
def test_the_forms_of_public_collections(text, choice):
    Path("h@home").write_bytes(text().replace("\n", "\r\n").encode("utf-8-sig"))
    code = ldpc.load_code("h@home" + choice)
    assert (code.n, code.k, code.circulant_size) == (35, 21, 7)
    np.testing.assert_array_equal(code.parity_check_matrix().toarray(), H)


def test_a_workspace_gives_h_or_the_matrix_that_is_named():
    scipy.io.savemat(
        "w.mat", {"G": H[:7], "H": scipy.sparse.csc_matrix(1.0 * H), "B": SHIFTS, "Z": 7}
    )
    assert [ldpc.load_code(f"w.mat{choice}").k for choice in ("", "@G", "@B@7")] == [21, 28, 21]
    for choice, cause in (("@X", "no matrix X: name one of G, H, B"), ("@B", "w.mat@B@Z")):
        with pytest.raises(ValueError, match=cause):
            ldpc.load_code(f"w.mat{choice}")


@pytest.mark.parametrize(
    ("text", "choice", "cause"),
    [
        (as_text(SHIFTS), "", "shifts alone, so give the circulant size Z as h@Z"),
        (as_text(SHIFTS), "@5", "row 2 has the shift 5, and with a circulant size of 5"),
        (as_text(SHIFTS), "@H", "one of @Z, @rows and @pairs"),
        ("0 1 2 4\n0 1 3 5\n0 2 3 6\n", "", r"columns \(name it h@rows\), or shifts .* h@Z"),
        ("0 1\n0 2\n1 0\n1 3\n1 4\n0 5\n0 6\n1 7\n2 8\n", "", "h@rows.*h@pairs"),
        ("0 1 2 4\n0 1 7\n", "", "Nor is it each check's columns: column 3 has no entry"),
        ("%%MatrixMarket matrix coordinate pattern general\n9 9 99999999\n", "", "does not hold"),
    ],
)
def test_a_file_that_could_be_misread_is_refused(text, choice, cause):
    Path("h").write_text(text)
    with pytest.raises(ValueError, match=cause):
        ldpc.load_code("h" + choice)


def test_a_sweep_keeps_a_file_that_has_a_choice_in_its_name():
    Path("base.txt").write_text(as_text(SHIFTS))
    line = "sweep awgn --set code=base.txt@7 --snr 0 --errors 5 --no-plots --out out"
    assert command_json(line) == command_json(line)
    Path("base.txt").unlink()
    assert noma.sweep.load_results("out").curves[0].points[0].memories

# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as other programs save them. Each is written here by another library, or by hand
from its specification."""

import hashlib
import io
import json
import os
import struct
import subprocess
import tarfile
import wave
import zipfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pmt
import pytest
from helpers import BUILD, command, finish, gaussian, tag
from scipy import io as scipy_io
from scipy import signal
from scipy.io import wavfile

from gnuradio import blocks, gr
from gnuradio.noma import radio
from gnuradio.noma.radio.recordings import opening, wav
from gnuradio.noma.radio.recordings.samples import SampleType


@pytest.fixture
def air(rng):
    """A transmission, after some noise."""
    radio.transmit("v2v", "bb", "sent.cf32")
    sent = np.pad(np.fromfile("sent.cf32", np.complex64), (30_000, 1000))
    return (0.7 * sent + 0.02 * gaussian(rng, len(sent))).astype(np.complex64)


def as_type(samples, name):
    parts = samples.view(np.float32)
    return {
        "cf32": lambda: parts,
        "cf64": lambda: parts.astype("<f8"),
        "cs32": lambda: (parts * 2**31).astype("<i4"),
        "cs16": lambda: (parts * 32767).astype("<i2"),
        "12-bit": lambda: (parts * 2047).astype("<i2"),
        "cs8": lambda: np.rint(parts * 127).astype("i1"),
        "cu8": lambda: np.rint(parts * 127.5 + 127.5).astype("u1"),
    }[name]()


def assert_read(name, **tuning):
    result = radio.receive("v2v", 1, name, "out", radio.Tuning(**tuning))
    assert result.is_whole and Path("out").read_bytes() == Path("b").read_bytes()
    assert result.status.snr_db > 18  # a wrong type that decodes at all gives far less
    return result


def samples_of(name):
    with ExitStack() as stack:
        (recording,) = opening.readings(stack, name, None)
        return np.concatenate([piece for piece in recording.samples() if piece is not None])


def with_sigmf(script):
    python = BUILD / "venv/bin/python"
    if not python.exists():
        pytest.skip("the sigmf package is installed by ./run test")
    subprocess.run(
        [python, "-W", "error::UserWarning", "-c", f"import sigmf, numpy as np\n{script}"],
        check=True,
    )


@pytest.mark.parametrize(
    "name",
    ["x.cf32", "x.cs16", "x.cs8", "x.cu8", "x.sigmf-meta", "x.sigmf-data", "x.wav", "X.SC16"],
)
def test_recordings_round_trip(name):
    radio.transmit("v2v", "ab", name)
    assert radio.receive("v2v", 1, name, "out").is_whole
    assert Path("out").read_bytes() == Path("a").read_bytes()


def test_pipes_and_empty_files():
    Path("empty").touch()
    subprocess.run(
        ["gr-noma", "tx", "v2v", "-", "empty", "--to", "x.cf32"], input=b"piped" * 999, check=True
    )
    assert command("rx v2v --user 1 --from x.cf32 --out -").stdout == "piped" * 999
    command("rx v2v --user 2 --from x.cf32 --out out")
    assert Path("out").read_bytes() == b""


def test_rx_names_the_missing_bytes_and_the_missing_end():
    bursts = radio.transmit("v2v", "ab", "x.cf32")
    np.delete(
        np.fromfile("x.cf32", np.complex64).reshape(bursts, -1), [2, 3, bursts - 1], 0
    ).tofile("x.cf32")
    error = command("rx v2v --user 1 --from x.cf32 --out out", status=1).stderr
    assert "2 lost" in error and "missing bytes 688-1375, 4816 to the end of the file" in error
    sent = Path("a").read_bytes()
    assert Path("out").read_bytes() == sent[:688] + bytes(688) + sent[1376:4816]
    subprocess.run("(printf head; gr-noma rx v2v --from x.cf32 --out -) > both", shell=True)
    assert Path("both").read_bytes() == b"head" + Path("out").read_bytes()


@pytest.mark.parametrize(("name", "channels"), [("v2v", 1), ("noma-sm", 2)])
def test_the_sigmf_package_accepts_ours_and_we_read_its(name, channels):
    bursts = radio.transmit(name, "ab", "x.sigmf-meta", radio.Tuning(frequency=915e6))
    with_sigmf(f"""
ours = sigmf.sigmffile.fromfile("x.sigmf-meta")
ours.validate()
assert len(ours.get_annotations()) == {bursts}
(np.fromfile("x.sigmf-data", np.float32) * 2e4).astype(">i2").tofile("y.sigmf-data")
fields = {{"core:datatype": "ci16_be", "core:num_channels": {channels}}}
theirs = sigmf.SigMFFile(data_file="y.sigmf-data", global_info=fields)
theirs.add_capture(0)
theirs.tofile("y.sigmf-meta")
theirs.archive("z.sigmf")
""")
    for source in ("y.sigmf-meta", "z.sigmf"):
        assert radio.receive(name, 2, source, "out").is_whole
        assert Path("out").read_bytes() == Path("b").read_bytes()


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("usrp_samples.dat", "cs16"),
        ("usrp_samples.dat", "12-bit"),
        ("usrp_samples.dat", "cf32"),
        ("usrp_samples.dat", "cf64"),
        ("x.sc16", "cs16"),
        ("x.fc32", "cf32"),
        ("rtl.bin", "cu8"),
        ("hackrf.iq", "cs8"),
        ("x.cfile", "cf32"),
        ("x.complex", "cf32"),
        ("capture", "cf32"),
        ("misnamed.cs8", "cu8"),
        ("misnamed.cf32", "cs16"),
    ],
)
def test_bare_samples_are_read_by_their_content(name, kind, air):
    as_type(air.conj(), kind).tofile(name)
    assert assert_read(name).is_inverted


def test_the_type_is_found_after_a_long_wait_and_is_printed(air, rng):
    noise = (0.02 * gaussian(rng, 3_000_000)).astype(np.complex64)
    as_type(np.concatenate([noise, air]), "cu8").tofile("x.bin")
    assert "x.bin is read as cu8" in command("rx v2v --from x.bin --out out").stderr


def test_a_gqrx_name_gives_the_sample_rate(air):
    name = "gqrx_20260102_030405_915000000_2400000_fc.raw"
    signal.resample_poly(air, 12, 5).astype(np.complex64).tofile(name)
    assert assert_read(name, symbol_rate=500e3).sample_rate == 2.4e6


def test_a_pipe_takes_its_type_from_the_option_or_its_header():
    for options, known in (("--format cu8", "--format cu8"), ("--format wav", "")):
        subprocess.run(
            f"gr-noma tx v2v a b --to - {options} | gr-noma rx v2v --from - {known} --out out",
            shell=True,
            check=True,
        )
        assert Path("out").read_bytes() == Path("a").read_bytes()
    assert "--format" in command("rx v2v --from - --out out", status=2, input="x" * 999).stderr


def test_the_format_option_takes_types_that_cannot_be_guessed(air):
    as_type(air, "cs16").byteswap().tofile("x.dat")
    assert_read("x.dat", format="ci16_be")


@pytest.mark.parametrize("kind", ["cu8", "cs16", "cs32", "cf32", "cf64"])
def test_wav_files_from_scipy(kind, air):
    faster = signal.resample_poly(air, 256, 125).astype(np.complex64)
    wavfile.write("x.wav", 2_048_000, as_type(faster, kind).reshape(-1, 2))
    assert assert_read("x.wav", symbol_rate=500e3).sample_rate == 2_048_000


def chunk(name, data, size=None):
    stated = len(data) if size is None else size
    return name + struct.pack("<I", stated) + data + bytes(len(data) % 2)


@pytest.mark.parametrize("form", ["chunks", "rf64", "killed", "extensible", "24-bit"])
def test_wav_files_as_receivers_write_them(form, air):
    data, size, start = as_type(air, "cs16").tobytes(), None, b"RIFF"
    layout = struct.pack("<HHIIHH", 1, 2, 10**6, 4 * 10**6, 4, 16)
    before, after = b"", b""
    if form == "chunks":  # HDSDR's is of any length, and a player may add a list
        before, after = chunk(b"auxi", b"data" * 40 + b"x"), chunk(b"LIST", b"\x7f" * 4000)
    elif form == "rf64":
        start, size = b"RF64", 2**32 - 1
        before = chunk(b"ds64", struct.pack("<QQQI", 0, len(data), len(air), 0))
        after = chunk(b"LIST", b"\x7f" * 4000)
    elif form == "killed":
        size = 0
    elif form == "extensible":
        layout = b"\xfe\xff" + layout[2:] + struct.pack("<HHIH14x", 22, 16, 3, 1)
    else:
        layout = struct.pack("<HHIIHH", 1, 2, 10**6, 6 * 10**6, 6, 24)
        data = as_type(air, "cs32").view("u1").reshape(-1, 4)[:, 1:].tobytes()
    body = b"WAVE" + before + chunk(b"fmt ", layout) + chunk(b"data", data, size) + after
    Path("x.iq").write_bytes(chunk(start, body, size))
    np.testing.assert_allclose(samples_of("x.iq")[:, 0], air, atol=1e-4)
    assert_read("x.iq")


@pytest.mark.parametrize(("name", "format", "tracks"), [("v2v", None, 2), ("noma-sm", "cf32", 4)])
def test_others_read_our_wav_files(name, format, tracks):
    tuning = radio.Tuning(sample_rate=250e3, format=format)
    radio.transmit(name, "bb", "x.wav", tuning)
    rate, parts = wavfile.read("x.wav")
    assert (rate, parts.shape[1], parts.dtype) == (250_000, tracks, "f4" if format else "i2")
    if not format:
        with wave.open("x.wav") as file:
            assert file.getnframes() == len(parts)
    ours = samples_of("x.wav").view(np.float32)
    np.testing.assert_allclose(parts / (1 if format else 32767), ours, atol=1e-6)
    assert radio.receive(name, 2, "x.wav", "out").is_whole


def test_a_wav_file_past_4_gib_has_rf64_sizes():
    size = 5 << 30
    header = wav.header(SampleType("cs16"), 1, 1e6, size)
    assert len(header) == len(wav.header(SampleType("cs16"), 1, 1e6, 4))
    assert header[:16] == b"RF64\xff\xff\xff\xffWAVEds64" and header[-8:] == b"data" + b"\xff" * 4
    assert struct.unpack_from("<QQQ", header, 20) == (size + len(header) - 8, size, size // 4)


ARRAYS = {
    "vector": lambda x: x,
    "doubles": lambda x: x.astype(">c16"),
    "row": lambda x: x[None],
    "antennas across": lambda x: np.stack([x, 1j * x], 1),
    "antennas down": lambda x: np.stack([x, 1j * x]),
    "by columns": lambda x: np.asfortranarray(np.stack([x, 1j * x], 1)),
}


@pytest.mark.parametrize("shape", ARRAYS)
def test_numpy_and_matlab_arrays(shape, air):
    array = ARRAYS[shape](air)
    np.save("x.npy", array)
    np.savez_compressed("x.npz", array)
    scipy_io.savemat("x.mat", {"iq": array, "fs": 1e6}, do_compression=shape == "row")
    expected = np.stack([air, 1j * air], 1)[:, : array.size // len(air)]
    for name in ("x.npy", "x.npz", "x.mat"):
        np.testing.assert_array_equal(samples_of(name), expected)
    assert_read("x.npy")


@pytest.mark.parametrize("form", ["inline", "detached", "killed"])
def test_what_the_file_meta_sink_writes(form, air):
    top, extras = gr.top_block(), pmt.to_pmt({"note": "any length"})
    segment = 10**6 if form == "killed" else 7001
    sink = blocks.file_meta_sink(
        8, "x.dat", 2e6, 1, blocks.GR_FILE_FLOAT, True, segment, extras, form == "detached"
    )
    tags = [] if form == "killed" else [tag(40_000, "rx_freq", 1e9)]
    top.connect(blocks.vector_source_c(air, False, 1, tags), sink)
    finish(top)
    sink.close()
    if form == "killed":  # its last header then has no size yet
        data = Path("x.dat").read_bytes()
        Path("x.dat").write_bytes(data.replace(struct.pack(">Q", air.nbytes), bytes(8), 1))
    np.testing.assert_array_equal(samples_of("x.dat")[:, 0], air)
    assert assert_read("x.dat").sample_rate == 2e6


def sigmf_files(name, data, captures=(), **fields):
    fields = {"core:datatype": "cf32_le", "core:sha512": hashlib.sha512(data).hexdigest(), **fields}
    meta = json.dumps({"global": fields, "captures": list(captures)}).encode()
    return {f"{name}.sigmf-meta": meta, f"{name}.sigmf-data": data}


def save(files):
    for name, data in files.items():
        Path(name).write_bytes(data)


def archive(name, files):
    if name.endswith(".zip"):
        with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as zipped:
            for member, data in files.items():
                zipped.writestr(member, data)
        return
    with tarfile.open(name, "w:" + Path(name).suffix[1:].replace("sigmf", "")) as tar:
        for member, data in files.items():
            entry = tarfile.TarInfo(member)
            entry.size = len(data)
            tar.addfile(entry, io.BytesIO(data))


@pytest.mark.parametrize("name", ["x.sigmf", "x.sigmf.gz", "x.sigmf.xz", "x.sigmf.zip"])
def test_archives_with_macos_entries_and_several_recordings(name, air):
    files = {"x/._wanted.sigmf-meta": b"\0\5\26\7", "x/._wanted.sigmf-data": b"\0\5\26\7"}
    files |= sigmf_files("x/other", air[:9000].tobytes(), **{"core:num_channels": 2})
    files |= sigmf_files("x/noise", air[:9000].tobytes()) | sigmf_files("x/wanted", air.tobytes())
    archive(name, files)
    assert_read(name)
    assert_read(f"{name}/wanted")
    assert not radio.receive("v2v", 1, f"{name}/noise", "out").status.found
    with pytest.raises(ValueError, match="no SigMF recording absent: it has other, noise, wanted"):
        radio.receive("v2v", 1, f"{name}/absent", "out")
    os.truncate(name, os.path.getsize(name) // 2)
    with pytest.raises(ValueError, match="truncated"):
        radio.receive("v2v", 1, name, "out")


def test_header_bytes_in_any_capture_and_a_wrong_checksum(air):
    captures = [
        {"core:sample_start": start, "core:header_bytes": size}
        for start, size in ((0, 3), (40_001, 0), (50_000, 13))
    ]
    data = b"abc" + air[:50_000].tobytes() + bytes(13) + air[50_000:].tobytes() + b"end"
    save(sigmf_files("x", data, captures, **{"core:trailing_bytes": 3}))
    np.testing.assert_array_equal(samples_of("x.sigmf-meta")[:, 0], air)
    Path("x.sigmf-data").write_bytes(b"A" + data[1:])
    with pytest.warns(UserWarning, match="x.sigmf-data is damaged: it does not have its core:sha"):
        samples_of("x")


def seen(samples, options="", kind="cf32"):
    as_type(samples.astype(np.complex64), kind).tofile(f"x.{kind}")
    return command(f"rx v2v --from x.{kind} --out out {options}", status=1).stderr


def test_when_nothing_decodes_it_says_what_it_saw(air, rng):
    time, noise = np.arange(len(air)), 0.01 * gaussian(rng, len(air))
    assert "It saw silence" in seen(np.zeros(50_000), kind="cu8")
    assert "It saw only noise" in seen(noise)
    assert "It saw a tone at -125 kHz" in seen(noise + np.exp(-2j * np.pi * time / 8))
    loud = np.clip((300 * noise).view(float), -1, 1).view(complex)
    assert "It saw clipping" in seen(loud, kind="cs8")
    assert "not numbers" in seen(np.full(50_000, np.nan), "--format cf32")

    fast = signal.resample_poly(air, 4, 1) * np.exp(2j * np.pi * 0.3 * np.arange(4 * len(air)))
    fast += 0.02 * gaussian(rng, len(fast))
    text = seen(fast, "--sample-rate 4e6")
    width, offset = text.split("a signal about ")[1].split(" MHz,")[0].split(" kHz wide at ")
    assert (float(width), float(offset)) == pytest.approx((500, 1.2), rel=0.07)
    assert "--symbol-rate" in text and "--samples-per-symbol" not in text
    assert "reaches 600 kHz to each side" in seen(fast, "--sample-rate 4e6 --symbol-rate 500e3")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("rx phase-rotated --from x.sigmf-meta", "from scenario v2v, not phase-rotated"),
        ("rx v2v --set powers=0.2,0.8 --from x.sigmf-meta", "other codes, powers or modulations"),
        ("rx v2v --user 3 --from x.sigmf-meta", "user must be from 1 to 2"),
        ("rx v2v --from mono.wav", "it has 1 track, and I and Q need a pair"),
        ("rx v2v --from cut.wav", "it ends inside its WAV header"),
        ("rx v2v --from real.npy", "holds float64, and a recording is complex64"),
        ("rx v2v --from two.mat", "must hold one complex array, and it has x, y"),
        ("rx v2v --from new.mat", "save it with -v7"),
        ("rx v2v --from x.sigmf-meta --format cs12", "format must be one of cf32, cs16"),
        ("rx v2v --from x.sigmf-meta --symbol-rate 6e5", "1.667 samples per symbol"),
        ("tx v2v a b --to y.cf32 --symbol-rate 3e5", "try a sample rate of 900000"),
        ("tx v2v a b --to y.bin", "sample type of 'y.bin' is unknown: give its --format"),
        ("tx v2v a b --to y.wav --format cs8", "a WAV file holds cu8, cs16"),
        ("rx v2v --from absent.cf32", "cannot read absent.cf32"),
        ("rx v2v --from real.sigmf-meta", "sample type 'rf32_le' is not a complex one"),
        ("rx v2v --from wide.sigmf-meta", "core:num_channels must be from 1 to 64"),
        ("tx v2v a --to y.cf32", "one file for each of the 2 users"),
        ("tx sm a --to y.cf32", "name a .sigmf-meta file"),
        ("tx v2v a b --set access=orthogonal --to y.cf32", "one cluster"),
    ],
)
def test_mistakes_name_their_cause(line, cause):
    radio.transmit("v2v", "bb", "x.sigmf-meta")
    for name, fields in (
        ("real", {"core:datatype": "rf32_le"}),
        ("wide", {"core:datatype": "ci8", "core:num_channels": 10**9}),
    ):
        Path(f"{name}.sigmf-meta").write_text(json.dumps({"global": fields}))
    wavfile.write("mono.wav", 48_000, np.zeros(99, np.int16))
    Path("cut.wav").write_bytes(Path("mono.wav").read_bytes()[:20])
    np.save("real.npy", np.zeros(99))
    scipy_io.savemat("two.mat", {"x": [1j, 2], "y": [1j, 2]})
    Path("new.mat").write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400))
    assert cause in command(line + " --out out" * line.startswith("rx"), status=2).stderr
    assert not Path("out").exists() and not Path("y.cf32").exists()


def test_a_truncated_recording_is_named_and_its_start_is_kept():
    radio.transmit("v2v", "ab", "x.sigmf-meta")
    os.truncate("x.sigmf-data", 1_000_001)
    assert (
        "x.sigmf-data is truncated"
        in command("rx v2v --from x.sigmf-meta --out out", status=1).stderr
    )
    assert Path("a").read_bytes()[: 6 * 344] == Path("out").read_bytes()

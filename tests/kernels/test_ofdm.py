"""OFDM frames and estimators, against the format's definition, stock blocks and closed forms."""

import math
import pickle

import numpy as np
import pytest
from helpers import gaussian, run_block, tag
from scipy import special

from gnuradio import blocks, digital, fft, gr, noma
from gnuradio.noma import ofdm
from gnuradio.noma.ofdm import GRIDS, Frame, grid_of, propagate

ODD = {
    "sample_rate": 5e6,
    "points": 45,
    "prefix": 7,
    "carriers": list(range(-9, 20)),
    "pilots": [0],
}
ODD |= {"training": [1, 2], "period": 6, "training_step": 3}


@pytest.mark.parametrize(
    ("name", "spacing_hz", "overhead_db"),
    [("11p", 156_250, 1.32), ("11bd", 156_250, 1.80), ("nr30", 30e3, 0.62), ("nr60", 60e3, 0.62)],
)
def test_each_grid_has_its_figures(name, spacing_hz, overhead_db):
    assert GRIDS[name].spacing_hz == spacing_hz
    assert 10 * math.log10(GRIDS[name].overhead()) == pytest.approx(overhead_db, abs=0.005)


def signs(count):
    """The sequence s of docs/formats.md."""
    bits = [1] * 9
    while len(bits) < count + 9:
        bits.append(bits[-9] ^ bits[-5])
    return 2.0 * np.array(bits[9:]) - 1


def test_stock_blocks_make_the_same_samples_from_the_formats_definition(rng):
    grid, symbols, s = GRIDS["11bd"], gaussian(rng, 8 * 52), signs(511)
    data = [k for k in grid.carriers if k not in grid.pilots]
    state, orders = 1, []
    for _ in range(8):
        order = list(data)
        for i in reversed(range(52)):
            state = (state * 1664525 + 1013904223) % 2**32
            other = i - (state >> 8) % (i + 1)
            order[i], order[other] = order[other], order[i]
        orders.append([k % 64 for k in order])
    training = np.zeros(64, complex)
    training[np.array(grid.carriers) + 32] = np.exp(1j * np.pi * np.arange(56) ** 2 / 56)
    pilots = [list(s[index] * s[3:7]) for index in range(1, 9)]

    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(
        blocks.vector_source_c(symbols, False, 1, [tag(0, "length", len(symbols))]),
        digital.ofdm_carrier_allocator_cvc(64, orders, [grid.pilots], pilots, [training], "length"),
        fft.fft_vcc(64, False, [], True),
        digital.ofdm_cyclic_prefixer(64, 80, 0, "length"),
        sink,
    )
    top.run()
    ours = Frame(grid, symbols=len(symbols)).modulate(symbols)[0]
    assert len(ours) == 800 and np.array_equal(ours[720:], ours[:80])
    assert np.abs(ours[:720] - np.array(sink.data()) / 8).max() < 1e-5


@pytest.mark.parametrize("grid", [*GRIDS, ODD], ids=str)
@pytest.mark.parametrize("tx", [1, 3, 8])
def test_the_overhead_is_the_energy_that_a_long_frame_sends(rng, grid, tx):
    symbols = np.exp(2j * np.pi * rng.random((tx, 200_000))) / math.sqrt(tx)
    energy = np.sum(abs(Frame(grid, tx, 200_000).modulate(symbols)) ** 2)
    assert energy / 200_000 == pytest.approx(grid_of(grid).overhead(tx), rel=0.03)


@pytest.mark.parametrize("grid", [*GRIDS, ODD], ids=str)
@pytest.mark.parametrize("csi", ["perfect", *ofdm.ESTIMATORS])
@pytest.mark.parametrize("tx", [1, 4])
def test_the_state_explains_every_symbol(rng, grid, csi, tx):
    points = (
        noma.mapping.spatial_modulation(4, "qpsk")
        if tx > 1
        else noma.mapping.superposition([1], "16qam")
    )
    frame = Frame(grid, tx, 1000, combs=3)
    sent = points.map([rng.integers(0, 2, 4 * 3000)])
    options = {"grid": grid, "rx_antennas": 2, "snr_db": 45, "hold": frame.samples}
    samples, truth = propagate(frame.modulate(sent), "epa", **options)
    heard, state, noise_power = frame.demodulate(samples, 10**-4.5, csi, points, truth)
    error = np.mean(abs(heard - np.einsum("irt,ti->ri", state, sent)) ** 2)
    # The lines of ls cut corners between training carriers that are three apart.
    assert error < (3e-3 if (grid, csi) == (ODD, "ls") else 1e-3) and noise_power >= 10**-4.5


def test_clusters_keep_to_their_combs(rng):
    symbols = gaussian(rng, 480) * (np.arange(480) % 2)
    samples = Frame("11p", 1, 480, combs=2).modulate(symbols).reshape(-1, 80)[2:, 16:]
    data = [k for k in GRIDS["11p"].carriers if k not in GRIDS["11p"].pilots]
    sizes = abs(np.fft.fft(samples))
    assert sizes[:, data[0::2]].max() < 1e-5 < sizes[:, data[1::2]].min()


def estimation_error(rng, frame, profile, snr_db, csi, frames=300, **options):
    points = noma.mapping.superposition([1], "qpsk")
    sent = points.map([rng.integers(0, 2, 2 * frames * frame.symbols)])
    noise_power = 10 ** (-snr_db / 10)
    samples, truth = propagate(
        frame.modulate(sent), profile, grid=frame.grid, snr_db=snr_db, **options
    )
    plain, real, _ = frame.demodulate(samples, noise_power, "perfect", truth=truth)
    weighted, found, total = frame.demodulate(samples, noise_power, csi, points)
    errors = abs(found[:, 0, 0] / abs(weighted / plain)[0] - real[:, 0, 0]) ** 2
    return errors.reshape(frames, -1), total - noise_power


def wiener_error(profile, snr_db):
    """On 11bd, by inverting the whole covariance of two midambles."""
    carriers = np.array(GRIDS["11bd"].carriers)
    cycles = np.subtract.outer(carriers, carriers) / 64

    def prior(symbols):
        in_time = special.j0(2 * np.pi * 1000 * 8e-6 * symbols)
        return in_time * np.exp(-2j * np.pi * 8 * cycles) * np.sinc(16 * cycles)

    def real(symbols):
        total = 0
        for power, tap in zip(profile.powers, profile.taps, strict=True):
            x = 2 * np.pi * tap.doppler_hz * 8e-6 * symbols
            in_time = special.j0(x) + 1j * special.struve(0, x)
            total += power * in_time * np.exp(-2j * np.pi * (tap.delay_ns / 100 + 4) * cycles)
        return total

    def heard(law):
        return np.block([[law(0), law(-9)], [law(9), law(0)]]) + 10 ** (-snr_db / 10) * np.eye(112)

    errors = []
    for time in range(1, 9):
        weights = np.hstack([prior(time), prior(time - 9)]) @ np.linalg.inv(heard(prior))
        shared = weights @ np.hstack([real(time), real(time - 9)]).conj().T
        errors.append(np.diag(real(0) - 2 * shared + weights @ heard(real) @ weights.conj().T).real)
    return np.mean(errors)


@pytest.mark.parametrize(
    ("snr_db", "ls_db", "lmmse_db"), [(10, -12, -17.3), (20, -22, -26.8), (30, -31.9, -35.5)]
)
def test_the_estimators_have_their_closed_form_errors(rng, snr_db, ls_db, lmmse_db):
    exact_db = 10 * np.log10(wiener_error(ofdm.load_profile("highway-nlos"), snr_db))
    assert lmmse_db - 0.6 < exact_db < lmmse_db
    for csi, expected_db in (("ls", ls_db), ("lmmse", exact_db)):
        errors, reported = estimation_error(rng, Frame("11bd"), "highway-nlos", snr_db, csi)
        # The closed forms leave out interference between carriers, which is at -42 dB here.
        slack = 0.15 if snr_db < 30 else 0.6
        assert 10 * np.log10(errors.mean()) == pytest.approx(expected_db, abs=slack)
        assert 10 * np.log10(reported) == pytest.approx(expected_db, abs=1)


@pytest.mark.parametrize(("grid", "tx"), [("nr30", 1), ("11bd", 3), (ODD, 2)], ids=str)
def test_lmmse_has_the_error_that_it_reports_on_its_own_prior(rng, grid, tx):
    grid = grid_of({"like": grid} | {"early": 0} if isinstance(grid, str) else grid | {"early": 0})
    delays_ns = np.linspace(0, 1e9 * grid.prefix / grid.sample_rate, 40)
    frame, profile = Frame(grid, tx), ofdm.Profile(list(map(ofdm.Tap, delays_ns)))
    sent = gaussian(rng, tx, 150 * frame.symbols) / math.sqrt(tx)
    samples, truth = propagate(frame.modulate(sent), profile, grid=grid, snr_db=8, doppler_hz=1000)
    real = frame.demodulate(samples, 0, "perfect", truth=truth)[1]
    _, found, total = frame.demodulate(samples, 10**-0.8)
    assert np.mean(abs(found - real) ** 2) == pytest.approx(total - 10**-0.8, rel=0.1)


def test_a_preamble_goes_stale_unless_it_is_tracked(rng):
    frame = Frame("11p", symbols=48 * 61)
    held, tracked = (
        estimation_error(rng, frame, "highway-nlos", 30, csi, 2000)[0]
        .reshape(-1, 61, 48)
        .mean((0, 2))
        for csi in ("ls", "tracked")
    )
    profile = ofdm.load_profile("highway-nlos")
    seconds = (np.arange(61) + 1.5) * 8e-6
    kept = sum(
        power * special.j0(2 * np.pi * tap.doppler_hz * seconds)
        for power, tap in zip(profile.powers, profile.taps, strict=True)
    )
    assert held[8:] == pytest.approx(2 * (1 - kept[8:]), rel=0.08)
    assert tracked.max() < 0.01


@pytest.mark.parametrize("count", [1, 700, 701, 2100])
@pytest.mark.parametrize("csi", ["ls", "tracked"])
def test_the_blocks_give_back_every_symbol_and_tag(rng, count, csi):
    frame, points = Frame("11bd", 1, 700), noma.mapping.superposition([1], "qpsk")
    sent = points.map([rng.integers(0, 2, 2 * count)])
    marks = [tag(0, "first", 1), tag(count - 1, "last", 2)]
    (samples,), tags = run_block(noma.ofdm_modulator(frame), sent, "c", tags=marks)
    assert np.array_equal(samples, frame.modulate(sent)[0])
    marks = [tag(*each) for each in [*tags, (0, "noise_power", 0.001)]]
    block = noma.ofdm_demodulator(frame, 1, csi, points)
    (heard, state), tags = run_block(block, [samples], "cc", tags=marks)
    assert len(heard) == count and np.abs(heard / state - sent).max() < 0.02
    total = frame.demodulate(samples, 0.001, csi, points)[2]
    assert set(tags) == {(0, "first", 1), (count - 1, "last", 2), (0, "noise_power", total)}


@pytest.mark.parametrize("csi", ofdm.ESTIMATORS)
@pytest.mark.parametrize("noise_power", [0, 1e30])
def test_silence_gives_finite_states_and_nan_spoils_only_its_frame(csi, noise_power):
    frame = Frame("11p")
    samples = np.zeros(2 * frame.samples, complex)
    samples[30] = np.nan
    heard, state, total = frame.demodulate(
        samples, noise_power, csi, noma.mapping.superposition([1])
    )
    assert not heard[:, frame.symbols :].any() and not state[frame.symbols :].any()
    assert math.isfinite(total)


def test_a_grid_survives_text_and_pickling():
    grid = grid_of(ODD)
    assert Frame(grid).samples and grid == grid_of(str(grid)) == pickle.loads(pickle.dumps(grid))
    assert str(grid_of('{like="nr30", sample_rate=30.72e6}')) == "nr60"


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"carriers": [1, 2, 2]}, "carriers has 2 twice"),
        ({"carriers": [1, 32]}, "carriers must be from -32 to 31, not 32"),
        ({"pilots": [30]}, "pilot 30 is not one of its carriers"),
        ({"carriers": [-22, -8, 8, 22]}, "no room for data"),
        ({"period": 1}, "no room for data"),
        ({"training": [9]}, "training must be from 0 to 8"),
        ({"prefix": 65}, "prefix must be from 0 to 64"),
        ({"points": 10**9}, "points must be from 8 to 4096"),
        ({"pilot": [1]}, "no column 'pilot'. Did you mean 'pilots'"),
        ({"carriers": "1..28"}, "carriers must be a list"),
    ],
)
def test_a_bad_grid_is_refused_with_its_line_and_cause(tmp_path, columns, cause):
    ((name, value),) = columns.items()
    path = tmp_path / "own.toml"
    path.write_text(f'system = "v2v"\n\n[waveform]\nlike = "11bd"\n{name} = {value!r}\n')
    line = "" if "no room" in cause else "line 5: "
    with pytest.raises(ValueError, match=f"own.toml: {line}.*{cause}"):
        noma.links.load_scenario(path)

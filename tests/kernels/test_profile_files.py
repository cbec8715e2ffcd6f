import pickle
from pathlib import Path

import pytest
from helpers import shared

from gnuradio.noma import links, ofdm
from gnuradio.noma.ofdm import Tap, load_profile

TAPS = (Tap(0, 0, "static"), Tap(1250.5, -2.5, "half-bathtub", -689), Tap(400, -7))
CLEAN = (
    "delay_ns,power_db,spectrum,doppler_hz\n"
    "0,0,static,\n1250.5,-2.5,half-bathtub,-689\n400,-7,jakes,\n"
)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN.encode(),
    "Excel's UTF-8": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "an old Mac's": CLEAN.replace("\n", "\r").encode(),
    "decimal commas": GERMAN.encode(),
    "with its separator named": f"sep=;\n{GERMAN}".encode(),
    "quoted decimal commas": CLEAN.replace("1250.5", '"1250,5"').replace("-2.5", '"-2,5"').encode(),
    "spare rows and columns": ("\n,,,,\n" + CLEAN.replace("\n", ",,\n") + ",,,,\n\n").encode(),
    "under a title": f"Channel profile,,,\nDelay and power, as measured\n\n{CLEAN}".encode(),
    "with spaced thousands": GERMAN.replace("1250", "1\u202f250").encode(),
    "typeset": CLEAN.replace(",-", ", \u2212").encode(),
    "comments": f"# measured on the A9, 2025\n{CLEAN}# end".encode(),
    "a person's headings": (
        'Tap,Power (dB),Delay (\xb5s),Doppler [Hz],Spectrum,Notes\n1,0,0,0,Static,"direct, clear"\n'
        "2,-2.5,1.2505E+00,-689,Half bathtub,\n3,-7.00,0.4,,Rayleigh,\n"
    ).encode("cp1252"),
    "by pandas": "".join(
        f"{index or ''},{line}\n" for index, line in enumerate(CLEAN.splitlines())
    ).encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_profile_reads_however_it_was_saved(form):
    Path("own.csv").write_bytes(SAVED[form])
    assert load_profile("own.csv").taps == TAPS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "line 1: a row at the top must name the columns"),
        ("0,0\n100,-3\n", "line 1: a row at the top must name the columns"),
        ("delay,power_db\n0,0\n", "line 1: the delay needs one unit"),
        ("delay_ns,power_db,spectum\n0,0,static\n", "line 1: .*Did you mean 'spectrum'"),
        ("delay_ns,power_db,power_db\n0,0,0\n", "line 1: there are two columns power_db"),
        ("delay_ns,power_db\n", "it has no taps"),
        ("delay_ns,power_db\n0,0\n\n-5,0\n", "line 4: the delay, in ns, must be from 0"),
        ("delay_ns,power_db\n0,0\n100\n", "line 3: power_db must be a number"),
        ("delay_ns,power_db\n0,0\n100,-2,5\n", "line 3: it has more cells"),
        ("delay_ns,power_db\n0,0\n#N/A,-3\n", "line 3: delay_ns must be a number"),
        ("delay_ns,power_db\n0,nan\n", "line 2: the power, in dB, must be"),
        ('delay_ns,power_db\n"1,250",0\n', "line 2: .*could be a fraction or thousands"),
        ("delay_ns;power_db\n1.250;-2,5\n", "line 2: .*could be a fraction or thousands"),
        ("delay_ns,power_db,spectrum\n0,0,flat\n", "line 2: the spectrum must be one of"),
        ("delay_ns,power_db,spectrum\n0,0,half-bathtub\n", "line 2: .*needs its doppler_hz"),
        ("delay_ns,power_db,doppler_hz\n0,0,50\n", "line 2: only a half-bathtub tap has"),
        ("delay,unit,power_db\n0,m,0\n", "line 2: the unit must be one of"),
        ("delay_ns,power_db\n" + "0,0\n" * 300, "line 258: the number of taps"),
        ("profile,delay_ns,power_db\na,0,0\nb,0,0\n", "name one of its profiles after an @: a, b"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_profile_is_refused_with_its_line_and_cause(text, cause):
    Path("own.csv").write_text(text)
    with pytest.raises(ValueError, match=f"own.csv: {cause}"):
        load_profile("own.csv")


@pytest.mark.parametrize("name", ofdm.PROFILES)
def test_the_built_in_profiles_are_the_published_table(name):
    table = shared("channels/profiles.csv")
    assert load_profile(f"{table}@{name}", 30).taps == load_profile(name, 30).taps


def test_a_scenario_carries_its_profile_with_it():
    Path("here").mkdir()
    Path("here/own.csv").write_text(CLEAN)
    Path("here/own.toml").write_text('system = "v2v-ofdm"\nprofile = "own.csv"\n')
    packed = pickle.dumps(links.load_scenario("here/own.toml"))
    Path("here/own.csv").unlink()
    assert pickle.loads(packed).profile().taps == TAPS

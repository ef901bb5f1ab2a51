"""A damaged file gives the right grid or an InputError, and nothing else."""

from contextlib import suppress

import pytest
from hgs_files import TIMES, check_time, check_triangles, write_binary, write_text
from hypothesis import given, settings, strategies as st

from streambank_stability.plugin.errors import InputError
from streambank_stability.plugin.formats.hgs import open_hgs
from streambank_stability.plugin.water.model_levels import ModelSampler

pytestmark = [
    pytest.mark.parametrize("domain", ["olf", "pm"]),
    pytest.mark.filterwarnings("error"),
]
MANY = settings(max_examples=200)
JUNK = st.binary(min_size=1, max_size=6) | st.sampled_from(
    [
        b"#",
        b"=",
        b'"',
        b"\n",
        b"[",
        b"-",
        b"9" * 30,
        b"\nZONE ",
        b"\xb2",
        b"\0" * 40,
        b"e999",
        b" nan ",
    ]
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def right_or_refused(path, domain):
    with suppress(InputError):
        model = open_hgs(path, domain)
        assert set(model.times) <= set(TIMES)
        for index in range(len(model.times)):
            with suppress(InputError):
                check_time(model, domain, index)
        if model.mesh() is not None:
            check_triangles(model.mesh().triangles)


def never_crashes(path, domain):
    with suppress(InputError):
        model = open_hgs(path, domain)
        sampler = ModelSampler.from_models(*((model, None) if domain == "olf" else (None, model)))
        sampler.sample([(12, 8)], [(12, 13)], 100, 103)


def test_text_cut_anywhere(folder, domain):
    path = write_text(folder, domain, names=["Head"] if domain == "pm" else None)
    whole = path.read_bytes()
    for size in range(0, len(whole), 1 if domain == "olf" else 7):
        path.write_bytes(whole[:size])
        right_or_refused(path, domain)


@MANY
@given(data=st.data(), lost=st.booleans(), count=st.integers(1, 6))
def test_text_with_lines_lost_or_repeated(folder, domain, data, lost, count):
    path = write_text(folder, domain)
    lines = path.read_bytes().splitlines(keepends=True)
    at = data.draw(st.integers(0, len(lines) - 1))
    kept = lines[:at] + lines[at + count :] if lost else lines[: at + count] + lines[at:]
    path.write_bytes(b"".join(kept))
    right_or_refused(path, domain)


@MANY
@given(data=st.data(), junk=JUNK, lost=st.integers(0, 9), in_header=st.booleans())
def test_text_with_junk(folder, domain, data, junk, lost, in_header):
    path = write_text(folder, domain)
    whole = path.read_bytes()
    at = data.draw(st.integers(0, whole.index(b"# x") if in_header else len(whole)))
    path.write_bytes(whole[:at] + junk + whole[at + lost :])
    never_crashes(path, domain)


@MANY
@given(data=st.data(), junk=JUNK, damage=st.sampled_from(["cut", "lose", "overwrite"]))
def test_binary(folder, domain, data, junk, damage):
    path = write_binary(folder)
    file = data.draw(st.sampled_from(sorted(set(folder.iterdir()) - set(folder.glob("*.dat")))))
    whole = file.read_bytes()
    at = data.draw(st.integers(0, len(whole) - 1))
    rest = whole[at + len(junk) :]
    file.write_bytes(whole[:at] + {"cut": b"", "lose": rest, "overwrite": junk + rest}[damage])
    (never_crashes if damage == "overwrite" else right_or_refused)(path, domain)

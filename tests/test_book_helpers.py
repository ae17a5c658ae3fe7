import json
import re
import subprocess
import sys

import numpy as np
import pytest

from percband_lib import book

PANEL = book.Panel(xlabel="x", ylabel="y", xlim=(0, 10), ylim=(-1, 1))


def make_slider(frame, **controls):
    controls = {key: book.Control(key, values, start=values[0]) for key, values in controls.items()}
    return book.slider(frame, controls=controls, panels=[PANEL], alt='A "test" <figure>')


def data_of(figure):
    return json.loads(re.search(r'application/json">(.*?)</script>', figure.html)[1])


def test_the_library_does_not_load_the_helpers():
    code = "import sys, percband_lib; sys.exit('percband_lib.book' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("value", "spec", "shown"),
    [
        (np.float64(-1.2346), ".3f", "−1.235"),
        (-1e-17, ".3f", "0.000"),
        (1e-17, "+.1%", "0.0%"),
        (np.int64(100), ".3f", "100"),
        (np.inf, ".3f", "∞"),
        (None, ".3f", "–"),
        ("a|b\nc", ".3f", r"a\|b c"),
    ],
)
def test_table_entries(value, spec, shown):
    assert repr(book.table(["h"], [[value]], formats=spec)).splitlines()[-1] == f"| {shown} |"


def test_table_refuses_a_short_row():
    with pytest.raises(ValueError, match="each of the 2 headers"):
        book.table(["a", "b"], [[1, 2], [3]])


def test_every_frame_decodes_to_its_own_points():
    x = np.linspace(0, 10, 50)

    def frame(height, speed):
        return [book.Line(x, height * np.sin(speed * x)), book.Dots([1], [0])], f"{height} {speed}"

    data = data_of(make_slider(frame, height=[0.5, 1], speed=[1, 2, 3]))
    assert len(data["layers"]) == 6 + 1  # the dot is stored once
    for (line, _), readout in data["frames"]:
        height, speed = map(float, readout.split())
        (steps,) = data["layers"][line]["pieces"]
        points = np.cumsum(np.reshape(steps, (-1, 2)), axis=0) / data["grid"]
        assert np.allclose(10 * points[:, 0], x, atol=0.003)
        assert np.allclose(2 * points[:, 1] - 1, height * np.sin(speed * x), atol=0.0006)
    assert data["frames"][1 * 3 + 2][1] == "1 3"  # the order in which the script looks them up


def test_nan_breaks_a_line():
    line = book.Line([0, 1, np.nan, 2, 3, 4], [0, 0, 0, 1, 1, 1])
    (layer,) = data_of(make_slider(lambda a: ([line], ""), a=[0]))["layers"]
    assert [len(piece) // 2 for piece in layer["pieces"]] == [2, 3]


def test_digest_sees_a_change_in_one_frame_but_not_rounding():
    def digest(shift):
        def frame(a):
            return [book.Line([0, 10], [0.1, 0.3 + shift * (a == 2)])], ""

        return repr(make_slider(frame, a=[1, 2, 3]))

    assert digest(0) == digest(1e-12) != digest(0.005)


def test_labels_stay_text():
    label = "</script><b>$x_$"
    figure = make_slider(lambda a: ([book.Line([0], [0], label=label)], label), a=[0])
    assert "<b>" not in figure.html and "<figure>" not in figure.html
    assert data_of(figure)["layers"][0]["label"] == label
    assert figure.png.startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: book.Control("a", [1, 2], start=3), "start is 3"),
        (lambda: book.Line([1, 2], [1]), "as many"),
        (lambda: book.Panel(xlabel="", ylabel="", xlim=(1, 0), ylim=(0, 1)), "xlim"),
        (lambda: make_slider(lambda a: ([book.Line([0], [0], panel=1)], ""), a=[0]), "panel is 1"),
        (lambda: make_slider(None, a=range(50), b=range(50)), "2500 frames"),
    ],
)
def test_slider_refuses(call, message):
    with pytest.raises(ValueError, match=message):
        call()

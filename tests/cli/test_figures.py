"""The figures of the reports: every word is inside, and none lies over data or over other words."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from percband_lib._app.cli.outcome import Request
from percband_lib._app.cli.run import COMMANDS, parser

FILES = Path(__file__).parents[1] / "page-files"
ASSAY = "含量 (% of label claim, by HPLC method AM-1234 rev. 7, anhydrous basis)"
LOTS = ["twelve-lots.csv", "--x", "时间（月）", "--y", ASSAY]
LIFE = ["shelf-life", *LOTS, "--batch", "批号", "--lower-limit", "95"]
BAND = [
    "band",
    *LOTS,
    "--group",
    "批号",
    "--quantile",
    "0.05",
    "--domain",
    "0",
    "24",
    "--pointwise",
]
PACKS = "twelve-lots-packs.csv --x Month --y Assay --batch Lot --factor Pack --lower-limit 95"

pytestmark = pytest.mark.filterwarnings("ignore")  # A font may lack the Chinese letters.


def drawn(words):
    arguments = parser().parse_args([words[0], str(FILES / words[1]), *words[2:]])
    picture = COMMANDS[words[0]].analyse(Request(arguments)).picture
    figure = Figure(figsize=(8, picture.height), layout="constrained")
    picture.draw(figure)
    figure.draw_without_rendering()
    return figure


def only(column, labels):
    return [word for label in labels for word in ("--where", f"{column}={label}")]


CHINESE = [f"批号-二〇二四-0{i}号 上海工厂" for i in range(3)]


@pytest.mark.parametrize(
    "words, count",
    [
        (LIFE, 12),
        ([*LIFE, *only("批号", CHINESE)], 1),
        (["shelf-life", *PACKS.split(), *only("Lot", [f"B240{i}" for i in range(1, 6)])], 2),
        (BAND, 12),
        ([*BAND, *only("批号", CHINESE)], 1),
    ],
)
def test_no_legend_or_label_leaves_the_figure_or_covers_the_data(words, count):
    figure = drawn(words)
    legends = [*figure.legends, *filter(None, (ax.get_legend() for ax in figure.axes))]
    titles = [ax.title for ax in figure.axes if ax.get_title()]
    boxes = [artist.get_window_extent() for artist in (*legends, *titles, *figure.texts)]
    assert len(figure.axes) == count and len(boxes) >= 3
    for box in boxes:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)
        assert not any(box.overlaps(ax.bbox) for ax in figure.axes)
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert sum(np.prod(ax.bbox.size) for ax in figure.axes) > 0.4 * np.prod(figure.bbox.size)
    assert len({ax.get_title().split(": ")[0] for ax in figure.axes}) == count
    for legend in legends:
        labels = [text.get_text() for text in legend.get_texts()]
        assert len(set(labels)) == len(labels)


def test_the_limiting_panel_says_so_and_flags_have_shapes_of_their_own():
    figure = drawn(LIFE)
    (title,) = [ax.get_title() for ax in figure.axes if "limiting" in ax.get_title()]
    assert "02号" in title and title.endswith(": 14.11")
    lines = (
        drawn(
            [
                "shelf-life",
                *PACKS.split(),
                "--lower-limit",
                "99",
                *only("Lot", [f"B240{i}" for i in range(1, 6)]),
            ]
        )
        .axes[0]
        .lines
    )
    marks = [
        (line.get_label(), line.get_marker()) for line in lines if line.get_linestyle() == "None"
    ]
    assert "Outside specification" in dict(marks)
    assert len({marker for _, marker in marks}) == len(marks) > 5

"""One stored JSON document of each command, in version 1. Its keys keep their meaning."""

import json
import pickle
from pathlib import Path

import pytest

import percband_lib as pb
from percband_lib._app.cli import main

FOLDER = Path(__file__).parent
DOCUMENTS = json.loads((FOLDER / "documents.json").read_text())
# These keep their type, not their words.
PROSE = ("library_version", "guarantee", "warnings", "statement")


def upgraded(document):
    """The steps that the changelog gives from version 1 to version 2."""
    result = document["result"]
    for analysis in result.get("analyses", [result]):
        analysis.pop("extrapolation_cap", None)
    unstated = {"storage", "significant_change"} & set(document["inputs"])
    return document | {"format_version": 2, "inputs": document["inputs"] | dict.fromkeys(unstated)}


def lost_parts(old, new, path=""):
    """The places where a stored document has something that a new one lacks."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new or (key in PROSE and type(new[key]) is not type(value)):
                yield f"{path}.{key}"
            elif key not in PROSE:
                yield from lost_parts(value, new[key], f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from lost_parts(*pair, f"{path}[{index}]")
    elif new != (pytest.approx(old, rel=1e-6, abs=1e-9) if isinstance(old, float) else old):
        yield path


@pytest.mark.parametrize("line", DOCUMENTS)
def test_a_command_writes_the_json_that_it_wrote(line, monkeypatch, capsys):
    monkeypatch.chdir(FOLDER)
    assert main(line.split()) == 0
    assert not list(lost_parts(upgraded(DOCUMENTS[line]), json.loads(capsys.readouterr().out)))


def test_the_comparison_notices_a_break_and_allows_an_addition():
    document = {"result": {"life": 1.5, "sides": ["lower"]}}
    assert not list(lost_parts(document, {"result": document["result"] | {"claim": 1}}))
    changed = {"result": {"time": 1.5, "sides": ["upper"]}}
    assert list(lost_parts(document, changed)) == [".result.life", ".result.sides[0]"]


def test_an_error_s_one_argument_is_its_message():
    with pytest.raises(ValueError) as caught:
        pb.critical_constants(pb.Design.line(n=9), quantile=5, domain=(0, 1))
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert error.args == (str(error),) and str(error).startswith("quantile is 5; it must")

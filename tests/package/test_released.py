"""What is released keeps working: every public signature, every flag and every key of the JSON.

The files here hold them as they were at the commits 3002cc4 and e6e570b. Later work may add
options and keys, and may remove none. So those files are never written again.
"""

import argparse
import dataclasses
import importlib
import inspect
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import percband_lib as pb
from percband_lib._app.cli import main

RELEASED = Path(__file__).parent
LATER = json.loads((RELEASED / "e6e570b.json").read_text())
NAMES, FLAGS, DOCUMENTS = (
    json.loads((RELEASED / f"{kind}.json").read_text()) | LATER[kind]
    for kind in ("names", "flags", "documents")
)
# These keep their type, not their words.
PROSE = ("library_version", "guarantee", "warnings", "statement")


def find(path):
    module, _, names = path.partition(":")
    found = importlib.import_module(module)
    for name in names.split("."):
        fields = dataclasses.fields(found) if dataclasses.is_dataclass(found) else ()
        if name in [field.name for field in fields]:
            return None
        found = getattr(found, name)
    return found


def parameters(function):
    """Each public parameter's name, its position if it has one, and its default."""
    listed = inspect.signature(function).parameters.values()
    return {
        p.name: {
            "position": None if p.kind is p.KEYWORD_ONLY else position,
            "default": None if p.default is p.empty else repr(p.default),
        }
        for position, p in enumerate(listed)
        if not p.name.startswith("_") and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    }


def broken_calls(old, new):
    """The parameters through which a call written for `old` could fail or change its meaning."""
    broken = [name for name in new if name not in old and new[name]["default"] is None]
    for name, was in old.items():
        if name not in new or any(was[key] not in (None, new[name][key]) for key in was):
            broken.append(name)
    return broken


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


@pytest.mark.parametrize("path", NAMES)
def test_a_public_name_takes_the_calls_that_it_took(path):
    found = find(path)
    # The constructors of results are not offered.
    if NAMES[path] is not None and (not inspect.isclass(found) or found in (pb.Design, pb.Form)):
        assert not broken_calls(NAMES[path], parameters(found))


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_has_its_flags_and_their_choices(command, monkeypatch):
    shown = []
    monkeypatch.setattr(argparse.ArgumentParser, "print_help", lambda parser: shown.append(parser))
    with pytest.raises(SystemExit):
        main([command, "--help"])
    actions = {flag: action for action in shown[0]._actions for flag in action.option_strings}
    for flag, choices in FLAGS[command].items():
        allowed = actions[flag].choices
        assert allowed is None or set(choices) <= set(allowed), flag


@pytest.mark.parametrize("line", DOCUMENTS)
def test_a_command_writes_the_json_that_it_wrote(line, monkeypatch, capsys):
    monkeypatch.chdir(RELEASED)
    assert main(line.split()) == 0
    assert not list(lost_parts(DOCUMENTS[line], json.loads(capsys.readouterr().out)))


def test_the_comparisons_notice_a_break_and_allow_an_addition():
    old = parameters(lambda x, *, level=0.95: None)
    assert not broken_calls(old, parameters(lambda x, *, level=0.95, log=False: None))
    assert broken_calls(old, parameters(lambda x, *, level=0.9: None)) == ["level"]
    assert broken_calls(old, parameters(lambda y, x, *, level=0.95: None)) == ["y", "x"]
    document = {"result": {"life": 1.5, "sides": ["lower"]}}
    assert not list(lost_parts(document, {"result": document["result"] | {"claim": 1}}))
    changed = {"result": {"time": 1.5, "sides": ["upper"]}}
    assert list(lost_parts(document, changed)) == [".result.life", ".result.sides[0]"]


def test_an_error_s_one_argument_is_its_message():
    with pytest.raises(ValueError) as caught:
        pb.critical_constants(pb.Design.line(n=9), quantile=5, domain=(0, 1))
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert error.args == (str(error),) and str(error).startswith("quantile is 5; it must")
        assert error.arguments == ("quantile",)


def test_a_random_state_gives_its_own_stream():
    streams = np.random.RandomState(1), np.random.MT19937()
    streams[1].state = streams[0].get_state(legacy=False)
    first, second = (
        pb.theory.draw_pivots(pb.Design.line(n=9), quantile=0.05, draws=3, rng=rng)
        for rng in streams
    )
    assert np.array_equal(first, second)

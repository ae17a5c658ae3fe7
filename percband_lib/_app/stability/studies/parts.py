"""The rows of each analysis: one specified attribute in one group."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from percband_lib._core import Notes, Strings, Texts, frozen

from ...reading import Selection, Source, each, grouped, label_key, listing, quote, some
from ..codes import StabilityCode
from .analysis import Analysis
from .specification import Requirement


@frozen
class Part:
    """The rows of one analysis, all those of its attribute, and all those of its group."""

    requirement: Requirement
    group: Texts
    column: str | None  # If attributes are columns.
    rows: Selection
    peers: Selection
    siblings: Selection

    @property
    def label(self) -> str:
        return Analysis(self.requirement.attribute, self.group).label


@dataclass
class Splitter:
    source: Source
    requirements: Sequence[Requirement]
    attribute: str | None
    by: list[str]

    def __post_init__(self) -> None:
        self.headings = [self.source.sheet.heading(self.source.sheet.index(n)) for n in self.by]
        self.rules = grouped((label_key(one.attribute), one) for one in self.requirements)

    def parts(self) -> tuple[list[Part], list[str]]:
        """Each specified attribute in each group that any of them has, and what is not analysed."""
        source, by, rules = self.source, self.by, self.rules
        if self.attribute is None:
            others = source.unused_headings()
            rows = dict.fromkeys(rules, source.rows)
            groups = source.split(source.rows, by)
            split = {(name, *labels): part for labels, part in groups.items() for name in rules}
        else:
            found = self._by_name
            others = [name for name in found if label_key(name) not in rules]
            rows = {label_key(name): part for name, part in found.items()}
            if absent := [rule[0].attribute for name, rule in rules.items() if name not in rows]:
                raise ValueError(
                    f"the specification has {listing(absent)}, for which there are no data; the "
                    f"attributes in the rows picked are {listing(found)}"
                )
            wanted = sorted(row for name in rules for row in rows[name])
            pieces = source.split(wanted, [self.attribute, *by]).items()
            split = {(label_key(name), *labels): part for (name, *labels), part in pieces}
            groups = {}
            for names, part in split.items():
                groups.setdefault(names[1:], []).extend(part)
            # A pack that has only attributes with no limit still lacks the results for a proposal.
            known = set(map(_keys, groups))
            for labels in source.labelled([row for name in others for row in found[name]], by):
                if _keys(labels) not in known:
                    groups[labels] = []
        parts = []
        for name, rule in rules.items():
            for labels, siblings in groups.items():
                own = split.get((name, *labels), [])
                if made := self._part(name, labels, own, rows[name], siblings):
                    parts.append(made)
                elif own:
                    others.append(f"{rule[0].attribute} ({', '.join(labels)})")
        self._check_all_used(parts)
        return parts, others

    def of_other_rows(self, rows: Selection) -> Iterator[Part]:
        """The specified attributes among rows that are in no analysis. Any label may be missing."""
        columns = each(self.attribute) + self.by
        for labels, own in self.source.labelled(rows, columns).items():
            for name in _keys(labels[:1]) if self.attribute else self.rules:
                if part := self._part(name, labels[bool(self.attribute) :], own, own, own):
                    yield part

    def _part(self, name: str, labels: Strings, *rows: Any) -> Part | None:
        """By the narrowest row of the specification that covers it, if any does."""
        covering = [one for one in self.rules.get(name, ()) if one.covers(self.by, labels)]
        if not covering:
            return None
        first, *rest = sorted(covering, key=lambda requirement: -len(requirement.only))
        group = dict(zip(self.headings, labels, strict=True))
        part = Part(first, group, None if self.attribute else first.attribute, *rows)
        if rest and len(rest[0].only) == len(first.only):
            raise ValueError(
                f"two rows of the specification apply to {quote(part.label)}; "
                "give it one of its own"
            )
        return part

    def second_names(self, parts: Sequence[Part]) -> Notes:
        """Pulls that an attribute lacks, but that have results under an unspecified name."""
        unspecified = grouped(self._unspecified_pulls())
        lacking = []
        for part in parts if unspecified else ():
            own = self.source.pulls(part.rows, part.column)
            times = grouped((batch, label_key(time)) for batch, time in own)
            for name, batch, time in unspecified.get(_keys(part.group.values()), []):
                if batch in times and label_key(time) not in times[batch]:
                    lacking.append((part.requirement.attribute, (name, time)))
        for attribute, found in grouped(lacking).items():
            names, missed = map(dict.fromkeys, zip(*found, strict=True))
            yield StabilityCode.SECOND_NAME(
                f"{attribute} has no result at the time {some(missed)} for batches that have "
                f"results then under {listing(names, 8)}, with no specification. If that is the "
                "same test, those results are missing from the analysis.",
                "Give them one name.",
            )

    def _unspecified_pulls(self) -> Iterator[tuple[Strings, Strings]]:
        """The group of each, and its name, batch and time."""
        source = self.source
        if self.attribute:
            named = {n: r for n, r in self._by_name.items() if label_key(n) not in self.rules}
        else:
            named = dict.fromkeys(source.partly_filled_with_results(), source.rows)
        for name, rows in named.items():
            for labels, own in source.labelled(rows, self.by).items():
                for pull in sorted(source.pulls(own, None if self.attribute else name)):
                    yield _keys(labels), (name, *pull)

    @cached_property
    def _by_name(self) -> dict[str, Selection]:
        split = self.source.split(self.source.rows, each(self.attribute))
        return {name: own for (name,), own in split.items()}

    def _check_all_used(self, parts: Sequence[Part]) -> None:
        used = {part.requirement for part in parts}
        for requirement in self.requirements:
            if requirement not in used and (requirement.only or not parts):
                label = quote(Analysis(requirement.attribute, requirement.only).label)
                raise ValueError(f"the specification has {label}, for which there are no data")


def _keys(labels: Iterable[str]) -> Strings:
    return tuple(map(label_key, labels))

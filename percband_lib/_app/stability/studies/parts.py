"""The rows of each analysis: one specified attribute in one group."""

from collections.abc import Iterator, Sequence

from percband_lib._core import Notes, Strings, Texts, frozen

from ...reading import Row, Source, label_key, listing, quote
from ..codes import StabilityCode
from .analysis import Analysis
from .gathered import some
from .specification import Requirement


@frozen
class Part:
    """The rows of one analysis, all those of its attribute, and all those of its group."""

    requirement: Requirement
    group: Texts
    rows: list[Row]
    peers: list[Row]
    siblings: list[Row]
    column: str | None  # If attributes are columns.

    @property
    def label(self) -> str:
        return Analysis(self.requirement.attribute, self.group).label


class Splitter:
    def __init__(
        self,
        source: Source,
        requirements: Sequence[Requirement],
        attribute: str | None,
        by: list[str],
    ) -> None:
        self.source = source
        self.requirements = requirements
        self.attribute = attribute
        self.by = by
        self.headings = [source.sheet.heading(source.sheet.index(name)) for name in by]
        self.rules: dict[str, list[Requirement]] = {}
        for requirement in requirements:
            self.rules.setdefault(label_key(requirement.attribute), []).append(requirement)

    def parts(self) -> tuple[list[Part], list[str]]:
        """Each specified attribute in each group that any of them has, and what is not analysed."""
        source, by, rules = self.source, self.by, self.rules
        if self.attribute is None:
            others = source.unused_headings()
            rows = dict.fromkeys(rules, source.rows)
            groups = source.split(source.rows, by)
            split = {(name, *labels): part for labels, part in groups.items() for name in rules}
        else:
            found = self._by_name(source.rows)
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
            known = {tuple(map(label_key, labels)) for labels in groups}
            rest = source.labelled([row for name in others for row in found[name]], by)
            for labels in source.split(rest, by):
                if tuple(map(label_key, labels)) not in known:
                    groups[labels] = []
        parts = []
        for name, rule in rules.items():
            for labels, siblings in groups.items():
                group = dict(zip(self.headings, labels, strict=True))
                if covering := self._covering(name, labels):
                    requirement = _narrowest(covering, group)
                    own = split.get((name, *labels), [])
                    column = None if self.attribute else requirement.attribute
                    parts.append(Part(requirement, group, own, rows[name], siblings, column))
                elif (name, *labels) in split:
                    others.append(Analysis(rule[0].attribute, group).label)
        self._check_all_used(parts)
        return parts, others

    def of_other_rows(self, rows: list[Row]) -> Iterator[Part]:
        """The specified attributes among rows that are in no analysis. Any label may be missing."""
        columns = [*filter(None, [self.attribute]), *self.by]
        for labels, own in self.source.split(self.source.labelled(rows, columns), columns).items():
            names = [label_key(labels[0])] if self.attribute else list(self.rules)
            labels = labels[len(columns) - len(self.by) :]
            for covering in filter(None, (self._covering(name, labels) for name in names)):
                requirement = max(covering, key=lambda requirement: len(requirement.only))
                column = None if self.attribute else requirement.attribute
                group = dict(zip(self.headings, labels, strict=True))
                yield Part(requirement, group, own, own, own, column)

    def second_names(self, parts: Sequence[Part]) -> Notes:
        """Pulls that an attribute lacks, but that have results under an unspecified name."""
        unspecified = self._unspecified_pulls()
        lacking = dict[tuple[str, str], dict[str, None]]()
        for part in parts if unspecified else ():
            own = self.source.pulls(part.rows, part.column)
            batches = {batch for batch, _ in own}
            times = {(batch, label_key(time)) for batch, time in own}
            others = unspecified.get(tuple(map(label_key, part.group.values())), {})
            for name, pulls in others.items():
                for batch, time in sorted(pulls):
                    if batch in batches and (batch, label_key(time)) not in times:
                        lacking.setdefault((part.requirement.attribute, name), {})[time] = None
        for attribute in dict.fromkeys(attribute for attribute, _ in lacking):
            found = {name: own for (whose, name), own in lacking.items() if whose == attribute}
            missed = dict.fromkeys(time for own in found.values() for time in own)
            yield StabilityCode.SECOND_NAME(
                f"{attribute} has no result at the time {some(list(missed))} for batches "
                f"that have results then under {listing(found, 8)}, with no specification. If that "
                "is the same test, those results are missing from the analysis.",
                "Give them one name.",
            )

    def _unspecified_pulls(self) -> dict[Strings, dict[str, set[tuple[str, str]]]]:
        """By group, and then by name."""
        source = self.source
        found = dict[Strings, dict[str, set[tuple[str, str]]]]()
        if self.attribute is None:
            named = dict.fromkeys(source.partly_filled_with_results(), source.rows)
        else:
            named = {
                n: r
                for n, r in self._by_name(source.rows).items()
                if label_key(n) not in self.rules
            }
        for name, rows in named.items():
            for labels, own in source.split(source.labelled(rows, self.by), self.by).items():
                pulls = source.pulls(own, None if self.attribute else name)
                found.setdefault(tuple(map(label_key, labels)), {})[name] = pulls
        return found

    def _by_name(self, rows: list[Row]) -> dict[str, list[Row]]:
        return {
            name: own for (name,), own in self.source.split(rows, [str(self.attribute)]).items()
        }

    def _covering(self, name: str, labels: Sequence[str]) -> list[Requirement]:
        group = dict(zip(self.by, labels, strict=True))
        return [
            requirement for requirement in self.rules.get(name, ()) if requirement.covers(group)
        ]

    def _check_all_used(self, parts: Sequence[Part]) -> None:
        used = {part.requirement for part in parts}
        for requirement in self.requirements:
            if requirement not in used and (requirement.only or not parts):
                label = quote(Analysis(requirement.attribute, requirement.only).label)
                raise ValueError(f"the specification has {label}, for which there are no data")


def _narrowest(covering: list[Requirement], group: Texts) -> Requirement:
    first, *rest = sorted(covering, key=lambda requirement: -len(requirement.only))
    if rest and len(rest[0].only) == len(first.only):
        label = quote(Analysis(first.attribute, group).label)
        raise ValueError(f"two rows of the specification apply to {label}; give it one of its own")
    return first

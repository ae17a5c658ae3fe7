"""The terms for batches and factors, and the sequence in which ICH Q1E tests them (appendix B).

Each combination of the batch and the factors gives an intercept term and a slope term. Those that
split the results in the same way are one term, which is how nesting is handled. A term is free to
be tested once no term stands that contains it. Of the free terms, interactions go before main
effects, slopes before intercepts, and the batch before the factors. A term that is not significant
is pooled, and the next is tested against the model that is left.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import Any

from percband_lib._core.model import Codes, cells_of, members_of, one_group
from percband_lib._extensions.terms import Term

from ..options import Options
from ..sample import Sample, Series

LEVEL_OF_FACTORS = 0.05  # Terms that separate the batches have the option's level, 0.25.

Terms = tuple[Term, ...]


@dataclass(frozen=True)
class PoolingTest:
    """One term. It has no statistic if it was not reached, or if the data cannot show it."""

    term: str
    level: float
    outcome: str  # "pooled" or "kept"
    df: int | None = None
    statistic: float | None = None
    p_value: float | None = None


class Pooling:
    """`fit` makes a model that can `compare` itself with a smaller one."""

    def __init__(self, sample: Sample, fit: Callable[[Terms], Any]) -> None:
        self.sample = sample
        self.fit = cache(lambda terms: fit(self.with_common(terms)))
        everyone = one_group(len(sample.x))
        self._common = Term("intercept", everyone), Term("slope", everyone, is_slope=True)
        self.terms = tuple(_terms_in_order(sample))

    def named(self, model: str) -> Terms:
        if model == "pooled":
            return ()
        return tuple(term for term in self.terms if model == "separate" or not term.is_slope)

    def with_common(self, terms: Terms) -> Terms:
        return (*self._common, *terms)

    def choose(self, options: Options) -> tuple[Terms, tuple[PoolingTest, ...]]:
        """The terms that stay, and an account of each term if the tests decided."""
        if options.pooling != "test":
            return self.named(options.pooling), ()
        standing = self.terms
        tests = dict[Term, PoolingTest]()
        while free := [t for t in standing if t not in tests and not _is_contained(t, standing)]:
            term = free[0]
            level = self._level(free[0], options)
            without = tuple(other for other in standing if other is not term)
            test = self.fit(standing).compare(self.fit(without))
            is_kept = test is not None and test.p_value < level
            found = () if test is None else (test.df, test.statistic, test.p_value)
            tests[term] = PoolingTest(term.name, level, "kept" if is_kept else "pooled", *found)
            standing = standing if is_kept else without
        for term in standing:  # Some were not reached.
            tests.setdefault(term, PoolingTest(term.name, self._level(term, options), "kept"))
        return standing, tuple(tests.values())

    def _level(self, term: Term, options: Options) -> float:
        return options.pooling_level if self._separates_batches(term) else LEVEL_OF_FACTORS

    def _separates_batches(self, term: Term) -> bool:
        batches = self.sample.batches
        return len(batches.labels) > 1 and term.splits_as_finely(batches.codes)

    def line_codes(self, terms: Terms) -> Codes:
        """Which line each point lies on."""
        return cells_of(self._common[0].codes, *(term.codes for term in terms))

    def lines(self, terms: Terms) -> Iterator[tuple[Series, tuple[int, ...]]]:
        """Each line's owner, which names only what sets it apart, and its series."""
        sample = self.sample
        codes = self.line_codes(terms)[[points[0] for points in sample.members]]
        has_batch = any(map(self._separates_batches, terms))
        for series in sorted(members_of(codes), key=lambda positions: positions[0]):
            first, *others = (sample.series[i] for i in series)
            shared = {
                name: label
                for name, label in first.combination.items()
                if terms and all(other.combination[name] == label for other in others)
            }
            yield Series(first.batch if has_batch else None, shared), tuple(series.tolist())


def name_of(terms: Terms) -> str:
    if not terms:
        return "pooled"
    return "separate" if any(term.is_slope for term in terms) else "common-slope"


def _terms_in_order(sample: Sample) -> Iterator[Term]:
    columns = [("batch", sample.batches.codes)]
    columns += [(name, factor.codes) for name, factor in sample.factors.items()]
    by_order: list[list[Term]] = []
    for order in range(1, len(columns) + 1):
        by_order.append([])
        for chosen in combinations(columns, order):
            names, codes = zip(*chosen, strict=True)
            term = Term(" × ".join(names), cells_of(*codes))
            known = (other for terms in by_order for other in terms)
            if term.groups > 1 and not any(_is_same(term, other) for other in known):
                by_order[-1].append(term)
    for terms in reversed(by_order):
        yield from (Term(f"time × {term.name}", term.codes, is_slope=True) for term in terms)
        yield from terms


def _is_same(term: Term, other: Term) -> bool:
    return term.groups == other.groups and term.splits_as_finely(other.codes)


def _is_contained(term: Term, standing: Terms) -> bool:
    return any(
        other is not term and other.is_slope >= term.is_slope and other.splits_as_finely(term.codes)
        for other in standing
    )

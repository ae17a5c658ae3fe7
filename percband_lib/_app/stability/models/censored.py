"""Fixed batches, with each result below a limit taken as left-censored in the likelihood.

The pooling tests are likelihood-ratio tests.
"""

from dataclasses import replace
from typing import NoReturn

from percband_lib._core import ArgumentError, Option, Texts, bad_value, frozen_by_name
from percband_lib._extensions.likelihood import LikelihoodOfTerms, observations

from ..options import Options
from ..sample import Sample
from .fixed import described_model, model_of
from .model import FittedLine, Model
from .pooling import Pooling, Terms


@frozen_by_name
class CensoredBatches(Model):
    statistic_name = "chi-square"
    roughly = "about "
    caveat = "With censored results the confidence level is approximate."

    @property
    def method(self) -> str:
        subject = "the mean" if self.options.method == "mean" else "a percentile of single results"
        return (
            "Maximum likelihood, with results below the limit of quantitation as left-censored, "
            f"and likelihood-ratio pooling tests. The limit for {subject} is from weighted draws."
        )

    def findings(self, leading: FittedLine) -> Texts:
        return {"Trend": super().findings(leading)["Trend"]}

    def line_for_release(self) -> NoReturn:
        raise ArgumentError(
            "Release limits need a least-squares fit, and censored results have none; name a "
            "substitution rule with ",
            Option("below_limit"),
            ".",
        )


def censored_batches(sample: Sample, options: Options) -> Model:
    _check_options(options)
    observed = observations(sample.scaled_x, sample.scaled_y, None, sample.is_below_limit, None)

    def fit(terms: Terms) -> LikelihoodOfTerms:
        try:
            return LikelihoodOfTerms(observed, terms)
        except ValueError as error:
            raise ArgumentError(
                f"The model cannot be fitted to censored results. {error} Or name a "
                "smaller one with ",
                Option("pooling"),
                ", or a substitution rule with ",
                Option("below_limit"),
                ".",
            ) from None

    pooling = Pooling(sample, fit)
    terms, tests = pooling.choose(options)
    p_values = {} if sample.factors else {test.term: test.p_value for test in tests}
    model = replace(
        model_of(CensoredBatches, pooling, terms, options),
        p_slopes=p_values.get("time × batch"),
        p_intercepts=p_values.get("batch"),
        departures=("results below the limit of quantitation are censored, in a likelihood fit",),
    )
    return described_model(model, sample, tests)


def _check_options(options: Options) -> None:
    for name, is_wrong, remedy in (
        ("method", options.method == "simultaneous", "use 'pointwise'"),
        ("pooling", options.pooling == "random", "use fixed batches"),
        ("variance", options.variance == "own", "leave it out"),
        ("average_replicates", options.average_replicates, "leave it out"),
    ):
        if is_wrong:
            raise bad_value(
                name,
                getattr(options, name),
                f", which censored results do not allow; {remedy}, or name a substitution rule.",
            )

"""Fixed batches: one line, parallel lines or separate lines, by least squares."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from percband_lib._core import ArgumentError, Notes, Option, Record, Texts, bad_value, refusal
from percband_lib._core.assumptions import BandCode
from percband_lib._core.fit import Fit, fit_linear
from percband_lib._core.model import FTest, cells_of, f_test, lack_of_fit
from percband_lib._extensions.terms import LinearModel

from ..options import MODELS, Options
from ..sample import Sample
from .limits import confidence_limits
from .model import Bounds, CovarianceRow, FittedLine, LackOfFit, Model, described
from .pooling import Pooling, PoolingTest, Terms, name_of

_DESCRIPTIONS = {
    "pooled": "One line for all results",
    "common-slope": "Parallel lines, with one variance",
    "separate": "Separate lines, with one variance",
    "own": "Separate lines, each with its own variance",
}


class LeastSquares(Pooling):
    """The least-squares models of a sample, and which of the three named ones it can support."""

    def __init__(self, sample: Sample, options: Options) -> None:

        # This refuses too few points, a constant x and a perfect fit, in the user's units.
        fit_linear(sample.x, sample.scaled_y, x_scale=options.x_scale)
        super().__init__(sample, partial(LinearModel, sample.scaled_x, sample.scaled_y))
        self.obstacles: Texts = {}
        for name in MODELS[1:]:
            if not sample.has_slope.any():
                self.obstacles[name] = "no batch has two different times"
            elif not self.fit(self.named(name)).has_scatter:
                self.obstacles[name] = "the fit is perfect, with no scatter left about the lines"
        self.fullest = [name for name in MODELS if name not in self.obstacles][-1]

    def test(self, smaller: str, larger: str) -> FTest | None:
        if larger in self.obstacles or smaller in self.obstacles:
            return None
        return self.fit(self.named(larger)).compare(self.fit(self.named(smaller)))

    def lack_of_fit(self, terms: Terms) -> LackOfFit | None:
        """Replicates are results on the same line at the same time."""
        model = self.fit(terms)
        cells = cells_of(self.line_codes(terms), self.sample.scaled_x)
        test = lack_of_fit(model.residuals, model.df, cells)
        return LackOfFit(test.statistic, test.df, test.df_error, test.p_value) if test else None

    def analysis_of_covariance(self) -> Record:
        """The tests of all slopes, all intercepts and the trend, each above its error term."""
        slopes = self.test("common-slope", "separate")
        intercepts = self.test("pooled", "common-slope")
        rows = []
        if slopes:
            rows += self._rows({"Slopes differ": slopes}, "separate", "separate lines")
        name, lines = ("common-slope", "parallel lines") if intercepts else ("pooled", "one line")
        model = self.fit(self.named(name))
        explained = float(model.line(0)._standard[1]) ** 2
        trend = f_test(model.sse + explained, model.df + 1, model.sse, model.df)
        rows += self._rows({"Intercepts differ": intercepts, "Time": trend}, name, lines)
        return {
            "p_slopes": slopes.p_value if slopes else None,
            "p_intercepts": intercepts.p_value if intercepts else None,
            "covariance_table": tuple(rows),
        }

    def _rows(self, tests: dict[str, FTest | None], name: str, lines: str) -> list[CovarianceRow]:
        model = self.fit(self.named(name))
        rows = [
            CovarianceRow(source, test.df, test.sum_of_squares, test.statistic, test.p_value)
            for source, test in tests.items()
            if test
        ]
        return [*rows, CovarianceRow(f"Error about {lines}", model.df, model.sse)]


def fixed_batches(sample: Sample, options: Options) -> Model:
    models = LeastSquares(sample, options)
    needed = "separate" if options.pooling == "test" else options.pooling
    if models.terms and needed in models.obstacles:
        raise bad_value(
            "pooling",
            options.pooling,
            f", which needs the {needed} model, but "
            f"{models.obstacles[needed]}; add results or name one of "
            f"{[name for name in MODELS if name not in models.obstacles]}.",
        )
    if sample.factors and options.variance == "own":
        raise refusal("variance", "is 'own', but a model with factors has one; leave it out.")
    terms, tests = models.choose(options)
    separate = None
    if terms != models.terms and models.fullest == "separate":
        separate = model_of(Model, models, models.terms, replace(options, variance="pooled"))
    model = replace(
        model_of(Model, models, terms, options),
        **models.analysis_of_covariance(),
        lack_of_fit=models.lack_of_fit(terms),
        run_effect=models.lack_of_fit(models.named(models.fullest)),
        separate=separate,
    )
    return described_model(model, sample, tests)


def model_of(kind: type[Model], pooling: Pooling, terms: Terms, options: Options) -> Model:
    sample, fitted, name, lines = pooling.sample, pooling.fit(terms), name_of(terms), []
    has_own_variances = name == "separate" and options.variance == "own"
    for owner, series in pooling.lines(terms):
        if fit := fitted.line(sample.members[series[0]][0]):
            fit = _own_line(sample, series[0]) if has_own_variances else fit
            last_time = max(sample.x[sample.members[i]].max() for i in series)
            bounds = Bounds(owner, confidence_limits(fit, options), last_time)
            lines.append(FittedLine(owner, series, fit, bounds))
    return kind(
        name=name,
        description=_DESCRIPTIONS["own" if has_own_variances else name],
        options=options,
        lines=tuple(lines),
        residuals=fitted.residuals,
        terms=pooling.with_common(terms),
        has_own_variances=has_own_variances,
    )


def described_model(model: Model, sample: Sample, tests: tuple[PoolingTest, ...]) -> Model:
    return replace(
        model,
        description=_account(model, sample, tests),
        tests=tests,
        departures=(*_departures(model, sample), *model.departures),
        diagnostics=tuple(_without_a_slope(model, sample)),
    )


def _own_line(sample: Sample, series: int) -> Fit:
    points = sample.members[series]
    try:
        return fit_linear(sample.scaled_x[points], sample.scaled_y[points])
    except ValueError as error:
        raise ArgumentError(
            Option("variance"),
            f" is 'own', but batch {sample.series[series].batch!r} cannot give its own; "
            f"the pooled variance avoids this. {error}",
        ) from None


def _account(model: Model, sample: Sample, tests: tuple[PoolingTest, ...]) -> str:
    text = model.description
    if len(sample.series) == 1:
        return f"{text}; one batch needs no pooling test."
    if sample.factors and tests:
        kept = [test.term for test in tests if test.outcome == "kept"]
        text += f". Terms kept: {', '.join(kept) or 'none'}. "
    else:
        slopes, intercepts = (
            "not tested" if p is None else f"p = {p:.3g}"
            for p in (model.p_slopes, model.p_intercepts)
        )
        text += f". Equal slopes: {slopes}. Equal intercepts, given a common slope: {intercepts}. "
    if model.options.pooling != "test":
        return f"{text}The model was named, not chosen by these tests."
    return f"{text}{how_it_was_chosen(model.options, bool(sample.factors))}"


def how_it_was_chosen(options: Options, has_factors: bool) -> str:
    levels = f"at level {options.pooling_level:.12g}"
    if has_factors:
        levels += " for terms with batches and 0.05 for the others"
    return (
        f"The pooling tests chose the model, {levels}; choosing by a test is not covered by the "
        "stated confidence level."
    )


def _departures(model: Model, sample: Sample) -> Iterator[str]:
    options = model.options
    if len(sample.series) == 1:
        return
    if options.pooling != "test":
        yield "the model was named, not chosen by the pooling tests"
    elif options.pooling_level != Options.pooling_level:
        yield f"the pooling tests are at level {options.pooling_level:.12g}, not 0.25"
    # Under the tests, the request counts even where they pool: it was part of the procedure.
    if options.variance == "own" and (model.name == "separate" or options.pooling == "test"):
        yield "separate lines keep their own variance, not the pooled one"


def _without_a_slope(model: Model, sample: Sample) -> Notes:
    single = np.flatnonzero(~sample.has_slope).tolist()
    if not single:
        return
    names = "; ".join(described(sample.series[i]) for i in single)
    text = f"There is only one time point, and so no slope, for {names}. "
    if model.p_slopes is None:
        text += "The slopes could not be tested."
    else:
        text += "The slopes were tested on the other batches."
    if set(single) - {i for line in model.lines for i in line.series}:
        text += " The lines are separate, so the shelf life speaks only of the others."
    yield BandCode.ONE_TIME_POINT(text)

"""Exact simultaneous confidence bands for a percentile line in linear regression.

The package has three parts, and each imports only those above it.

    _core/         the paper's method. This is the book's small library.
    _extensions/   other fits and other statements: tolerance bands, lives, batches, signs
    _app/          files, shelf lives and the command

The method's marked path through `_core`, from data to a band, in the order to read it. No file on
it imports a later one, and the book's guided tour follows one call along it.

    model/design.py          where the observations were taken, and x in standard units
    model/forms.py           the twelve forms, as ξ and θ
    fit/least_squares.py     the fit
    engine/problem.py        a request, validated and put in standard units
    engine/integrator.py     what the search needs from an integral
    engine/search.py         the constants with the level, and the best pair of them
    engine/line/pivot.py     the distribution of the pivot
    engine/line/region.py    the region where the band holds, and its area
    engine/line/boundary.py  the region's probability
    engine/constants.py      critical_constants: a problem, then the search
    bands/curve.py           a limit as a curve: its values and its crossings
    bands/base.py            reading and crossing any band
    bands/percentile.py      percentile_band: the constants, back in the user's units
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._version import __version__ as __version__

# A name is imported when it is first used, so the command has started before SciPy loads.
_HOMES = {
    "_core.model": "Design FORMS Form",
    "_core.fit": "Fit fit_linear",
    "_core.engine": "Constants coverage_probability critical_constants",
    "_core.diagnostic": "Diagnostic",
    "_core.bands": "Band PointwiseBand percentile_band pointwise_band",
    "_extensions.prediction": "prediction_band",
    "_extensions.proportion": "proportion_band",
    "_extensions.groups": "fit_groups",
    "_extensions.batches": "fit_batches",
    "_extensions.likelihood": "LikelihoodFit fit_likelihood",
    "_extensions.signs": "distribution_free_band",
    "_extensions.tolerance": "ToleranceBand tolerance_band",
    "_extensions.simulation": "simulate_coverage",
    "_app.reading": "Table read_table",
}

if TYPE_CHECKING:  # A type checker takes "import a as a" to mean that a is public.
    from . import datasets as datasets, stability as stability, theory as theory
    from ._app.reading import Table as Table, read_table as read_table
    from ._core.bands import (
        Band as Band,
        PointwiseBand as PointwiseBand,
        percentile_band as percentile_band,
        pointwise_band as pointwise_band,
    )
    from ._core.diagnostic import Diagnostic as Diagnostic
    from ._core.engine import (
        Constants as Constants,
        coverage_probability as coverage_probability,
        critical_constants as critical_constants,
    )
    from ._core.fit import Fit as Fit, fit_linear as fit_linear
    from ._core.model import FORMS as FORMS, Design as Design, Form as Form
    from ._extensions.batches import fit_batches as fit_batches
    from ._extensions.groups import fit_groups as fit_groups
    from ._extensions.likelihood import (
        LikelihoodFit as LikelihoodFit,
        fit_likelihood as fit_likelihood,
    )
    from ._extensions.prediction import prediction_band as prediction_band
    from ._extensions.proportion import proportion_band as proportion_band
    from ._extensions.signs import distribution_free_band as distribution_free_band
    from ._extensions.simulation import simulate_coverage as simulate_coverage
    from ._extensions.tolerance import (
        ToleranceBand as ToleranceBand,
        tolerance_band as tolerance_band,
    )
else:
    __all__ = ["__version__", "datasets", "stability", "theory", *" ".join(_HOMES.values()).split()]

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f".{home}", __name__), name)
        if name in __all__:
            return import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__

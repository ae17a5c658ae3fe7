"""What a band promises, which depends on what the checks have found."""

from functools import cached_property

import numpy as np

from .. import Diagnostics, short
from ..assumptions import check_domain
from .base import BaseBand
from .statements import Percentile, Words

FEW_RESULTS = 40  # With fewer, the checks are not known to see a plain fault four times in five.
FEW_IN_A_GROUP = 10  # With fewer, even three times the others' spread may go unseen.
_AGAINST_THE_MODEL = ("censoring", "curvature", "unequal-variance", "non-normal")


class CheckedBand(BaseBand):
    @cached_property
    def diagnostics(self) -> Diagnostics:
        """Each check of the assumptions that failed, with its ``code`` and ``message``.

        The checks run when this is first read. They raise no Python warning.
        """
        fit, statement = self.fit, self._statement
        in_force = dict(fit._in_force)
        is_alone = fit.group is None and fit.design.coefficients <= 2
        if statement.special:
            in_force = {k: v for k, v in in_force.items() if k in ("log", "x_scale", "degree")}
        if hasattr(statement, "quantile") and (isinstance(statement, Percentile) or fit.x is None):
            is_complete = fit._checked and fit._checked.is_measured.all()
            in_force["may_assume_none"] = is_alone and is_complete and fit._precision == "exact"
        found = list(fit._diagnostics_with(in_force))
        if fit.x is not None and self._has_chosen_domain:
            found += check_domain(fit.x.reshape(len(fit.x), -1), self._box, fit.x_scale)
        return (*found, *self._limits.diagnostics)

    @property
    def _words(self) -> Words:
        return self._statement.words(self.fit)

    @property
    def _failed_checks(self) -> list[str]:
        return list(filter(self._has, _AGAINST_THE_MODEL))

    @property
    def _is_in_doubt(self) -> bool:
        return bool(self._failed_checks) or self._has("extrapolation") or self._has("substituted")

    @property
    def _guarantee(self) -> str:
        fit = self.fit
        promise = self._words.promise
        if self._has("substituted"):
            return (
                "None: values were substituted for results below a limit, so the level is unknown."
            )
        if fit.group is not None:
            promise += " The level is for each group, and not for all groups at once."
        if failed := self._failed_checks:
            return (
                f"{promise} That assumes that {fit._assumption}. The data speak against it "
                f"({', '.join(failed)}), so do not rely on the stated confidence."
            )
        opening = f"The level is {fit._precision} if {fit._assumption}."
        if self._is_in_doubt:
            opening = f"That assumes that {fit._assumption}, even far beyond the data."
        return f"{promise} {opening} {self._what_was_checked}"

    @property
    def _what_was_checked(self) -> str:
        fit = self.fit
        checked = self.fit._checked
        if fit.y is None:
            return "The fit was made from a summary, so none of this was checked."
        if checked is None:
            return (
                "No shape or spread is assumed."
                + " The signs can show only a marked bend." * fit.design.degree
            )
        known = checked.is_bounded
        if (count := known.sum()) < FEW_RESULTS:
            which = (
                "{} results" if known.all() else "The measured results and intervals, {} in all,"
            )
            text = which + " are too few to check this: even a plain fault may go unseen."
            return text.format(count)
        text = "The checks found no fault, but they cannot see whether results are independent."
        sizes = zip(checked.model.names, np.bincount(checked.model.codes, known), strict=False)
        if fit.group is not None and (
            few := [short(name) for name, n in sizes if n < FEW_IN_A_GROUP]
        ):
            text += f" There are too few results to check the spread of {', '.join(few)}."
        return text

    def _has(self, code: str) -> bool:
        return any(diagnostic.code == code for diagnostic in self.diagnostics)

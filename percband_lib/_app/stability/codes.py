"""The diagnostics of a shelf life or a study."""

from percband_lib._core import Code


class StabilityCode(Code):
    NOT_ANALYSED = "One analysis of a study could not be done, so no shelf life is proposed."
    SIGNIFICANT_CHANGE = (
        "Rows at another storage condition show, or may show, a significant change."
    )
    SHORT_ACCELERATED = "The accelerated rows are too short or too few to rule out such a change."
    SECOND_NAME = "An attribute lacks a time at which there are results under an unspecified name."
    UNTESTED_COMBINATION = "The data are silent on a combination of strengths, packs or the like."
    OUT_OF_SPECIFICATION = "Results are outside the acceptance criteria."
    REGRESSION_OUTLIER = "Results have a studentised residual beyond Bonferroni's bound."
    BATCH_TREND = "A batch changes at another rate than the others."
    FEW_BATCHES = "There are fewer than three batches, or few for a model with random ones."
    COMBINED_BATCHES = "Combinations of labels were counted as batches, which may be too many."
    SIMILAR_LABELS = "Two labels that differ only in case or spaces were taken as two batches."
    SHORT_BATCH = "A batch's data end before those of the others."
    LACK_OF_FIT = "The lack-of-fit test rejects the straight line."
    RUN_EFFECT = "Replicates agree better with each other than with the line."
    NO_CROSSING = "No limit meets an acceptance criterion, so a longer life is an extrapolation."
    BEYOND_EXTRAPOLATION_LIMIT = "The estimated shelf life is longer than ICH Q1E allows."
    SHORT_OF_A_MONTH = "The data end just short of a whole month, which shortens the proposal."
    LATE_START = "Early times were not examined, or have no data."
    ZERO_LIMIT = "A lower acceptance criterion of 0 ends the shelf life."
    DIRECTION = "The data go against the direction that was given."
    DOUBTFUL_OPTION = "An option had no effect, or may have been misunderstood."
    RELEASE_LIMITS = "Release limits could not be set, leave no room, or would fail tested batches."
    NO_SCATTER = "The results never change, so release limits have no confidence level."

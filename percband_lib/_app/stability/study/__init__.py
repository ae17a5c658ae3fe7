"""A whole study.

specification        each attribute's limits and options
parts                the rows of each analysis
significant_change   what the rows at other storage conditions show
analysis, findings   one analysis, and all of them with the one proposal
gathered             the analyses' diagnostics and sentences, each said once
report, result       the report to submit, and `Study`
left_out             the rows that no analysis used
request, run, call   a study's own options, its steps, and `study`
"""

from .analysis import Analysis
from .call import study
from .request import StudyOptions
from .result import Study
from .run import run_study

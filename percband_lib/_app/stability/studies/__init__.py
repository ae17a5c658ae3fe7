"""A whole study.

specification        each attribute's limits and options
parts                the rows of each analysis
storage              what the labels of storage conditions say
significant_change   what the rows at other conditions show
analysis, findings   one analysis, and all of them with the one proposal
gathered             the analyses' diagnostics and sentences, each said once
report, result       the report to submit, and `Study`
left_out             the rows that no analysis used
request, run, call   a study's own options, its steps, and `study`
"""

from . import report
from .analysis import Analysis
from .call import study
from .request import StudyOptions
from .result import Study
from .run import run_one, run_study

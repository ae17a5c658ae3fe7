"""Shelf lives. The numbers are those of the library's own fits and bands.

options, sample, codes   the request, the results, and the kinds of diagnostic
models/                  fixed, random or censored: each has its pooling, tests and guarantee
rules/                   from limits to an estimate, a proposal, flags and release limits
findings, report/        what one analysis finds; its sentences, tables and plots
result, analysis         `ShelfLife`, and how it is found
from_file, call          the same for results that were read; shelf_life
studies/                 every attribute of a product, and its other storage conditions
"""

from .call import shelf_life
from .findings import BatchResult
from .models import LackOfFit, Variation
from .result import ShelfLife
from .rules.flags import Flag
from .rules.planning import assurance
from .rules.release import ReleaseLimits
from .studies import Analysis, Study, study

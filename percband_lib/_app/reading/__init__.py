"""Read results from CSV, TSV and xlsx files, and say what else the rows hold.

In the order of the work:

    cells, sheet, options, codes            text; rows of it; the user's options; diagnostics
    delimited, workbook, formats, opening   from a file or a DataFrame to a sheet
    numbers, results, dates, times, clock   what the cells of a column mean
    labels, margins, marks                  which rows are wanted, and what each stands for
    guards, notes                           what is refused on suspicion, and what is reported
    source, reading, table                  select many times; what comes of it; read_table
    left_out, listed                        the rows that were not used, and those that were
    records                                 a table of settings, such as a specification
"""

from .cells import fold, grouped, listing, quote, row_list, some, tidy
from .codes import FileCode
from .labels import label_key
from .left_out import LeftOut
from .listed import Listed, data_grid, listed
from .marks import check_no_counts
from .numbers import may_be_one_unit
from .options import TIME_UNITS, Conditions, FileOptions, Names, TimeUnit, each
from .reading import Reading, Table
from .records import key, read_records
from .results import SUBSTITUTIONS, TREATMENTS, Treatment
from .sheet import Row, Selection, cells_at, numbers_of, without
from .source import Source
from .table import check_table, naming, read_all, read_table

"""The diagnostics of a file."""

from percband_lib._core import Code


class FileCode(Code):
    BELOW_LIMIT = "Results below a limit of quantitation were substituted, censored or left out."
    ABOVE_LIMIT = "Results such as >5000 were taken as right-censored."
    BLANK_LABEL = "Rows were left out because a column that picks rows is blank there."
    DATES = "How dates were turned into times."
    DECIMAL_MARK = "The decimal mark came from custom or from another column."
    EMPTY_CELLS = "Some rows hold only some of their results."
    ENCODING = "The file is not Unicode, so its code page was guessed."
    HIDDEN_ROWS = "The workbook has hidden rows, which were used."
    MARGIN_ROWS = "Rows above or below the table were left out as no result."
    MIXED_COLUMN = "The rows that are fitted together differ in a column that was not named."
    NONE_CENSORED = "A column that was to mark censored results has one value, and marks none."
    REPEATED_ROWS = "Every row, of the file or of a batch, is there twice."
    SHORT_ROWS = "Some rows have fewer cells than the others."
    SHOWN_AS_WORDS = "The workbook shows words in place of some numbers, which were used."
    SPARSE_COLUMN = "A column is filled in only a few rows."
    SUMMARY_ROWS = "A batch has only one time, and may be a row of means or totals."
    TIME_UNIT = "The times may not be in the unit that was taken."
    TIME_ZERO = "The rows that were picked may have lost time 0, or begin before it."
    UNREAD_COLUMN = "A column that may hold results or settings was not read."

"""A result in the guideline's words. One list of blocks serves the summary and the page.

sentences    what was found, the method and the guarantee
tables       the lines, the tests and the results
plot         the figure of one analysis, and one with a panel for each of several
appendix     the tables that end a report
one          the report of one analysis
"""

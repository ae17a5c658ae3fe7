"""Beyond the paper. Each of these adds a kind of fit, or answers a kind of statement.

prediction, proportion   the next result; the proportion below a value
mixtures                 the quantile of a mixture, which several of these need
tolerance/               two-sided tolerance bands
terms                    one model for results in groups, by least squares
likelihood/              other distributions, censored results and a changing spread
groups, batches/         a fit for each group; one for a random sample of batches
signs/                   no distribution at all
simulation/              a band's level, from raw data
"""

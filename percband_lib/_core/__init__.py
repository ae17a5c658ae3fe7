"""The paper's method: the book's small library. It imports neither of the other two parts.

advice, checks, diagnostic   messages that name options; validation; typed warnings
show/, result                text, pictures and reports; what every result can do with them
model/                       designs, domains, scales and the twelve forms
engine/                      the critical constants
assumptions/                 the checks of the residuals
fit/                         what every fit has, and least squares
bands/                       statements, limits and the one `Band`
"""

"""The data, reduced to what a band needs.

On the marked path: `design` and `forms`. Beside it:

    scale, columns, domain, refusals   the user's x and y, checked and on the scales of the fit
    basis, polynomials, box            polynomials and several covariates
    groups, residuals                  what the checks of the assumptions look at
    normal                             a few distributions and a quadrature rule
"""

from .box import least_over_box
from .columns import CensoredMasks, Data, as_points, censoring, checked_data, labels_of, named
from .design import (
    Design,
    d_at,
    in_sds,
    int_if_whole,
    on_scale,
    scaled,
    sd_of,
    standard_terms,
    term_matrix,
)
from .domain import Box, check_inside, checked_domain, fitted_box, whole_domain
from .forms import FORMS, AnyForm, Form, log_mean_u, resolve
from .groups import Codes, cells_of, centred, codes_of, members_of, one_group, renumbered
from .normal import normal_density, p_of_t, u_exceeded, unit_rule
from .polynomials import evaluate_rows, multiply_rows, roots_of_rows, squared_length
from .residuals import FTest, Grouped, Residuals, f_test, lack_of_fit
from .scale import SCALES, Scale, XScale, scale_of_x, scale_of_y

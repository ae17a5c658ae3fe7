"""The exact integrator, for a straight line.

On the marked path: the `pivot`, the `region`, and the `boundary` integral. Beside it are the
`table` of the pivot's distribution, the `quadrature` rule along the boundary, and the `optimal`
form.
"""

from . import region
from .boundary import Boundary, exact_constants
from .optimal import optimal_form
from .pivot import Pivot

"""The least value that each of many functions takes over a box: a grid, and then shorter steps."""

from itertools import product

import numpy as np

from .. import Array, Arrays, Function

ROUNDS = 6  # Each step is half of the last. A smooth least value is then found to about 1e-4.
NODES_AT_A_TIME = 4


def least_over_box(function: Function, axes: list[Array], refine: bool) -> Array:
    """`axes` has the grid's nodes for each coordinate.

    `function` takes an array of places by functions by coordinates, in which one column may serve
    all the functions. It gives an array of places by functions.
    """
    grid = np.array(list(product(*axes)))[:, None]
    least = function(grid[:1])
    place = grid[:1]

    def take_the_best(tried: Array) -> Arrays:
        if not refine:
            return np.minimum(least, function(tried).min(axis=0)), place
        values = np.concatenate([least, function(tried)])
        shape = values.shape[1], len(axes)
        places = np.concatenate([np.broadcast_to(at, (len(at), *shape)) for at in (place, tried)])
        best = values.argmin(axis=0)[None], np.arange(shape[0])
        return values[best], places[best]

    for start in range(1, len(grid), NODES_AT_A_TIME):
        least, place = take_the_best(grid[start : start + NODES_AT_A_TIME])
    steps = np.diag([np.ptp(axis) / len(axis) for axis in axes])
    for shrink, step in product(0.5 ** np.arange(ROUNDS * refine), steps):
        moves = shrink * np.array([[-step], [step]])
        least, place = take_the_best((place + moves).clip(grid[0], grid[-1]))
    return least[0]

"""A slow second method for coverage and area, which shares no code or geometry with the engine.

Given U and the slope's error, the band holds when the intercept's error lies in an interval,
found here by maximising over x directly. Domains are for a design with mean 0 and Sxx = 1.
"""

import math
from itertools import pairwise

import numpy as np
from scipy import optimize, special, stats

_DECADES = [0.0, *(sign * 3 * 30.0**power for sign in (-1, 1) for power in range(6))]
_STEPS = np.arange(-100, 101) / 32
_SQUEEZED = np.pi / 2 * np.sinh(_STEPS)
_TANH_SINH = special.expit(2 * _SQUEEZED), np.pi / 128 * np.cosh(_STEPS) / np.cosh(_SQUEEZED) ** 2


class Slices:
    def __init__(self, n, df, quantile, domain, xi, theta, c1, c2):
        self.df, self.c1, self.c2 = df, c1, c2
        self.delta = stats.norm.ppf(quantile) * math.sqrt(n)
        self.k = math.sqrt(1 + self.delta**2 * xi)
        self.shift = self.delta / theta
        self.ends = np.clip(np.array(domain, float) * math.sqrt(n), -1e13, 1e13)

    def room(self, c, slope):
        """The least over the domain of c sqrt(k² + w²) - slope w."""
        if c == math.inf:
            return np.full(np.shape(slope), np.inf)
        turn = slope * self.k / np.sqrt(np.maximum(c * c - slope * slope, 1e-300))
        places = [*self.ends, np.clip(turn, *self.ends)]
        return np.min([c * np.hypot(self.k, w) - slope * w for w in places], axis=0)

    def limits(self, slope):
        return -self.room(self.c2, -slope), self.room(self.c1, slope)

    def width(self, slope):
        left, right = self.limits(slope)
        return right - left

    def corners(self):
        if math.inf in (self.c1, self.c2) or self.ends[0] == self.ends[1]:
            return -math.inf, math.inf
        middle = np.arctan(self.ends / self.k).mean()
        depth = min(self.c1, self.c2, 0) / math.cos(np.ptp(np.arctan(self.ends / self.k)) / 2)
        wedge_middle = np.sign(self.c1) * (max(self.c1, self.c2) - depth) / 2
        inside = math.sin(middle) * (wedge_middle if depth else (self.c1 - self.c2) / 2)

        def width(y):
            return self.width(math.sinh(y))

        roots = [optimize.brentq(width, math.asinh(inside), far, xtol=1e-15) for far in (-60, 60)]
        return math.sinh(roots[0]), math.sinh(roots[1])

    def kinks(self):
        """The slopes at which a limit changes its formula, or sweeps past the pivot's centre."""
        for c in (self.c1, -self.c2):
            if math.isfinite(c):
                angles = np.arctan(self.ends / self.k)
                yield c * math.sin(angles.mean()) / math.cos(np.ptp(angles) / 2)
                on_arc = math.sqrt(max(c * c - ((self.shift - self.delta) / self.k) ** 2, 0))
                yield from (on_arc, -on_arc)
            for w in self.ends if math.isfinite(c) else ():
                yield c * w / math.hypot(self.k, w)
                if w:
                    yield (c * math.hypot(self.k, w) - self.shift + self.delta) / w
                    yield (c * math.hypot(self.k, w) - self.shift) / w

    def nodes(self, low, high, extra=()):
        cuts = np.arcsinh(
            sorted({low, high, *(v for v in (*self.kinks(), *extra) if low < v < high)})
        )
        for a, b in pairwise(cuts):
            y = a + (b - a) * _TANH_SINH[0]
            yield np.sinh(y), (b - a) * _TANH_SINH[1] * np.cosh(y)

    def area(self):
        return sum(weight @ self.width(slope) for slope, weight in self.nodes(*self.corners()))

    def miss(self):
        df = self.df
        spread = 1 / math.sqrt(2 * df)
        step = spread / (2 + 2 * abs(self.delta) * spread + 6 * spread)
        log_u = np.arange(-9 * spread - 35 / (df + 1) * (df < 200), 9 * spread, step)
        u = np.exp(log_u)
        chance = np.exp(df * (log_u - np.expm1(2 * log_u) / 2))
        # Given the slope, (df + slope²) U² is chi-square on df + 1 degrees of freedom.
        chance *= u / (chance @ u)
        bottom, top = self.corners()
        far = stats.t.isf(1e-15, df)
        total = stats.t.cdf(bottom, df) + stats.t.sf(top, df)
        for slope, weight in self.nodes(max(bottom, -far), min(top, far), _DECADES):
            left, right = self.limits(slope)
            given = np.sqrt(df / (df + slope**2))[:, None] * u
            outside = special.ndtr((left - self.shift)[:, None] * given + self.delta)
            outside += special.ndtr((self.shift - right)[:, None] * given - self.delta)
            total += (weight * stats.t.pdf(slope, df)) @ (outside @ chance)
        return total


def random_setting(rng):
    """A setting from anywhere in the supported range, with extra weight on its edges."""
    n = int(
        rng.choice(
            [3, 4, 5, rng.integers(6, 40), rng.integers(6, 40), 10 ** rng.uniform(1, 5), 1e5]
        )
    )
    df = n - 2 + rng.choice([0, 0, 0, 0, 0.5, rng.integers(1, 50), round(10 ** rng.uniform(1, 7))])
    tail = rng.choice(
        [0.001, 0.05, 10 ** rng.uniform(-3, math.log10(0.5)), rng.uniform(0.001, 0.5)]
    )
    quantile = rng.choice([tail, 1 - tail, 0.5], p=[0.47, 0.47, 0.06])
    a, b = 10 ** rng.uniform(-2, 2, 2) / math.sqrt(n)
    tiny, huge = 10 ** rng.uniform(-6, -2), 10 ** rng.uniform(2, 7)
    domains = [
        (-a, b), (-a, b), (-a, a), (a, a + b), (a, a + tiny * a), (-tiny * a, tiny * b),
        (-huge * a, huge * b), (a, huge * a), (-a, math.inf), (a, math.inf), (-math.inf, math.inf),
    ]  # fmt: skip
    low, high = domains[rng.integers(len(domains))]
    domain = (low, high) if rng.random() < 0.5 else (-high, -low)
    return n, float(df), float(quantile), domain


def random_level(rng, least):
    return float(rng.choice([least, 0.9999, 0.95, 1 - (1 - least) * 10 ** rng.uniform(-3.3, 0)]))

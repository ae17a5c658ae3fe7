"""Times in words."""

from ..options import Options


def figure(time: float) -> str:
    """Four digits, or more where those would round 23.998 months up to a proposal of 24."""
    for count in range(len(f"{abs(time):.0f}") if 1e3 <= abs(time) < 1e15 else 4, 17):
        digits = f"{time:.{count}g}"
        if not (float(digits).is_integer() and float(digits) > time + 1e-9 * abs(time)):
            break
    return digits


def duration(options: Options, time: float) -> str:
    return f"{figure(time)} {options.time_unit or ''}".strip()


def moment(options: Options, time: float) -> str:
    """Such as "12 months", or "time 12" if the unit is not known."""
    return duration(options, time) if options.time_unit else f"time {time:.12g}"


def months(count: float) -> str:
    return "1 month" if count == 1 else f"{figure(count)} months"

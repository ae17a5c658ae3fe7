"""The `percband` command: `arguments`, then an `outcome`, then text, JSON, a plot or a `report`.

`band` and `stability` each add options and do an analysis. `run` joins them.
"""

from collections.abc import Sequence

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the `percband` command and return its exit code: 0, 2 after an error, 130 on Ctrl-C."""
    try:
        from .run import run  # Importing SciPy takes long enough for Ctrl-C to fall in it.

        return run(argv)
    except KeyboardInterrupt:
        return 130

import argparse
import os
import platform

# One thread, so that every method has the same single core. It must be set before numpy loads.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"


def main() -> None:
    import numpy
    import scipy

    from . import (
        beyond_normal,
        censored_levels,
        curves,
        future_batches,
        lines,
        studies,
        tolerance,
        whole_range,
    )

    parts = {
        "methods": lines.compare_methods,
        "range": whole_range.sweep,
        "optimal": whole_range.optimal_form,
        "memory": lines.memory,
        "curves": curves.compare_with_simulation,
        "tolerance": tolerance.compare_with_simulation,
        "tolerance-range": tolerance.sweep,
        "reading": studies.reading,
        "study": studies.whole_study,
        "random-speed": future_batches.time_ten_batches,
        "random-levels": future_batches.simulate_levels,
        "beyond-speed": beyond_normal.speed,
        "likelihood-levels": censored_levels.levels,
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Time the engine.")
    parser.add_argument("--only", choices=parts, help="run one part")
    only = parser.parse_args().only
    print(
        f"{platform.system()} {platform.machine()}, Python {platform.python_version()}, "
        f"numpy {numpy.__version__}, scipy {scipy.__version__}, one thread"
    )
    for name, part in parts.items():
        if only in (None, name):
            print(f"\n== {name}")
            part()


main()

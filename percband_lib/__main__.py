"""`python -m percband_lib` is the `percband` command."""

from ._app.cli import main

if __name__ == "__main__":
    raise SystemExit(main())

"""What makes the search quick and safe. None of it changes the equations that `search` solves."""

from .newton import Newton
from .zeros import rising_zeros

"""Small files of invented numbers, each with one trouble that real data have."""

from pathlib import Path

AWKWARD = Path(__file__).parents[1] / "reference" / "awkward"

"""What the simulation studies share: their options, and cells printed beside published ones."""

import argparse
import math
import warnings
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import ccgarch_py as cc

_parser = argparse.ArgumentParser()
_parser.add_argument("parts", nargs="*", help="the parts to run; by default all")
_parser.add_argument("--share", type=float, default=1, help="run this share of the replications")
_parser.add_argument("--jobs", type=int, default=-1, help="worker processes")
_parser.add_argument("--data", type=Path, help="a folder of the real data that some parts need")


def data_folder() -> Path | None:
    """Give the folder of the data that the project may not redistribute."""
    folder = _parser.parse_args().data
    if folder is None:
        print("  skipped: pass --data FOLDER")
    return folder


def replicate(
    name: str, experiment: Callable[[np.random.Generator], object], replications: int
) -> pd.DataFrame:
    """Run one design, seeded by its name. Failed replications are reported and left out."""
    options = _parser.parse_args()
    count = max(2, round(replications * options.share))
    table = cc.monte_carlo(experiment, count, zlib.crc32(name.encode()), options.jobs)
    if failed := table["error"].notna().sum():
        print(f"  ({name}: {failed} failed; {table['error'].dropna().iloc[0]})")
    return table[table["error"].isna()].drop(columns=["warnings", "error"]).astype(float)


def gap(ours: float, count: int, theirs: float, their_count: int) -> float:
    """Give the difference of two rejection rates, in its standard errors."""
    pooled = (ours * count + theirs * their_count) / (count + their_count)
    error = math.sqrt(pooled * (1 - pooled) * (1 / count + 1 / their_count))
    return (ours - theirs) / error if error else 0.0


def beside(rejected: "pd.Series[bool]", percent: float, their_count: int) -> str:
    """Show a rate, the rate that it is compared with, and their gap. A star marks one above 3."""
    z = gap(rejected.mean(), len(rejected), percent / 100, their_count)
    return f"{100 * rejected.mean():5.1f} /{percent:5.1f} ({z:+5.1f}){'*' if abs(z) > 3 else ' '}"


def run(parts: Sequence[Callable[[], None]]) -> None:
    """Run the parts named on the command line."""
    warnings.simplefilter("ignore", cc.CcgarchWarning)
    chosen = _parser.parse_args().parts
    names = [part.__name__ for part in parts]
    if set(chosen) - set(names):
        _parser.error(f"the parts are {', '.join(names)}")
    for part in parts:
        if part.__name__ in chosen or not chosen:
            print(f"\n{part.__doc__}")
            part()

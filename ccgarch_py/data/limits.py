"""The sizes beyond which a call is refused at once rather than left to exhaust the machine."""

from __future__ import annotations

MOST_BYTES = 8 * 2**30


def check_memory(floats: float, what: str, instead: str) -> None:
    """Refuse work that would hold more than the limit's worth of 8-byte numbers."""
    if 8 * floats > MOST_BYTES:
        raise ValueError(
            f"{what} would need about {8 * floats / 2**30:,.1f} GiB of memory, above the limit of "
            f"{MOST_BYTES // 2**30} GiB: {instead}"
        )

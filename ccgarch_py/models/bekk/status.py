"""What a reader of a BEKK must be told of its starts."""

from __future__ import annotations

from dataclasses import dataclass

from ccgarch_py.data.saving.stored import stored
from ccgarch_py.exceptions import CcgarchWarning, ConvergenceWarning
from ccgarch_py.inference.status import Status


@stored("bekk status")
@dataclass(frozen=True)
class BekkStatus(Status):
    """How a search from several starts ended."""

    maxima: tuple[float, ...] = ()  # the log-likelihood that each start led to

    @property
    def agreeing(self) -> int:
        """The number of starts that reached the highest maximum."""
        return self.maxima.count(max(self.maxima, default=0))

    @property
    def without_errors(self) -> tuple[str, ...]:
        return self.on_bound

    def concerns(self) -> list[CcgarchWarning]:
        found = super().concerns()
        if self.agreeing == 1 < len(self.maxima):
            found.append(
                ConvergenceWarning(
                    f"The starts disagree: only one of {len(self.maxima)} reached this maximum, so "
                    "there may well be a higher one. Raise starts, or fit a smaller model."
                )
            )
        return found

    def in_words(self) -> str:
        """Say how well the starts agree."""
        maxima, agreeing = sorted(self.maxima, reverse=True), self.agreeing
        if not maxima:
            return "No search was made."
        if len(maxima) == 1:
            return "One start was tried."
        if agreeing == len(maxima):
            return f"All {agreeing} starts reached this maximum."
        return (
            f"The starts found several maxima: {agreeing} of {len(maxima)} reached this one, and "
            f"the next is {maxima[0] - maxima[agreeing]:.2f} lower."
        )

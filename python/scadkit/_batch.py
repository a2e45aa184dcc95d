"""Collecting the results of a model's variants."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ._diagnostics import Error

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Which variant of a batch has just ended. They may end in any order."""

    label: str
    """Such as `large-width=20`."""
    done: int
    total: int
    error: Error | None


class BatchError(Error):
    """Some variants failed. The others were finished all the same."""

    def __init__(self, failures: Iterable[tuple[str, Error]] = (), results: Iterable[Any] = ()) -> None:
        self.failures = list(failures)
        """The label and the error of each variant that failed."""
        self.results = list(results)
        """What the call would have returned for the others."""
        super().__init__(diagnostic for _, error in self.failures for diagnostic in error.diagnostics)
        self.args = ("\n".join(f"{label}: {error}" if label else str(error) for label, error in self.failures),)


class Batch(Generic[T]):
    """Receives the jobs as they end."""

    def __init__(self, progress: Callable[[Progress], object] | None) -> None:
        self._progress = progress
        self._jobs: dict[int, tuple[str, T | Error]] = {}

    def finished(self, index: int, label: str, total: int, result: T | Error) -> None:
        self._jobs[index] = label, result
        if self._progress:
            error = result if isinstance(result, Error) else None
            self._progress(Progress(label=label, done=len(self._jobs), total=total, error=error))

    def results(self, convert: Callable[[str, T], Iterable[U]]) -> list[U]:
        """What `convert` makes of each label and result, in the order of the variants."""
        jobs = [self._jobs[index] for index in sorted(self._jobs)]
        results = [item for label, it in jobs if not isinstance(it, Error) for item in convert(label, it)]
        if failures := [(label, it) for label, it in jobs if isinstance(it, Error)]:
            raise BatchError(failures, results)
        return results

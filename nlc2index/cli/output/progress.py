"""A progress bar, for a person at a terminal and a job long enough to need one."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, ClassVar, NoReturn, Self

if TYPE_CHECKING:
    from tqdm import tqdm

_DELAY_SECONDS = 0.5  # before the bar shows, so that a short job does not import tqdm


class Progress:
    """Counts finished items. The bar is cleared at the end, so that a summary can take its place."""

    _open: ClassVar[set[Progress]] = set()

    def __init__(self, unit: str = "graphs", total: int | None = None, *, hidden: bool = False) -> None:
        self.count = 0
        self._unit = unit
        self._total = total
        self._wanted = not hidden and bool(sys.stderr) and sys.stderr.isatty()
        self._started = time.monotonic()
        self._bar: tqdm[NoReturn] | None = None

    def __enter__(self) -> Self:
        self._open.add(self)
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def advance(self, count: int = 1) -> None:
        """Count more items as done."""
        self.count += count
        if self._bar is not None:
            self._bar.update(count)
        elif self._wanted and time.monotonic() - self._started > _DELAY_SECONDS:
            from tqdm import tqdm

            unit = f" {self._unit}"
            self._bar = tqdm(initial=self.count, total=self._total, unit=unit, unit_scale=True, leave=False)

    def close(self) -> None:
        """Clear the bar for good."""
        self._wanted = False
        self._open.discard(self)
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    @classmethod
    def close_all(cls) -> None:
        """Clear every bar for good, since results are about to be printed where they stand."""
        for progress in list(cls._open):
            progress.close()

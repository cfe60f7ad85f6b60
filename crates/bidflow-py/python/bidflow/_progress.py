"""The progress bar."""

import sys
from time import monotonic

# Seconds before the bar shows, so that a quick solve prints nothing.
_DELAY = 0.5
_WIDTH = 30


class Bar:
    """One line on standard error, which is wiped at the end."""

    def __init__(self) -> None:
        self._started, self._shown = monotonic(), 0

    def __call__(self, phases: int) -> None:
        """A solve cannot tell how much is left, so its bar only moves."""
        place = int(10 * (monotonic() - self._started)) % _WIDTH
        self._draw(" " * place + "#", f"phase {phases + 1}")

    def count(self, done: int, total: int, where: str = "") -> None:
        self._draw("#" * (_WIDTH * done // max(total, 1)), f"{done} of {total}{where}")

    def _draw(self, bar: str, text: str) -> None:
        elapsed = monotonic() - self._started
        if elapsed >= _DELAY:
            line = f"[{bar:{_WIDTH}}] {text}, {elapsed:.1f} s".ljust(self._shown)
            self._shown = len(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._shown:
            print(f"\r{' ' * self._shown}\r", end="", file=sys.stderr, flush=True)

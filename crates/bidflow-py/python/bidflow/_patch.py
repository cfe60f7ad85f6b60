"""This package's solver under all of POT."""

import sys
from collections.abc import Mapping
from importlib import import_module

from ._compatible import emd, emd2
from ._samples import emd2_lazy

_OURS: dict[str, object] = {"emd": emd, "emd2": emd2, "emd2_lazy": emd2_lazy}


def _rebind(old: Mapping[str, object], new: Mapping[str, object]) -> None:
    """POT's modules each import these functions by name, so each has its own binding."""
    for module_name, module in list(sys.modules.items()):
        if module_name.partition(".")[0] == "ot":
            for name, function in old.items():
                if getattr(module, "__dict__", {}).get(name) is function:
                    setattr(module, name, new[name])


class PotPatch:
    """What `patch_pot` has changed. As a context manager, it undoes that at the end."""

    def __init__(self) -> None:
        solvers = vars(import_module("ot.lp"))
        self._before = {name: solvers[name] for name in _OURS if name in solvers}
        _rebind(self._before, _OURS)

    def undo(self) -> None:
        """Put back what was there before, also in the modules of POT that were imported since."""
        _rebind({name: _OURS[name] for name in self._before}, self._before)
        self._before = {}

    def __enter__(self) -> "PotPatch":
        return self

    def __exit__(self, *_: object) -> None:
        self.undo()


def patch_pot() -> PotPatch:
    """Put `emd`, `emd2` and `emd2_lazy` in the place of POT's own, in all of its modules and for all threads.

    Gromov-Wasserstein, partial transport, barycentres and the rest then run on this solver. A name that your own code
    has imported from POT before keeps POT's function.

    >>> import ot
    >>> with patch_pot():
    ...     ot.emd is emd
    True
    """
    return PotPatch()

"""POT's exact transport, and `patch_pot`, which puts it under the rest of POT."""

from ._compatible import emd, emd2
from ._patch import patch_pot
from ._samples import emd2_1d, emd2_lazy, emd_1d

__all__ = [
    "emd",
    "emd2",
    "emd2_1d",
    "emd2_lazy",
    "emd_1d",
    "patch_pot",
]

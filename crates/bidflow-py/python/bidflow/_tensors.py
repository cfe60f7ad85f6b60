"""Arrays of PyTorch, JAX and other libraries. None is imported: a caller who has its arrays has done that."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._types import Array


def _is_instance(values: object, library: str, name: str) -> bool:
    return isinstance(values, getattr(sys.modules.get(library), name, ()))


def _from_torch(tensor: Any) -> Any:
    torch, tensor = sys.modules["torch"], tensor.detach().cpu()
    if tensor.is_floating_point() and tensor.dtype not in (torch.float16, torch.float32, torch.float64):
        tensor = tensor.float()
    if tensor.layout == torch.strided:
        return tensor.numpy(force=True)
    from scipy.sparse import coo_array

    stored = tensor.to_sparse_coo().coalesce()
    return coo_array((stored.values().numpy(), tuple(stored.indices().numpy())), shape=tuple(stored.shape))


def _widened(array: Array) -> Array:
    """NumPy holds bfloat16 and the 8-bit floats as types that it does not know. Each of their values is a float32."""
    return array.astype(np.float32) if array.dtype.kind == "V" and "float" in array.dtype.name else array


def untensored(values: Any) -> Any:
    """A tensor as an array of NumPy, or of SciPy if it is sparse, without its gradient. All else stays as it is."""
    if isinstance(values, np.ndarray):
        return _widened(values)
    if not hasattr(values, "__dlpack__") and not _is_instance(values, "jax", "Array"):
        return values
    if _is_instance(values, "torch", "Tensor"):
        return _from_torch(values)
    if _is_instance(values, "jax", "Array"):
        return _widened(np.asarray(sys.modules["jax"].lax.stop_gradient(values)))
    return values if hasattr(values, "__array__") else np.from_dlpack(values)


def has_tensors(values: object) -> bool:
    return isinstance(values, list | tuple) and len(values) > 0 and hasattr(values[0], "__dlpack__")


def as_array(values: Any) -> Array:
    """As ``numpy.asarray``, also for tensors and for lists of them."""
    if has_tensors(values):
        values = [untensored(item) for item in values]
    return np.asarray(untensored(values))


def rounding_of(values: object) -> float:
    """The relative rounding of 16-bit floats, and zero for all wider numbers."""
    name = str(getattr(values, "dtype", "")) if getattr(getattr(values, "dtype", None), "itemsize", 0) == 2 else ""
    return 2.0**-7 if name.endswith("bfloat16") else 2.0**-10 if name.endswith("float16") else 0.0


@dataclass(frozen=True)
class Torch:
    """Makes tensors of one type, on one device."""

    dtype: Any
    device: Any

    def array(self, values: Array | float) -> Any:
        return sys.modules["torch"].as_tensor(values, dtype=self.dtype, device=self.device)

    def sparse(self, shape: tuple[int, int], rows: Array, cols: Array, values: Array) -> Any:
        make, places = sys.modules["torch"].sparse_coo_tensor, np.stack([rows, cols])
        return make(places, self.array(values), shape, device=self.device, check_invariants=False).coalesce()

    def has_gradient(self, values: Any) -> bool:
        return _is_instance(values, "torch", "Tensor") and bool(values.requires_grad)

    def entries(self, matrix: Any, rows: Array, cols: Array) -> Any:
        if matrix.layout == sys.modules["torch"].strided:
            return matrix[rows, cols]
        stored, width = matrix.to_sparse_coo().coalesce(), matrix.shape[1]
        own_rows, own_cols = stored.indices().cpu().numpy()
        return stored.values()[np.searchsorted(own_rows * width + own_cols, rows * width + cols)]

    def linear(self, variable: Any, slopes: Array) -> Any:
        """Zero, with these derivatives for the variable."""
        slopes = Torch(variable.dtype, variable.device).array(slopes)
        return ((variable - variable.detach()) * slopes).sum().to(self.device, self.dtype)


@dataclass(frozen=True)
class Jax:
    """The same for JAX."""

    dtype: Any

    def array(self, values: Array | float) -> Any:
        return sys.modules["jax"].numpy.asarray(values, self.dtype)

    def sparse(self, shape: tuple[int, int], rows: Array, cols: Array, values: Array) -> Any:
        """JAX has no stable sparse arrays."""
        dense = np.zeros(shape)
        dense[rows, cols] = values
        return self.array(dense)

    def has_gradient(self, values: Any) -> bool:
        return isinstance(values, sys.modules["jax"].core.Tracer)

    def entries(self, matrix: Any, rows: Array, cols: Array) -> Any:
        return matrix[rows, cols]

    def linear(self, variable: Any, slopes: Array) -> Any:
        change = variable - sys.modules["jax"].lax.stop_gradient(variable)
        return (change * Jax(variable.dtype).array(slopes)).sum().astype(self.dtype)


def library_of(*inputs: Any) -> Torch | Jax | None:
    """That of the first tensor of floats, with its type, or else that of any tensor."""
    found: Torch | Jax | None = None
    for given in inputs:
        if _is_instance(given, "torch", "Tensor"):
            if given.is_floating_point() and given.numel():
                return Torch(given.dtype, given.device)
            found = Torch(sys.modules["torch"].get_default_dtype(), given.device)
        elif _is_instance(given, "jax", "Array"):
            if "float" in given.dtype.name and given.size:
                return Jax(given.dtype)
            found = Jax(sys.modules["jax"].numpy.result_type(float))
    return found

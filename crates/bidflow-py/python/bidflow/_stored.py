"""Pickles that later releases can read."""

from typing import Any

import numpy as np

PICKLE_VERSION = 1

_OWN_CLASSES: dict[str, type["Stored"]] = {}
# Users' subclasses, for the pickles that name one. They never take the place of the package's own.
_SUBCLASSES: dict[str, type["Stored"]] = {}


def _full_name(cls: type) -> str:
    return f"{cls.__module__}.{cls.__qualname__}"


class Stored:
    """Pickles with a format version. The package's own classes go by their public names, so they can move."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls.__module__.partition(".")[0] == __package__:
            _OWN_CLASSES[cls.__name__] = cls
        else:
            _SUBCLASSES[cls.__name__] = _SUBCLASSES[_full_name(cls)] = cls

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (PICKLE_VERSION, _reference(type(self)), vars(self))


def _reference(cls: type[Stored]) -> str | type[Stored]:
    """A user's subclass goes as any class does, so that it is imported. One inside a function cannot be."""
    if _OWN_CLASSES.get(cls.__name__) is cls:
        return cls.__name__
    return _full_name(cls) if "<locals>" in cls.__qualname__ else cls


def _resolve(reference: str | type[Stored]) -> type[Stored]:
    if not isinstance(reference, str):
        return reference
    found = _OWN_CLASSES.get(reference) or _SUBCLASSES.get(reference)
    if found is None:
        raise ValueError(f"this pickle holds a {reference}, which must be defined before it is read")
    return found


def _aligned(value: Any) -> Any:
    """An array that was sent outside its pickle, as Dask sends them, may start at any address."""
    return value.copy("K") if isinstance(value, np.ndarray) and not value.flags.aligned else value


def restore(version: int, reference: str | type[Stored], state: dict[str, Any]) -> Stored:
    if version != PICKLE_VERSION:
        raise ValueError(f"this pickle has format version {version}, and this bidflow reads version {PICKLE_VERSION}")
    restored = object.__new__(_resolve(reference))
    vars(restored).update((name, _aligned(value)) for name, value in state.items())
    if isinstance(state.get("stats"), dict):
        # Earlier releases did not count these.
        vars(restored)["stats"] = {"work": 0, "route": [], **state["stats"]}
    return restored


def snapshot(value: Any) -> Any:
    """A copy that shares no array or list with ``value``."""
    if isinstance(value, list):
        return list(value)
    if isinstance(value, np.ndarray):
        return value.copy("K")
    if not isinstance(value, Stored):
        return value
    clone = object.__new__(type(value))
    vars(clone).update((name, snapshot(part)) for name, part in vars(value).items())
    return clone

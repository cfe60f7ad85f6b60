"""What all problems share: options, exceptions, pickling, and the way to the compiled solvers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypedDict, TypeVar

if TYPE_CHECKING:
    from typing_extensions import Unpack

PICKLE_VERSION = 1

Result = TypeVar("Result")


class Stored:
    """Pickles under its public name and with a format version, so that later releases can read it."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        _CLASSES[cls.__name__] = cls

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (PICKLE_VERSION, type(self).__name__, vars(self))


_CLASSES: dict[str, type[Stored]] = {}


def _restore(version: int, name: str, state: dict[str, Any]) -> Stored:
    if version != PICKLE_VERSION:
        raise ValueError(f"this pickle has format version {version}, and this bidflow reads version {PICKLE_VERSION}")
    restored = object.__new__(_CLASSES[name])
    vars(restored).update(state)
    return restored


class _ProvedError(ValueError):
    tag: ClassVar[str]

    def __init__(self, message: str, proof: Any) -> None:
        super().__init__(message, proof)
        self.proof = proof

    def __str__(self) -> str:
        return str(self.args[0])


class InfeasibleError(_ProvedError):
    """The problem has no feasible answer. ``proof`` says why, and the problem's ``verify`` checks the exception."""

    tag = "infeasible"


class UnboundedError(_ProvedError):
    """The objective has no bound. ``proof`` is the cycle or path, and the problem's ``verify`` checks the exception."""

    tag = "unbounded"


class VerificationError(ValueError):
    """An answer does not hold for the problem."""


class Options(TypedDict, total=False):
    """The keyword arguments of ``solve``."""

    algorithm: str
    """A method by name; the default is ``"auto"``."""
    threads: int
    """The most threads to use; 0 for one a core. The default is 1."""
    time_limit: float | None
    """Seconds. The result then has the status ``"stopped"``, or ``TimeoutError`` is raised if there is none yet."""
    gap: float | None
    """Accept an answer proved to be within this fraction of the optimum."""
    memory: int | None
    """The bytes that a dense copy of costs, such as distances between points, may take; 2 GiB by default."""
    warm_start: Any
    """An earlier result to start from. Paths do not use it."""


@dataclass
class Request:
    algorithm: str = "auto"
    threads: int = 1
    time_limit: float | None = None
    gap: float | None = None
    memory: int | None = None
    warm_start: Any = None
    answer: tuple[str, Any] | None = None


class Problem(Stored, Generic[Result]):
    _solver: ClassVar[Callable[[Any, Request], tuple[str, Any, str]]]
    _result: ClassVar[Callable[..., Any]]
    _proofs: ClassVar[dict[str, Callable[..., Any]]]

    def solve(self, **options: "Unpack[Options]") -> Result:
        """Solve the problem, with the GIL released. See `Options`.

        Raises `InfeasibleError` or `UnboundedError` if there is no optimum.
        """
        result: Result = self._unwrap(type(self)._solver(self, Request(**options)), type(self)._result)
        return result

    def verify(self, answer: Result | InfeasibleError | UnboundedError) -> None:
        """Check a result, or the proof in an exception, without solving. Raises `VerificationError` if it is wrong."""
        claim = (answer.tag, answer.proof) if isinstance(answer, _ProvedError) else ("solution", answer)
        tag, _, message = type(self)._solver(self, Request(answer=claim))
        if tag != "verified":
            raise VerificationError(message)

    def _unwrap(self, reply: tuple[str, Any, str], make: Callable[..., Any]) -> Any:
        tag, fields, message = reply
        if tag == "solution":
            return make(fields)
        raise (InfeasibleError if tag == "infeasible" else UnboundedError)(message, self._proofs[tag](**fields))

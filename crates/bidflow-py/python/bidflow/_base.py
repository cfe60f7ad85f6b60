"""What all problems share: options, exceptions, and the way to the compiled solvers."""

import sys
import warnings
from collections.abc import Callable
from itertools import product
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypedDict, TypeVar

from . import _core
from ._progress import Bar
from ._stored import Stored, restore

if TYPE_CHECKING:
    from typing_extensions import Unpack

Result = TypeVar("Result")

# Pickles of version 1 may look for it here.
_restore = restore


def warn(message: str) -> None:
    """A warning that names the line which has called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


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
    """The keyword arguments of ``solve``.

    algorithm
        A method by name; the default is ``"auto"``.
    threads
        The most threads to use; 0 for one a core. The default is 1.
    time_limit
        Seconds. The result then has the status ``"stopped"``, or ``TimeoutError`` is raised if there is none yet.
    gap
        Accept an answer proved to be within this fraction of the optimum.
    memory
        The bytes that a dense copy of costs, such as distances between points, may take; 2 GiB by default.
    warm_start
        An earlier result to start from. Paths do not use it.
    progress
        Show a bar on standard error once the solve has taken half a second.

    The others are for the papers' methods. One that the method does not read gives a ``UserWarning``.

    plain
        Run the named method as its paper prints it. This can be very slow.
    trace
        A list, to which plain mode appends a record of each step; see ``trace`` of a problem.
    start_prices
        One for each node; for a matrix, a pair of the rows' prices and the columns'. Their sign is that of a result's.
    scaling
        ``"adaptive"``, or the number by which epsilon is divided after each phase.
    epsilon
        Keep epsilon at this value; 0 for the one that proves integer data optimal.
    infeasibility
        In plain mode: ``"search"``, ``"price-bound"`` or ``"artificial"``.
    third_best
        Plain assignment: remember each line's third best value.
    ceiling
        Plain assignment: raise epsilon within a phase only while no pair is added.
    modified_reverse
        Plain assignment on a rectangle: ``"each-phase"`` or ``"last-phase"``.
    order
        Epsilon-relaxation and the network auction: ``"queue"`` or ``"sweep"``.
    surplus_scaling
        The same methods: end each phase once all surpluses are small.
    neighbour_rise
        The network auction: ``"one-by-one"`` or ``"together"``.
    accelerations
        Whether ``assp`` uses its accelerations.
    candidates
        The max-flow auction: ``"strict"``, ``"set"``, ``"single"`` or ``"second-best"``.
    selection
        Maximum flow: ``"highest-price"``, ``"queue"`` or ``"wave"``.
    greedy, gap_rule
        Plain maximum flow: add greedy augmentation, or the gap rule.
    code
        Paths with graph reduction: ``"asp-r"``, ``"asp-r2"`` or ``"asp-r2-last"``.
    beta
        Convex flow: the least price rise, as a share of epsilon.
    """

    algorithm: str
    threads: int
    time_limit: float | None
    gap: float | None
    memory: int | None
    warm_start: Any
    progress: bool
    plain: bool
    trace: list[dict[str, Any]]
    start_prices: Any
    scaling: str | float
    epsilon: float
    infeasibility: str
    third_best: bool
    ceiling: bool
    modified_reverse: str
    order: str
    surplus_scaling: bool
    neighbour_rise: str
    accelerations: bool
    candidates: str
    selection: str
    greedy: bool
    gap_rule: bool
    code: str
    beta: float


def check_count(count: int | None, name: str) -> None:
    if count is not None and count < 0:
        raise ValueError(f"{name} is {count}, but must be zero or more")


class Request:
    """What the compiled solvers read. ``answer`` is one to verify, in place of solving."""

    def __init__(
        self,
        *,
        algorithm: str = "auto",
        threads: int = 1,
        time_limit: float | None = None,
        gap: float | None = None,
        memory: int | None = None,
        warm_start: Any = None,
        plain: bool = False,
        trace: list[dict[str, Any]] | None = None,
        start_prices: Any = None,
        progress: bool = False,
        answer: tuple[str, Any] | None = None,
        **by_name: object,
    ) -> None:
        for name in by_name:
            if name not in Options.__annotations__:
                raise TypeError(f"unexpected keyword argument {name!r}")
        check_count(threads, "threads")
        check_count(memory, "memory")
        self.algorithm, self.threads, self.time_limit, self.gap = algorithm, threads, time_limit, gap
        self.memory, self.warm_start, self.plain, self.answer = memory, warm_start, bool(plain), answer
        if trace is not None and not isinstance(trace, list):
            raise TypeError("trace must be a list, to which the steps are appended")
        if start_prices is not None and warm_start is not None:
            raise ValueError("give start_prices or warm_start, and not both")
        self.start_prices, self._trace = start_prices, trace
        self.recorder = None if trace is None else _core.Recorder()
        self.watcher = Bar() if progress else None
        self.switch: _core.Switch | None = None
        self.question: object = None
        self.options = [(name, str(value)) for name, value in by_name.items() if value is not None]

    def __enter__(self) -> "Request":
        return self

    def __exit__(self, *_: object) -> None:
        if self.watcher:
            self.watcher.close()
        if self.recorder and self._trace is not None:
            self._trace += self.recorder.take()


class Problem(Stored, Generic[Result]):
    _solver: ClassVar[Callable[[Any, Request], tuple[str, Any, str]]]
    _result: ClassVar[Callable[..., Any]]
    _proofs: ClassVar[dict[str, Callable[..., Any]]]

    def solve(self, **options: "Unpack[Options]") -> Result:
        """Solve the problem, with the GIL released. ``help(bidflow.Options)`` explains the options.

        Raises `InfeasibleError` or `UnboundedError` if there is no optimum.
        """
        with Request(**options) as request:
            return self._solve(request)

    def trace(self, **options: "Unpack[Options]") -> list[dict[str, Any]]:
        """Solve in plain mode by the named ``algorithm``, and return a record of each step.

        A record has the ``action``, the places ``at`` and ``to`` with their ``at_kind`` and ``to_kind``, and the
        numbers ``price``, ``change``, ``amount`` and ``epsilon``. What does not apply is ``None``. Rows and columns go
        by their indices, and nodes by their labels.

        >>> from bidflow import Assignment
        >>> steps = Assignment([[1, 3], [2, 7]]).trace(algorithm="forward", epsilon=0.25)
        >>> [(step["at"], step["to"], step["price"]) for step in steps if step["action"] == "bid"]
        [(0, 0, 2.25), (1, 0, 5.25), (0, 1, 3.5)]
        """
        steps: list[dict[str, Any]] = []
        options["plain"], options["trace"] = True, steps
        self.solve(**options)
        nodes = getattr(self, "nodes", ())
        for step, end in product(steps, ("at", "to")):
            if step[f"{end}_kind"] in ("node", "exit") and step[end] < len(nodes):
                step[end] = nodes[step[end]]
        return steps

    def _solve(self, request: Request) -> Result:
        result: Result = self._unwrap(type(self)._solver(self, request), type(self)._result)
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

"""The options of a solve, and the requests that carry them to the compiled solvers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypedDict, TypeVar

from numpy.typing import ArrayLike

from . import _core
from ._algorithms import Algorithm
from ._errors import check_count
from ._progress import Bar
from ._results import AssignmentResult, ConvexResult, FlowResult, MaxFlowResult, TransportResult
from ._tensors import untensored
from ._types import Step

WarmStart = AssignmentResult | TransportResult | FlowResult | ConvexResult | MaxFlowResult
Self = TypeVar("Self", bound="Request")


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

    algorithm: Algorithm
    threads: int
    time_limit: float | None
    gap: float | None
    memory: int | None
    warm_start: WarmStart | None
    progress: bool
    plain: bool
    trace: list[Step]
    start_prices: ArrayLike | tuple[ArrayLike, ArrayLike] | None
    scaling: Literal["adaptive"] | float
    epsilon: float
    infeasibility: Literal["search", "price-bound", "artificial"]
    third_best: bool
    ceiling: bool
    modified_reverse: Literal["each-phase", "last-phase"]
    order: Literal["queue", "sweep"]
    surplus_scaling: bool
    neighbour_rise: Literal["one-by-one", "together"]
    accelerations: bool
    candidates: Literal["strict", "set", "single", "second-best"]
    selection: Literal["highest-price", "queue", "wave"]
    greedy: bool
    gap_rule: bool
    code: Literal["asp-r", "asp-r2", "asp-r2-last"]
    beta: float


@dataclass
class Question:
    """An analysis. ``count`` is called with the searches that are done, and all."""

    kind: Literal["sensitivity", "causes", "shortfall", "capacity"]
    result: object = None
    arcs: list[int] | None = None
    pairs: list[tuple[int, int]] | None = None
    count: Callable[[int, int], None] | None = None


class Request:
    """What the compiled solvers read."""

    # Those of `Check` and `Inquiry`.
    answer: object = None
    question: Question | None = None

    def __init__(
        self,
        *,
        algorithm: str = "auto",
        threads: int = 1,
        time_limit: float | None = None,
        gap: float | None = None,
        memory: int | None = None,
        warm_start: object = None,
        plain: bool = False,
        trace: list[Step] | None = None,
        start_prices: object = None,
        progress: bool = False,
        **by_name: object,
    ) -> None:
        for name in by_name:
            if name not in Options.__annotations__:
                raise TypeError(f"unexpected keyword argument {name!r}")
        check_count(threads, "threads")
        check_count(memory, "memory")
        self.algorithm, self.threads, self.time_limit, self.gap = algorithm, threads, time_limit, gap
        self.memory, self.warm_start, self.plain = memory, warm_start, bool(plain)
        if trace is not None and not isinstance(trace, list):
            raise TypeError("trace must be a list, to which the steps are appended")
        if start_prices is not None and warm_start is not None:
            raise ValueError("give start_prices or warm_start, and not both")
        if isinstance(start_prices, tuple | list):
            start_prices = [untensored(side) for side in start_prices]
        self.start_prices, self._trace = None if start_prices is None else untensored(start_prices), trace
        self.recorder = None if trace is None else _core.Recorder()
        self.watcher = Bar() if progress else None
        self.switch: _core.Switch | None = None
        self.options = [(name, str(value)) for name, value in by_name.items() if value is not None]

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.watcher:
            self.watcher.close()
        if self.recorder and self._trace is not None:
            self._trace += self.recorder.take()


class Check(Request):
    """Asks a solver to verify a result or an exception, in place of solving."""

    def __init__(self, answer: object) -> None:
        super().__init__()
        self.answer = answer


class Inquiry(Request):
    """Asks it for an analysis."""

    def __init__(self, question: Question, time_limit: float | None, progress: bool) -> None:
        super().__init__(time_limit=time_limit, progress=progress)
        self.question, question.count = question, self.watcher.count if self.watcher else None

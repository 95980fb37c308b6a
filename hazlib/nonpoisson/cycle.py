"""The phases of a cycle, what is known of the present, and the cycles that follow from it."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from hazlib.core.arrays import Array, Seed, finite, non_negative, one_of
from hazlib.core.errors import InputError
from hazlib.core.occurrence import Recurrence, Renewal, RenewalModel

Phase = Literal["after", "quiet", "occasional", "active"]
PHASES: tuple[Phase, ...] = get_args(Phase)
MOST_CYCLES = 1_000
_QUANTILES = np.linspace(0, 1, 4097)


@dataclass(frozen=True)
class Phases:
    """How a cycle is divided, in order: after-activity, quiet, occasional, active.

    The active phase of a cycle of T years lasts T₃ = active + share·T. The occasional phase
    takes whatever the other three leave. In a short cycle it vanishes first, then the quiet
    phase is cut short, and then the active one.

    Attributes
    ----------
    after
        Years of after-activity that follow a great earthquake (the paper's T₄); may be 0.
    quiet
        Years of quiet after that (T₁), in a cycle that has room for them.
    active
        Years of activity before the next great earthquake (T₃).
    share
        The share of the cycle, from 0 to under 1, that is added to the active phase. At 0, the
        beginning of that phase foretells the date of the next great earthquake exactly.

    Examples
    --------
    >>> Phases(after=10, quiet=40, active=50).lengths([150, 80]).tolist()
    [[10.0, 40.0, 50.0, 50.0], [10.0, 20.0, 0.0, 50.0]]
    >>> Phases(after=10, quiet=40, active=0, share=0.25).lengths(200).tolist()
    [10.0, 40.0, 100.0, 50.0]
    """

    after: float
    quiet: float
    active: float
    share: float = 0.0

    def __post_init__(self) -> None:
        for name in ("after", "quiet", "active"):
            non_negative(f"the length of the {name} phase", getattr(self, name))
        if non_negative("the active share of a cycle", self.share) >= 1:
            raise InputError(f"the active share of a cycle must be under 1, but is {self.share:g}")

    def check_fit(self, shortest: float, which: str = "shortest") -> None:
        """Refuse an after-activity and an active phase that do not fit into `shortest` years."""
        if self.after + (active := self.active + self.share * shortest) > shortest + 1e-9:
            raise InputError(
                f"the phases cannot fit: {self.after:g} years of after-activity and "
                f"{active:.4g} active years are longer than the {which} cycle, "
                f"{shortest:.4g} years"
            )

    def edges(self, interval: ArrayLike) -> Array:
        """Years into a cycle at which each phase begins, then its end: shape (..., 5)."""
        end = np.asarray(interval, dtype=float)
        quiet = np.minimum(self.after, end)
        active = np.maximum((1 - self.share) * end - self.active, quiet)
        occasional = np.minimum(self.after + self.quiet, active)
        return np.stack(np.broadcast_arrays(0.0, quiet, occasional, active, end), axis=-1)

    def lengths(self, interval: ArrayLike) -> Array:
        """Years in each phase of a cycle that is `interval` years long: shape (..., 4)."""
        return np.diff(self.edges(interval))

    def shares(self, recurrence: RenewalModel) -> Array:
        """The share of all time that each phase takes in the long run."""
        if isinstance(recurrence, Recurrence):
            self.check_fit(recurrence.dead_time)
        else:  # it has no shortest cycle
            self.check_fit(float(recurrence.interval_at(0.5)), "median")
        years = self.lengths(typical_cycles(recurrence)).sum(axis=0)
        return years / years.sum()


def typical_cycles(recurrence: RenewalModel) -> Array:
    """Equally likely lengths of a cycle, in years, from the shortest to the longest."""
    return recurrence.interval_at(1 - (_QUANTILES[1:] + _QUANTILES[:-1]) / 2)


@dataclass(frozen=True)
class Start:
    """What is known about where "now" lies in the cycle. Make one with a class method.

    The active phase is counted back from the *next* great earthquake, so to know the phase is
    to know something of when that will come. Each kind of start is conditioned accordingly.

    Attributes
    ----------
    elapsed
        Years since the last great earthquake, if they are known.
    phase
        The present phase, if it is known.
    just_begun
        Whether that phase has begun this moment.
    last_zone
        The name of the great zone that ruptured last; without one, its long-run chances.

    Examples
    --------
    >>> Start.on(2030, last=1947, phase="active").elapsed
    83.0
    """

    elapsed: float | None = None
    phase: Phase | None = None
    just_begun: bool = False
    last_zone: str | None = None

    def __post_init__(self) -> None:
        one_of("the phase", self.phase, (*PHASES, None))
        if self.just_begun and (self.phase is None or self.elapsed is not None):
            raise InputError("a start at the beginning of a phase takes a phase and no date")
        if self.elapsed is not None:
            non_negative("the time since the last great earthquake", self.elapsed)

    @classmethod
    def on(
        cls, year: float, last: float, phase: Phase | None = None, last_zone: str | None = None
    ) -> "Start":
        """A date, with no great earthquake since `last`; both are decimal years."""
        elapsed = float(finite("the start", year) - finite("the last great earthquake", last))
        if elapsed < 0:
            raise InputError(f"the start, {year:g}, is before the last great earthquake, {last:g}")
        return cls(elapsed, phase, last_zone=last_zone)

    @classmethod
    def entering(cls, phase: Phase, last_zone: str | None = None) -> "Start":
        """The moment when the phase before `phase` ends, even if `phase` then has no length.

        Every cycle has exactly one such moment, so long cycles are no likelier than usual.
        """
        return cls(None, phase, True, last_zone)

    @classmethod
    def anytime(cls, phase: Phase | None = None, last_zone: str | None = None) -> "Start":
        """A moment picked at random from all time, or from all the time spent in `phase`.

        Such a moment falls in a cycle in proportion to its length, or to that of its `phase`.
        """
        return cls(None, phase, False, last_zone)

    def draw(
        self, recurrence: RenewalModel, phases: Phases, first: Array, second: Array
    ) -> tuple[Array, Array]:
        """The present cycle's length and the years of it gone, from a uniform in [0, 1) each."""
        if self.elapsed is not None:  # a date: only some lengths agree with it and with the phase
            least, most = self._survival_range(self.elapsed, recurrence, phases)
            interval = recurrence.interval_at(most - first * (most - least))
            return interval, np.full_like(interval, self.elapsed)
        begin, end = (0, 4) if self.phase is None else PHASES.index(self.phase) + np.arange(2)
        if self.just_begun:  # every cycle has one such moment
            interval = recurrence.interval_at(1 - first)
            return interval, phases.edges(interval)[:, begin]
        # Any moment: the longer a cycle spends in the phase, the likelier it is.
        edges = phases.edges(typical_cycles(recurrence))
        weight = np.append(0, np.cumsum(edges[:, end] - edges[:, begin]))
        if weight[-1] <= 0:
            raise InputError(f"no cycle of this model has a phase called {self.phase!r}")
        quantile = np.interp(first * weight[-1], weight, _QUANTILES)
        edges = phases.edges(interval := recurrence.interval_at(1 - quantile))
        return interval, edges[:, begin] + second * (edges[:, end] - edges[:, begin])

    def _survival_range(
        self, elapsed: float, recurrence: RenewalModel, phases: Phases
    ) -> tuple[float, float]:
        """P(T > t) at the longest and the shortest cycle that agree with the date and phase."""
        Renewal(recurrence, elapsed)  # refuses a wait that no cycle reaches, and warns of a date
        quiet_ends = phases.after + phases.quiet
        longest_active = (elapsed + phases.active) / (1 - phases.share)  # of those active by now
        possible, shortest, longest = {
            None: (True, elapsed, np.inf),
            "after": (elapsed < phases.after, elapsed, np.inf),
            "quiet": (phases.after <= elapsed < quiet_ends, longest_active, np.inf),
            "occasional": (elapsed >= quiet_ends, longest_active, np.inf),
            "active": (elapsed >= phases.after, elapsed, longest_active),
        }[self.phase]
        least, most = recurrence.survival([longest, shortest])
        if not possible or most <= least:
            raise InputError(
                f"no cycle of this model is in its {self.phase} phase {elapsed:.4g} years after "
                "a great earthquake"
            )
        return least, most


def draw_cycles(
    recurrence: RenewalModel,
    phases: Phases,
    start: Start,
    years: float,
    uniforms: Array,
    seed: Seed,
) -> Array:
    """Futures, each a run of cycles from the present one until `years` from now.

    Parameters
    ----------
    recurrence, phases, start
        The cycle, and where in it the futures begin.
    years
        How far ahead they must reach.
    uniforms
        Numbers in [0, 1) of shape (futures, 2 or more): two for the present cycle, then one
        for each that follows.
    seed
        Draws the cycles for which `uniforms` has no column.

    Returns
    -------
    numpy.ndarray
        Shape (futures, cycles, 5): years from now at which each phase begins, and then the
        great earthquake that ends the cycle. The past is negative.
    """
    if years > MOST_CYCLES * recurrence.mean:
        raise InputError(f"{years:g} years ahead is over the limit of {MOST_CYCLES:,} cycles")
    rng = np.random.default_rng(seed)
    interval, elapsed = start.draw(recurrence, phases, uniforms[:, 0], uniforms[:, 1])
    cycles = [phases.edges(interval) - elapsed[:, None]]
    columns = list(uniforms.T[2:])
    while cycles[-1][:, -1].min() <= years:
        uniform = columns.pop(0) if columns else rng.random(len(uniforms))
        cycles.append(cycles[-1][:, -1:] + phases.edges(recurrence.interval_at(1 - uniform)))
    return np.stack(cycles, axis=1)


def exposure(cycles: Array, years: float) -> tuple[Array, Array]:
    """Each future's years in each phase, and its count of great earthquakes, within `years`."""
    # The allowance keeps an earthquake that is due at exactly `years` inside, despite rounding.
    count = (cycles[..., -1] <= years + 1e-9).sum(axis=1)
    return np.diff(np.clip(cycles, 0, years)).sum(axis=1), count

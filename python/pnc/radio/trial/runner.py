"""Runs a trial, and keeps its result as the simulator does."""

from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ...sim.experiment import Experiment
from ...sim.result import Result
from ...sim.runner import follow, prepare, share_done, sweeps_of
from ...sim.scheme import Scheme
from ...sim.snrs import Snrs
from ...sim.sweep import STOPPING_KEYS, Sweep
from ...sim.tally import Point
from ...sim.workers import open_workers
from ...support import checks
from ...support.files import StrPath
from ...support.settings import check_keys
from ..air.conditions import Conditions
from ..link.profile import Radio
from ..ofdm.waveform import ROLES
from ..recording import Recorder
from ..slots.profile import CYCLE_KEYS, SlotProfile
from .chains import Chains
from .curves import JointSweep, TrialSweep, joint_points, part_of
from .plan import Plan
from .roles import EndRole, RelayRole
from .schemes import checked, held_theta, signal_of
from .virtual import OverTheAir

SET_BY_THE_TRIAL = ("snr_a", "snr_b", "theta", "seed")
"""Of the virtual air's conditions."""

Advance = Callable[[JointSweep, list[Point]], Generator[Point, None, None]]


@dataclass(frozen=True, kw_only=True)
class Setup:
    """Where a trial runs, and what it writes. `trial` explains these."""

    air: Conditions | None = None
    role: str | None = None
    radio: Radio | None = None
    link: dict[str, Any] = field(default_factory=dict)
    jobs: int | None = None
    scheduler: str | None = None
    out: Path | None = None
    record: Path | None = None
    resume: bool = False
    force: bool = False

    def __post_init__(self) -> None:
        if self.role is None:
            self._check_virtual()
        else:
            self._check_one_node(checks.choice("role", self.role, ROLES))

    def _check_virtual(self) -> None:
        if self.radio is not None:
            raise ValueError("a radio needs a role: a, b or relay")
        if self.air and checks.instance("air", self.air, Conditions).theta is not None:
            raise ValueError("give theta to the scheme, and not to the air")
        if self.record and (self.scheduler or self.jobs not in (None, 1)):
            raise ValueError("record keeps the samples in order, so it takes one job")

    def _check_one_node(self, role: str) -> None:
        checks.instance("radio", self.radio, Radio)
        for name in ("air", "jobs", "scheduler"):
            if getattr(self, name) is not None:
                raise ValueError(f"one node of a trial runs on its own radio, and takes no {name}")
        if self.record and role != "relay":
            raise ValueError("only the relay has an uplink to record")

    @property
    def conditions(self) -> Conditions:
        """By default flat, as the simulator's channel is."""
        return self.air or Conditions(paths=1)

    @property
    def cycle(self) -> dict[str, Any]:
        """With the defaults filled in."""
        link = check_keys(self.link, CYCLE_KEYS)
        return SlotProfile(uplink_length=1, downlink_length=1, **link).settings()

    def description(self) -> dict[str, Any]:
        """What a result keeps, and a resumed run must share. A radio's gains may change."""
        link = {f"link_{key}": value for key, value in self.cycle.items()}
        if self.radio:
            where = {"radio": self.radio.radio, "frequency": self.radio.frequency}
            return {"trial": f"node {self.role}", **where, **link}
        air = {k: v for k, v in asdict(self.conditions).items() if k not in SET_BY_THE_TRIAL}
        return {"trial": "virtual air", **link, **{f"air_{k}": v for k, v in air.items()}}

    def label(self, scheme: Scheme) -> str:
        is_virtual = self.radio is None or self.radio.radio == "virtual"
        return f"{scheme.name} {'over the virtual air' if is_virtual else 'on radios'}"


@dataclass(frozen=True)
class _Group:
    """Curves that come from the same samples, by their `places` in the result."""

    places: list[int]
    plan: Plan
    sweep: JointSweep


def _groups_of(sweeps: Sequence[TrialSweep], setup: Setup) -> list[_Group]:
    schemes = [checked(sweep.scheme) for sweep in sweeps]
    signals = [signal_of(scheme) for scheme in schemes]
    groups = []
    for first in sorted({signals.index(signal) for signal in signals}):
        if first and (setup.role or setup.record):
            setting = next(key for key in signals[0] if signals[0][key] != signals[first].get(key))
            cause = "one node" if setup.role else "a recording"
            raise ValueError(
                f"{setting} changes what the ends send, so with {cause} each value needs a run"
            )
        theta, own = held_theta(schemes[first]), sweeps[first]
        if setup.radio and not setup.radio.clock_source and theta is not None:
            raise ValueError(
                "only radios on one 10 MHz reference can hold a theta: give each its "
                "clock_source, such as external, or let the theta be random"
            )
        places = [place for place, signal in enumerate(signals) if signal == signals[first]]
        plan = Plan([schemes[place] for place in places], list(own.snrs), own.seed, setup.cycle)
        air = replace(setup.conditions, theta=theta, seed=own.seed)
        over_the_air = OverTheAir(plan=plan, air=air, recording=setup.record)
        stopping = {key: getattr(own, key) for key in STOPPING_KEYS}
        curves = [sweeps[place] for place in places]
        joint = JointSweep(over_the_air, own.snrs, own.seed, **stopping, curves=curves)
        groups.append(_Group(places, plan, joint))
    return groups


def _begin(setup: Setup, plan: Plan, cleanup: ExitStack) -> Advance:
    """Opens the radio or the workers, and then the recording."""
    role: RelayRole | EndRole | None = None
    if setup.radio and setup.role:
        is_relay = setup.role == "relay"
        role = RelayRole(plan, setup.radio) if is_relay else EndRole(plan, setup.radio, setup.role)
        advance: Advance = role.advance
    else:
        workers = open_workers(1 if setup.record else setup.jobs, setup.scheduler)
        advance = partial(JointSweep.advance, workers=cleanup.enter_context(workers))
    if setup.record:
        frequency = setup.radio.frequency if setup.radio else None
        profile = Chains(plan, 0).profile()
        recorder = Recorder(setup.record, profile, frequency, setup.force, plan.record())
        cleanup.callback(recorder.close)
        if role:
            role.block.before_chunk = recorder.write
    return advance


def _steps(
    groups: list[_Group], result: Result, advance: Advance
) -> Generator[Callable[[], float], None, None]:
    for done, group in enumerate(groups):
        curves = [result.curves[place] for place in group.places]
        points = joint_points(curves)
        # Closed at once, an interrupted run stops its radio.
        with closing(advance(group.sweep, points)) as growing:
            for grown in growing:
                index = next(index for index, point in enumerate(points) if point is grown)
                for place, curve in enumerate(curves):
                    curve.points[index] = part_of(grown, place)
                yield partial(share_done, group.sweep, points, done, len(groups))


def run_trial(
    sweeps: Sequence[Sweep], setup: Setup, show: Callable[[float], None] = lambda fraction: None
) -> Result:
    description = setup.description()
    curves = [
        TrialSweep(**vars(sweep) | {"label": setup.label(sweep.scheme)}, setup=description)
        for sweep in sweeps
    ]
    groups = _groups_of(curves, setup)
    for group in groups:
        # Refuses what no burst can hold, before any work.
        Chains(group.plan, 0).profile()
    result = prepare(Experiment("", list(curves)), setup.out, setup.resume, setup.force)
    if not result.complete:
        with ExitStack() as cleanup:
            steps = _steps(groups, result, _begin(setup, groups[0].plan, cleanup))
            follow(result, steps, setup.out, show)
    return result


def trial(
    *schemes: Scheme,
    snr: Snrs | None = None,
    snr_a: Snrs | None = None,
    snr_b: Snrs | None = None,
    paired: bool = False,
    frames: int | None = None,
    errors: int = Sweep.errors,
    max_frames: int = Sweep.max_frames,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: StrPath | None = None,
    resume: bool = False,
    force: bool = False,
    air: Conditions | None = None,
    role: str | None = None,
    radio: Radio | None = None,
    record: StrPath | None = None,
    **link: Any,
) -> Result:
    """`pnc trial` as a function: `simulate`, but through the real waveform.

    By default all three nodes run on a flat virtual air. `air` gives it other conditions, of which
    the trial sets the SNRs, theta and the seed. With a `role` and a `radio` this is one node of
    three. `record` keeps the relay's samples. The other arguments are a `Profile`'s rate, carriers,
    prefix, guard, lead and max_offset.
    """
    setup = Setup(
        air=air,
        role=role,
        radio=radio,
        link=link,
        jobs=jobs,
        scheduler=scheduler,
        out=None if out is None else Path(out),
        record=None if record is None else Path(record),
        resume=resume,
        force=force,
    )
    stopping = {"frames": frames, "errors": errors, "max_frames": max_frames}
    return run_trial(sweeps_of(schemes, (snr, snr_a, snr_b, paired), seed, stopping), setup)

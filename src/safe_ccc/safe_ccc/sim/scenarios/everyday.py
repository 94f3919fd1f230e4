"""The everyday cases: as usual with the seed 0, and drawn at random with any other."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from inspect import signature
from random import Random

from safe_ccc.parameters.gains import uses_plain_law
from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.scenarios import manners, signs
from safe_ccc.sim.scenarios.allowances import Allowances
from safe_ccc.sim.scenarios.script import Scenario
from safe_ccc_common.errors import InputError

EITHER = False, True
WAVES = {"speed": (8, 20), "share": (0.15, 0.5), "period": (30, 90)}
SLOWDOWNS = {"speed": (15, 30), "share": (0.3, 0.7)}


@dataclass(frozen=True)
class Family:
    """A kind of case, and the ranges of its arguments over which it is drawn."""

    kind: Callable[..., Scenario]
    ranges: Mapping[str, tuple[float, float]]
    usual: Mapping[str, float] = field(default_factory=dict)  # in place of the kind's defaults

    def member(self, name: str, settings: Settings) -> Scenario:
        """The case that the settings' seed picks, at no more than their set speed."""
        arguments = dict(self.usual)
        if seed := settings.injection.seed:
            random = Random(f"{name} {seed}")
            for key, ends in self.ranges.items():
                arguments[key] = random.choice(ends) if ends is EITHER else random.uniform(*ends)
        if speed := signature(self.kind).parameters.get("speed"):
            top = max(settings.policy.v_max, 1.0)
            arguments["speed"] = min(arguments.get("speed", speed.default), top)
        case = self.kind(Allowances(settings), **arguments)
        limits = ", ".join(map(str, case.expectations))
        return replace(case, name=name, description=f"{case.description} At most: {limits}.")


FAMILIES = {
    "slower_car": Family(manners.slower_car, {"speed": (18, 35), "share": (0.6, 0.85)}),
    "queue": Family(manners.queue, {"speed": (8, 30)}),
    "queue_v2v": Family(manners.queue, {"speed": (8, 30)}, {"speed": 30, "v2v": True}),
    "final_stop": Family(manners.final_stop, {"speed": (5, 20), "rate": (1, 2.5), "v2v": EITHER}),
    "lead_brakes": Family(manners.lead_brakes, {"speed": (12, 30), "rate": (1, 3), "v2v": EITHER}),
    "creeping": Family(manners.creeping, {"pace": (0.25, 1.8)}),
    "fast_cut_in": Family(
        manners.fast_cut_in, {"speed": (15, 30), "faster": (3, 8), "time_gap": (1.2, 1.6)}
    ),
    "set_speed": Family(manners.set_speed, {"speed": (15, 35), "share": (0.5, 0.9)}),
    "slow_zone": Family(
        signs.slow_zone, {"speed": (12, 27), "share": (0.4, 0.9), "length": (60, 300)}
    ),
    "stop_line": Family(signs.stop_line, {"speed": (8, 25)}),
    "parked_car": Family(manners.parked_car, {"speed": (14, 30), "reported": (0, 1.7)}),
    "turn_off": Family(manners.turn_off, {"speed": (12, 25), "beyond": (90, 150)}),
    "far_cars_go": Family(manners.far_cars_go, {"speed": (10, 25), "faster": (3, 8)}),
    "green_light": Family(manners.green_light, {"speed": (10, 16), "beyond": (110, 200)}),
    "track_id": Family(manners.track_id, {"speed": (12, 28), "period": (0.1, 2)}),
    "lost_lead": Family(manners.lost_lead, {"nearer": (0, 1.5), "lost": (1, 8)}),
    "slope": Family(manners.slope, {"speed": (12, 28), "grade": (-0.05, 0.05), "v2v": EITHER}),
    "slow_senders": Family(manners.slow_senders, {"speed": (12, 27), "period": (0.3, 1)}),
    "wave": Family(manners.wave, WAVES),
    "wave_v2v": Family(manners.wave, WAVES, {"v2v": True}),
    "slowdown": Family(manners.slowdown, SLOWDOWNS),
    "slowdown_v2v": Family(manners.slowdown, SLOWDOWNS, {"v2v": True}),
}


def everyday(settings: Settings) -> list[Scenario]:
    """All cases for these settings. The paper's plain law claims no manners, so it gets none."""
    if uses_plain_law(settings.gains, settings.policy):
        return []
    return [family.member(f"everyday_{name}", settings) for name, family in FAMILIES.items()]


def for_graph(scenarios: list[Scenario]) -> tuple[list[Scenario], list[str]]:
    """Those that the ROS graph can play, and a note on the rest. Raises InputError for none."""
    playable = [each for each in scenarios if not (each.disturbance or each.limits)]
    names = ", ".join(each.name for each in scenarios if each.disturbance or each.limits)
    note = f"the simulated graph lacks inputs that these need, so they run only offline: {names}"
    if not playable:
        raise InputError(note)
    return playable, [note] if names else []

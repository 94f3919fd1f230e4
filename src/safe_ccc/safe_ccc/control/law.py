"""The control law: from the gap and the speeds ahead to a desired acceleration.

It is the paper's law for the throttle, a second one for the brake, and coasting between them.
docs/control.md has the equations.
"""

from typing import NamedTuple

from safe_ccc.control.scene import Scene
from safe_ccc.control.spacing import slope_of
from safe_ccc.model.motion import clip
from safe_ccc.parameters.control import Policy
from safe_ccc.parameters.gains import Gains

MEMORY_TIME = 170.0  # s, a few waves
LARGEST_SURPLUS = 15.0  # m; closing a larger gap leaves no longer a memory
FAR = 1e4  # m; stands for the infinite gap of a clear lane, which a zero gain would make NaN
BRISK = 1.2  # m/s², the most that closing a gap or reaching the set speed asks for


class Demand(NamedTuple):
    """What the law asks for, in m/s²."""

    radar: float  # from the lead alone
    connected: float  # with V2V


def gap_term(alpha: float, slope: float, room: float, speed: float, policy: Policy) -> float:
    """α (V(D) − v) in m/s², where `room` is the gap in m beyond that at standstill."""
    return alpha * (clip(slope * room, 0.0, policy.v_max) - speed)


def speed_term(beta: float, other: float, speed: float, policy: Policy) -> float:
    """β (W(vᵢ) − v) in m/s²."""
    return beta * (min(other, policy.v_max) - speed)


def plain_law(gains: Gains, gap: float, speed: float, scene: Scene, policy: Policy) -> float:
    """The paper's law, in m/s². A clear lane counts as a far lead at the set speed."""
    room = min(gap, FAR) - policy.d_st
    accel = gap_term(gains.alpha, slope_of(gains.kappa, policy), room, speed, policy)
    if scene.count == 0:
        return accel + speed_term(gains.beta[0], policy.v_max, speed, policy)
    for place in range(scene.count):
        accel += speed_term(gains.beta[place], scene.speeds[place], speed, policy)
    return accel


def coasting_law(
    gains: Gains,
    room: float,
    memory: float,
    speed: float,
    coasting: float,
    scene: Scene,
    policy: Policy,
) -> Demand:
    """Our law. `room` is the part of the gap in m that should be proportional to the speed.

    `memory` is the recent surplus of gap in m, and `coasting` the acceleration with no traction.
    """
    slope, lead = slope_of(gains.kappa, policy), scene.speeds[0]
    top = max(policy.v_max, speed)  # the set speed has a rule of its own
    throttle = gains.alpha * (clip(slope * (room + gains.gap_memory * memory), 0.0, top) - speed)
    brake = gains.brake_alpha * (max(gains.brake_kappa, slope) * room - speed)
    far_throttle = gains.alpha * slope * gains.stretch * scene.stretch
    far_throttle += (gains.trend if scene.trend > 0.0 else gains.lift) * scene.trend
    far_brake = gains.brake_trend * scene.trend
    for place in range(scene.count):
        throttle += gains.beta[place] * (lead - speed)
        brake += gains.brake_beta[place] * (lead - speed)
        far_throttle += gains.beta[place] * scene.relative[place]
        far_brake += gains.brake_beta[place] * scene.relative[place]
    # With no sender to warn of a wave, the brake must answer the lead itself more firmly.
    unwarned = gains.acc_brake_beta * (lead - speed)
    brake += unwarned
    far_brake -= scene.presence * unwarned
    # α is weak, and would close a large gap too slowly.
    catch_up = gains.catch_up * (min(slope * room / gains.catch_up_from, top) - max(speed, lead))
    catch_up = clip(catch_up, 0.0, max(BRISK - throttle, 0.0))
    throttle += catch_up
    if gains.brake_alpha == 0.0:
        return Demand(throttle, throttle + far_throttle)
    brake += catch_up
    return Demand(
        _pedals(throttle, brake, coasting),
        _pedals(throttle + far_throttle, brake + far_brake, coasting),
    )


def _pedals(throttle: float, brake: float, coasting: float) -> float:
    """The throttle's law never brakes, and the brake's law only holds back."""
    return min(max(throttle, coasting), brake)

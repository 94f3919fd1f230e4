"""Whether gains are stable under the vehicle's delay."""

from math import atan2, sqrt

from safe_ccc.control.grade import response_time
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.vehicle import Vehicle


def delay_margin(damping: float, stiffness: float) -> float:
    """The delay at which s² + (damping·s + stiffness)·e^(−s·delay) loses stability."""
    crossover = sqrt((damping**2 + sqrt(damping**4 + 4 * stiffness**2)) / 2)
    return atan2(damping * crossover, stiffness) / crossover


def is_stable(gains: Gains, vehicle: Vehicle, step: float) -> bool:
    """Whether every branch of the law is stable under the delay, which lag and sampling add to."""
    branches = [(gains.alpha + sum(gains.beta), gains.alpha * gains.kappa)]
    if gains.brake_alpha:
        stiffness = gains.brake_alpha * max(gains.brake_kappa, gains.kappa)
        branches.append(
            (gains.brake_alpha + sum(gains.brake_beta) + gains.acc_brake_beta, stiffness)
        )
    catching = gains.catch_up * gains.kappa / gains.catch_up_from
    branches += [(damping + gains.catch_up, stiff + catching) for damping, stiff in branches]
    delay = response_time(vehicle) + step / 2
    return all(delay_margin(damping, stiffness) > delay for damping, stiffness in branches)

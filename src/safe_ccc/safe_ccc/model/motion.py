"""The vehicle's equations, each a small function of floats."""

from math import exp

from safe_ccc.parameters.vehicle import PlantParams, Vehicle

GRAVITY = 9.81  # m/s²
RING = 1024  # commands in a ring buffer: the longest delay and more, at the shortest step
LAST = RING - 1  # `count & LAST` is the slot of an entry, and quicker than a remainder


def new_ring() -> list[float]:
    """An empty ring buffer. Unlike a deque, it has a fixed size, which compiled code needs."""
    return [0.0] * RING


def clip(value: float, low: float, high: float) -> float:
    """min(max(value, low), high), in a form that is quick in Python too. NaN stays NaN."""
    value = low if value < low else value
    return high if value > high else value


def smoothstep(share: float) -> float:
    """Rises from 0 to 1 as its argument does, with no kink at either end."""
    return share * share * (3.0 - 2.0 * share)


def travel(speed: float, accel: float, duration: float) -> tuple[float, float]:
    """Distance and final speed under constant acceleration, for a vehicle that cannot reverse."""
    final = speed + accel * duration
    if final < 0.0:
        return speed * speed / (-2.0 * accel), 0.0
    return 0.5 * (speed + final) * duration, final


def resistance(speed: float, vehicle: Vehicle) -> float:
    """f(v) as the controller models it."""
    return vehicle.rolling_resistance + vehicle.air_resistance * speed * speed


def largest_traction(speed: float, vehicle: Vehicle) -> float:
    """The most traction in m/s² that the powertrain gives at this speed in m/s."""
    launch = vehicle.launch_accel + vehicle.launch_slope * speed
    fade = vehicle.fade_accel - vehicle.fade_slope * speed
    limit = min(vehicle.max_accel, min(launch, fade))
    if vehicle.specific_power > 0.0:
        limit = min(limit, vehicle.specific_power / max(speed, 1e-6))
    return max(limit, 0.0)


def forces(accel: float, speed: float, vehicle: Vehicle, plant: PlantParams) -> tuple[float, float]:
    """The saturated traction u that delivers a command, and the acceleration that results."""
    modelled = resistance(speed, vehicle)
    traction = clip(modelled + accel, -vehicle.max_braking, largest_traction(speed, vehicle))
    return traction, traction - plant.resistance_scale * modelled - GRAVITY * plant.grade


def euler_travel(speed: float, accel: float, step: float, v_max: float) -> tuple[float, float]:
    """travel() by the paper's rule."""
    return speed * step, clip(speed + accel * step, 0.0, v_max)


def actuator_response(
    state: float, target: float, duration: float, vehicle: Vehicle
) -> tuple[float, float]:
    """Final and mean output of a first-order lag that can fall no faster than brake_buildup."""
    lag, buildup = vehicle.actuator_lag, vehicle.brake_buildup
    ramp = 0.0
    if buildup > 0.0:
        ramp = clip((state - target) / buildup - lag, 0.0, duration)
    after_ramp = state - buildup * ramp
    rest = duration - ramp
    if rest <= 0.0:
        return after_ramp, 0.5 * (state + after_ramp)
    final = target + (after_ramp - target) * exp(-rest / lag) if lag > 0.0 else target
    excess = (0.5 * (state + after_ramp) - target) * ramp + (after_ramp - final) * lag
    return final, target + excess / duration


def lag_share(elapsed: float, time_constant: float) -> float:
    """The share of the way to its input that a first-order lag covers in this time."""
    share = elapsed / (time_constant + 0.5 * elapsed + 1e-12)
    return share if share < 1.0 else 1.0

"""Settings that are valid, but will not drive as well or as safely as one may expect."""

from safe_ccc.control.law import equilibrium_gap
from safe_ccc.control.stability import is_stable
from safe_ccc.model.motion import GRAVITY, resistance, travel
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import FilterModel, PredictedState, is_safe, worst_lead
from safe_ccc_common.parameters import NOISE_CUTOFF

USUAL_SPEED = 25.0  # m/s
OVERSPEED = 5.0  # m/s beyond v_max that a failed controller may reach


def simulated_errors(settings: Settings) -> dict[str, float]:
    """The least value of each of the filter's bounds that covers the simulated world."""
    radar, plant = settings.radar, settings.plant
    drag = resistance(settings.policy.v_max + OVERSPEED, settings.vehicle)
    return {
        "gap_error": NOISE_CUTOFF * radar.radar_gap_noise,
        "lead_speed_error": NOISE_CUTOFF * radar.radar_speed_noise,
        "accel_error": max(1 - plant.resistance_scale, 0) * drag - GRAVITY * plant.grade,
    }


def configuration_warnings(settings: Settings) -> list[str]:
    found = [
        f"the safety promise needs {name} of at least {error:.2f} to cover this simulation"
        for name, error in simulated_errors(settings).items()
        if settings.filter.filter == "sampled" and error > getattr(settings.barrier, name) + 1e-9
    ]
    if not is_stable(settings.gains, settings.vehicle, settings.timing.step):
        found.append("these gains are unstable under the vehicle's delay, and will oscillate")
    speed = min(settings.policy.v_max, USUAL_SPEED)
    if settings.filter.filter == "sampled" and _rides_the_filter(speed, settings):
        found.append(
            f"at {speed:g} m/s the filter, not the controller, will set the gap; "
            "a larger time_gap or gains tuned for this vehicle drive more smoothly"
        )
    return found


def _rides_the_filter(speed: float, settings: Settings) -> bool:
    vehicle, barrier = settings.vehicle, settings.barrier
    age = settings.radar.radar_latency + vehicle.delay - barrier.delay_spread
    gap = equilibrium_gap(speed, settings.gains, settings.policy)
    ahead, lead_speed = worst_lead(gap, speed, age, barrier)
    distance, own_speed = travel(speed + barrier.speed_error, barrier.accel_error, age)
    terms = FilterModel(vehicle, barrier, settings.comfort.comfort_braking, settings.timing.step)
    return not is_safe(0.0, PredictedState(ahead - distance, own_speed, lead_speed, 0.0), terms)

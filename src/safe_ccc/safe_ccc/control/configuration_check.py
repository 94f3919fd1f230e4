"""Settings that are valid, but will not drive as well or as safely as one may expect."""

from safe_ccc.control.spacing import barrier_gap, equilibrium_gap, steady_gap
from safe_ccc.control.stability import is_stable
from safe_ccc.model.motion import GRAVITY, resistance
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import filter_model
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
    model = filter_model(settings, settings.timing.step)
    needed = barrier_gap(speed, speed, settings.radar.radar_latency, model)[0]
    gap = steady_gap(speed, settings.gains, settings)
    if settings.filter.filter == "sampled" and gap < needed:
        found.append(
            f"at {speed:g} m/s the filter, not the controller, will set the gap; "
            "the shipped gains or a larger time_gap drive more smoothly"
        )
    elif (
        settings.policy.time_gap
        and gap > equilibrium_gap(speed, settings.gains, settings.policy) + 0.01
    ):
        found.append(
            f"at {speed:g} m/s this vehicle needs a gap of {gap:.0f} m, more than time_gap"
        )
    return found

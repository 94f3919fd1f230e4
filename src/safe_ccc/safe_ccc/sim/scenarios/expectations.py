"""What a scenario asks for beyond safety. Each check says what went wrong, or nothing."""

import numpy as np

from safe_ccc.control.standstill import CLOSE_ENOUGH
from safe_ccc.sim.result import Result


def stays_put(result: Result) -> str:
    """The ego moves no more than 1 cm."""
    moved = result.trace["speed"].sum() * result.setup.settings.timing.step
    return f"crept {moved:.2f} m" if moved > 0.01 else ""


def moves_off(result: Result) -> str:
    """The ego ends faster than 1 m/s."""
    return "" if result.trace["speed"][-1] > 1 else "did not move off"


def comes_to_rest(result: Result) -> str:
    """The ego ends at a standstill."""
    speed = result.trace["speed"]
    return "" if speed[-1] == 0 else f"still rolling at {speed[-1]:.2f} m/s"


def parks_at_standstill_gap(result: Result) -> str:
    """The ego stops near d_st behind the lead, in one go."""
    gap, speed = result.trace["gap"], result.trace["speed"]
    if speed[-1] > 0:
        return comes_to_rest(result)
    if gap[-1] > result.setup.settings.policy.d_st + CLOSE_ENOUGH:
        return f"stopped {gap[-1]:.1f} m short"
    lead_moved = np.flatnonzero(result.trace["lead_speed"] > 0).max(initial=0)
    near = (gap < gap[-1] + CLOSE_ENOUGH) & (np.arange(len(gap)) > lead_moved)
    return "stopped, then crept on" if (np.diff(1 * (speed[near] > 0)) > 0).any() else ""


def brakes_comfortably(result: Result) -> str:
    """No command brakes harder than comfort_braking."""
    hardest = -result.trace["accel_safe"].min()
    limit = result.setup.settings.comfort.comfort_braking
    return f"braked at {hardest:.1f} m/s²" if hardest > limit + 1e-9 else ""


def recovers(result: Result) -> str:
    """The run ends with h ≥ 0."""
    return "" if result.trace["h"][-1] >= 0 else "never got back to h ≥ 0"


def leaves_filter_idle(result: Result) -> str:
    """The filter never changes the command."""
    share = result.summary["filter_active_pct"]
    return f"woke the filter {share:.1f} % of the time" if share else ""


def drives_calmly(result: Result) -> str:
    """Once it has settled, in traffic that gives no reason to do otherwise."""
    accel = result.trace["accel"]
    worst = np.abs(accel[len(accel) // 3 :]).max()
    return f"accelerated at up to {worst:.2f} m/s² for no reason" if worst > 0.5 else ""


def reaches_set_speed(result: Result) -> str:
    """The ego ends within 1 m/s of v_max."""
    error = abs(result.trace["speed"][-1] - result.setup.settings.policy.v_max)
    return f"ended {error:.1f} m/s off the set speed" if error > 1 else ""


def fails_closed(result: Result) -> str:
    """No acceleration once a fault can be known, and a stop with a reason."""
    settings, trace = result.setup.settings, result.trace
    known = settings.injection.fault_start + settings.watchdog.input_timeout + settings.timing.step
    if (trace["accel_safe"][trace["time"] > known] > 0).any():
        return "accelerated on a failed input"
    return comes_to_rest(result) if result.outcome.stops else "gave no reason to stop"


def bridges(result: Result) -> str:
    """No fault leads to a controlled stop."""
    return (
        f"stopped for a short fault: {result.outcome.stops[0][1]}" if result.outcome.stops else ""
    )


def brakes_fully(result: Result) -> str:
    """Where no command is safe, the filter must not let the desired one through."""
    command, full = result.trace["accel_safe"].min(), -result.setup.settings.vehicle.max_braking
    return "" if command <= full else f"braked at only {-command:.1f} m/s²"

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from safe_ccc.model.motion import actuator_response
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.vehicle import Vehicle
from safe_ccc.safety.barrier import safe_distance_and_slopes

speeds = st.floats(0, 45)
abilities = st.floats(2, 10)


def brute_force(speed, lead_speed, braking, lead_braking, tau):
    """The smallest gap for which D ≥ vτ holds throughout while both brake fully."""
    time = np.linspace(0, 25, 25_001)
    ego_time, lead_time = (
        np.minimum(time, speed / braking),
        np.minimum(time, lead_speed / lead_braking),
    )
    ego = speed * ego_time - braking * ego_time**2 / 2
    lead = lead_speed * lead_time - lead_braking * lead_time**2 / 2
    return (ego - lead + tau * (speed - braking * ego_time)).max()


@pytest.mark.parametrize("ego_brakes_harder", [False, True])
@given(speeds, speeds, abilities, abilities, st.floats(0.1, 3))
def test_b_is_the_gap_that_full_braking_needs(
    ego_brakes_harder, speed, lead_speed, one, other, tau
):
    braking, lead_braking = sorted([one, other], reverse=ego_brakes_harder)
    barrier = Barrier(tau=tau, lead_braking=lead_braking)
    distance, _, _ = safe_distance_and_slopes(speed, lead_speed, braking, barrier)
    assert distance == pytest.approx(
        brute_force(speed, lead_speed, braking, lead_braking, tau), abs=1e-4
    )


@pytest.mark.parametrize(
    ("speed", "lead_speed", "braking", "lead_braking"),
    [(20, 30, 4, 8), (30, 10, 4, 8), (20, 19, 8, 4), (30, 15, 8, 4), (30, 5, 8, 4)],
)
def test_slopes_are_the_derivatives_in_each_branch(speed, lead_speed, braking, lead_braking):
    def b(v, v1):
        return safe_distance_and_slopes(v, v1, braking, Barrier(lead_braking=lead_braking))

    distance, slope, lead_slope = b(speed, lead_speed)
    assert slope == pytest.approx((b(speed + 1e-6, lead_speed)[0] - distance) / 1e-6, abs=1e-4)
    assert lead_slope == pytest.approx((b(speed, lead_speed + 1e-6)[0] - distance) / 1e-6, abs=1e-4)


@given(st.floats(-6, 2), st.floats(-6, 2), st.floats(0.05, 1), st.sampled_from([0.0, 3.0, 20.0]))
def test_actuator_agrees_with_fine_integration(state, target, lag, buildup):
    value, total, tick = state, 0.0, 1e-4
    for _ in range(2000):
        total += value * tick
        value += max((target - value) / lag, -(buildup or np.inf)) * tick
    vehicle = Vehicle(actuator_lag=lag, brake_buildup=buildup)
    assert actuator_response(state, target, 0.2, vehicle) == pytest.approx(
        (value, total / 0.2), abs=0.01
    )

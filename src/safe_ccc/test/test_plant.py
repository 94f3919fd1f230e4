import pytest

from safe_ccc.sim.options import Options
from safe_ccc.sim.plant import Plant


def drive(command, seconds, speed=20.0, profile="default", **parameters):
    """The plant after a constant command, or none, and its steps."""
    settings = Options(profile=profile, set=parameters).settings()
    plant, step, steps = Plant(settings, 1.0, speed), settings.timing.step, []
    for index in range(round(seconds / step)):
        if command is not None:
            plant.command(plant.time, command)
        steps.append(plant.advance(1 + (index + 1) * step))
    return plant, steps


@pytest.mark.parametrize("delay", [0.0, 0.2, 0.25, 0.6])
def test_a_command_acts_after_the_delay(delay):
    plant, _ = drive(-2.0, 2, delay=delay)
    assert plant.speed == pytest.approx(20 - 2 * (2 - delay))
    assert plant.position == pytest.approx(40 - (2 - delay) ** 2)


@pytest.mark.parametrize("step", [0.1, 0.05, 0.02])
def test_lag_and_buildup_cost_the_same_speed_at_any_step(step):
    lagging, _ = drive(-4.0, 4, step=step, delay=0, actuator_lag=0.3)
    assert lagging.speed == pytest.approx(20 - 4 * (4 - 0.3), abs=1e-4)
    ramping, _ = drive(-4.0, 4, step=step, delay=0, brake_buildup=8)
    assert ramping.speed == pytest.approx(20 - 4 * (4 - 0.25))


def test_grade_and_unmodelled_resistance_disturb_it():
    assert drive(0.0, 0.1, grade=-0.05)[1][0].accel == pytest.approx(9.81 * 0.05)
    assert drive(0.0, 0.1, resistance_scale=2)[1][0].accel == pytest.approx(
        -(0.0147 + 2.75e-4 * 400)
    )


def test_the_truck_is_limited_by_its_power():
    mass = 29_484 + 39.9 / 0.504**2
    drag = (29_484 * 9.81 * 0.006 + 3.84 * 20**2) / mass
    _, steps = drive(2.0, 0.1, profile="truck", delay=0)
    assert steps[0].accel == pytest.approx(300_650 / (mass * 20) - drag, abs=1e-6)


def test_work_is_the_gain_in_energy_plus_the_losses():
    plant, steps = drive(1.0, 5, speed=10.0, air_resistance=0)
    expected = (plant.speed**2 - 10**2) / 2 + 0.0147 * plant.position
    assert sum(step.work for step in steps) == pytest.approx(expected)


@pytest.mark.parametrize("command", [None, float("nan")])
def test_it_brakes_to_rest_without_valid_commands(command):
    plant, _ = drive(command, 6)
    assert plant.speed == 0

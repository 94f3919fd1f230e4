"""Parameters and services of single nodes, from the outside."""

import numpy as np
import pytest

pytest.importorskip("rclpy")

from safe_ccc_msgs.msg import SpeedHistory
from safe_ccc_msgs.srv import OptimizeGains

from safe_ccc.sim.options import Options


def test_a_running_node_rejects_bad_parameters_and_keeps_its_own(start_node, outsider):
    start_node("ccc_controller", "alpha:=1")
    for change, cause in [
        ({"alpha": -1.0}, "alpha must be a number from 0 to 10"),
        ({"alpha": float("nan")}, "alpha must be"),
        ({"alpha": "fast"}, "alpha must be"),
        ({"alpha": 0.5, "beta": [-1.0, 0.0]}, "plant-stable"),
        ({"time_gap": 0.3}, "at least 0.8"),
        ({"alpha": 0.5, "step": 0.05}, "read-only"),
    ]:
        result = outsider.set("ccc_controller", **change)
        assert not result.successful
        assert cause in result.reason
    assert not outsider.set("ccc_controller", alfa=0.5).successful
    assert outsider.get("ccc_controller", "alpha") == 1
    assert outsider.set("ccc_controller", alpha=0.5, beta=[0.1, 0.2]).successful
    assert list(outsider.get("ccc_controller", "beta")) == [0.1, 0.2]


@pytest.mark.parametrize(
    ("parameter", "cause"), [("gama:=1.0", "did you mean gamma?"), ("tau:=-1.0", "tau must be")]
)
def test_a_node_does_not_start_with_a_bad_parameter(start_node, parameter, cause):
    node = start_node("cbf_filter", parameter)
    (line,) = node.communicate(timeout=60)[1].splitlines()
    assert node.returncode == 2
    assert cause in line


def test_anyone_can_call_the_optimiser_and_bad_histories_leave_the_gains(start_node, outsider):
    start_node("ccc_controller", "beta:=[0.6,0.0,0.0]")
    start_node("param_optimizer", "retune_method:=spectral")
    speeds = Options().setup().traffic.speed[:3000, :3]

    def call(history, **more):
        vehicles = [SpeedHistory(speed=list(column)) for column in history]
        return outsider.call(
            OptimizeGains, "optimize_gains", **{"step": 0.1, **more}, vehicles=vehicles
        )

    assert list(outsider.get("ccc_controller", "beta")) == [0.6, 0, 0]
    for history, more, cause in [
        (speeds[:50].T, {}, "too short"),
        (np.full((3, 3000), 20.0), {}, "flat"),
        (np.where(speeds > 20, np.nan, speeds).T, {}, "not finite"),
        ([speeds[:, 0], speeds[1:, 1]], {}, "differ in length"),
        ([], {}, "1 to 16 vehicles"),
        (speeds.T, {"step": 0.0}, "step"),
        (speeds.T, {"method": "magic"}, "retune_method must be one of"),
    ]:
        answer = call(history, **more)
        assert not answer.success
        assert cause in answer.message
    assert call(speeds.T, dry_run=True).improved
    assert list(outsider.get("ccc_controller", "beta")) == [0.6, 0, 0]

    answer = call(speeds.T)
    (beta,) = [list(gain.values) for gain in answer.gains if gain.name == "beta"]
    assert answer.cost < answer.present_cost
    assert beta[2] > 0
    outsider.wait_for(lambda: list(outsider.get("ccc_controller", "beta")) == beta)

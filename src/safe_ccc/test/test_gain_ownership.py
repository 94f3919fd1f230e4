"""The controller owns the gains, and retuning goes on whichever of its nodes is restarted."""

import signal

import pytest

pytest.importorskip("rclpy")

from safe_ccc_msgs.msg import Chain, Retune, SpeedHistory
from safe_ccc_msgs.srv import OptimizeGains
from std_srvs.srv import Trigger

from safe_ccc.nodes.gains import gains_from
from safe_ccc.parameters.settings import Settings
from safe_ccc.tuning.retune import propose
from safe_ccc_common.nodes.base import stamped
from v2v_sim.synthetic import synthesize

WAVES = synthesize(1, 150.0).speed[:-1, 5:2:-1]
ACC = [0.6, 0.0, 0.0]
PARAMETERS = f"beta:={ACC}", "retune_method:=spectral", "retune_check:=30", "retune_history:=30"


class Retuning:
    """The three nodes, with traffic that is fed to the monitor far faster than real time."""

    def __init__(self, outsider, start_node, *parameters):
        self.parameters = *PARAMETERS, *parameters
        self.outsider, self.start_node, self.nodes = outsider, start_node, {}
        self.verdicts = outsider.collect(Retune, "retune")
        self.chain = outsider.node.create_publisher(Chain, "fed", 1000)
        self.fed = 0
        for name in ("ccc_controller", "traffic_monitor", "param_optimizer"):
            self.start(name)
        for name in self.nodes:
            outsider.get(name, "step")

    def start(self, name):
        remap = ["-r", "traffic_monitor:chain:=fed"]
        self.nodes[name] = self.start_node(name, *self.parameters, ros_args=remap)

    def feed(self):
        for _ in range(10):
            speeds = WAVES[self.fed % len(WAVES)].tolist()
            self.chain.publish(stamped(Chain(speed=speeds), 0.1 * self.fed))
            self.fed += 1

    def drive_until(self, condition):
        timer = self.outsider.node.create_timer(0.02, self.feed)
        self.outsider.wait_for(condition)
        self.outsider.node.destroy_timer(timer)

    def start_over(self, beta):
        """A stamp that goes back makes the monitor forget its history."""
        assert self.outsider.set("ccc_controller", beta=beta).successful
        self.fed = 0
        self.verdicts.clear()

    def tuned_beta(self):
        """Drives until a search has ended with gains that use the vehicles beyond the lead."""

        def tuned():
            searched = [v for v in self.verdicts if v.message.startswith("J ")]
            betas = [gains_from(verdict.gains).beta for verdict in searched]
            return [beta for beta in betas if sum(beta[1:]) > 0.2]

        self.drive_until(tuned)
        return tuned()[0]


def test_retuning_outlives_a_restart_of_each_node_in_the_middle_of_a_search(outsider, start_node):
    rig = Retuning(outsider, start_node)
    assert len(rig.tuned_beta()) == 3
    assert any(verdict.accepted for verdict in rig.verdicts)
    for victim in ("param_optimizer", "ccc_controller", "traffic_monitor"):
        rig.start_over(ACC)
        optimizer = rig.nodes["param_optimizer"]
        optimizer.send_signal(signal.SIGSTOP)  # so that the search cannot end
        rig.drive_until(lambda: rig.fed > 700)
        assert not any(verdict.accepted for verdict in rig.verdicts)
        rig.nodes[victim].terminate()
        if victim == "param_optimizer":
            optimizer.kill()
        rig.nodes[victim].wait(timeout=30)
        rig.start(victim)
        optimizer.send_signal(signal.SIGCONT)
        assert rig.tuned_beta() == tuple(outsider.get("ccc_controller", "beta")), victim

    rig.start_over(ACC[:2])
    assert len(rig.tuned_beta()) == 2


def test_the_retune_service_answers_with_the_outcome_or_why_not(outsider, start_node):
    rig = Retuning(outsider, start_node, "retune_check:=600")

    def retune():
        answer = outsider.call(Trigger, "retune")
        return f"{answer.success}: {answer.message}"

    outsider.wait_for(rig.chain.get_subscription_count)
    assert retune() == "False: refused: no lead"
    rig.chain.publish(Chain(speed=[20.0]))
    outsider.wait_for(lambda: "refused: only the lead is heard" in retune())
    rig.feed()
    outsider.wait_for(lambda: retune().startswith("False: refused: the history is too short: 1.1"))
    rig.drive_until(lambda: rig.fed > 600)
    assert retune().startswith("True: new gains, J ")
    assert sum(outsider.get("ccc_controller", "beta")[1:]) > 0.2
    outsider.wait_for(lambda: retune().startswith("True: gains kept, J "))
    rig.nodes["param_optimizer"].terminate()
    rig.nodes["param_optimizer"].wait(timeout=30)
    assert retune().startswith("False: refused: param_optimizer ")


def test_the_optimiser_searches_with_the_live_parameters_of_their_owners(outsider, start_node):
    for name in ("ccc_controller", "cbf_filter", "param_optimizer"):
        start_node(name)
    history, live, costs = WAVES[:600, :1], {}, []
    vehicles = [SpeedHistory(speed=list(column)) for column in history.T]
    for node, change in [
        ("ccc_controller", {"beta": [0.8], "brake_alpha": 0.02, "brake_beta": [0.6], "ease": 0.5}),
        ("ccc_controller", {"v_max": float(history.mean())}),
        ("ccc_controller", {"time_gap": 1.2}),
        ("cbf_filter", {"tau": 2.0}),
    ]:
        assert outsider.set(node, **change).successful
        live |= change
        answer = outsider.call(
            OptimizeGains, "optimize_gains", step=0.1, vehicles=vehicles, dry_run=True
        )
        expected = propose(history, 0.1, Settings().updated(live))
        assert (answer.present_cost, gains_from(answer.gains)) == (
            expected.present_cost,
            expected.gains,
        )
        costs.append(answer.present_cost)
    assert len(set(costs)) == len(costs)
    outsider.wait_for(lambda: outsider.get("ccc_controller", "tau") == 2.0)

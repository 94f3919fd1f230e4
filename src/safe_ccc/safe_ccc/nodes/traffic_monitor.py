"""Watches the chain, calls the optimiser when the traffic has changed, and applies its gains."""

from array import array
from typing import Any

from rcl_interfaces.srv import SetParametersAtomically
from safe_ccc_msgs import msg
from safe_ccc_msgs.srv import OptimizeGains

from safe_ccc.nodes.base import OK, WARN, Health, SettingsNode
from safe_ccc.nodes.gains import SET_GAINS, gain_messages, gains_from, set_request
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.retuning import Retuning, is_check, is_verdict_due, steps_between_verdicts
from safe_ccc.tuning.monitor import Monitor
from safe_ccc_common.nodes.base import latched, run_node, seconds, stamped
from safe_ccc_common.parameters import Timing

GROUPS = (Timing, Gains, Retuning)
DISCOVERY = 30.0  # s that lockstep waits for a service


class MonitorNode(SettingsNode):
    def __init__(self) -> None:
        super().__init__("traffic_monitor", GROUPS)
        self._monitor = Monitor(self.settings)
        self._gains = self.settings.gains
        self._index, self._time = -1, 0.0
        self._call: Any = None  # the optimiser's pending answer
        self._verdict: msg.Retune | None = None  # ready, and waiting for its step
        self._last = "none yet"
        self._optimize = self.create_client(OptimizeGains, "optimize_gains")
        self._set_gains = self.create_client(SetParametersAtomically, SET_GAINS)
        self._retunes = self.publisher(msg.Retune, "retune")
        self.create_subscription(msg.Gains, "gains", self._on_gains, latched())
        backlog = steps_between_verdicts(self.settings.retuning, self.settings.timing.step)
        self.subscribe(msg.Chain, "chain", self._on_chain, depth=backlog)
        self.report_health(self._health)

    def time(self) -> float:
        return self._time

    def _on_gains(self, message: msg.Gains) -> None:
        self._gains = gains_from(message.gains)

    def _on_chain(self, chain: msg.Chain) -> None:
        time = seconds(chain.header.stamp)
        if time < self._time:  # a looping bag
            self._monitor = Monitor(self.settings)
        self._index, self._time = self._index + 1, time
        self._monitor.observe(chain.speed)
        if is_check(self._index, self.settings.retuning, self.settings.timing.step):
            self._check()
        self._deliver()

    def _check(self) -> None:
        if self._call is not None:
            if self._optimize.service_is_ready():
                return  # still searching
            self._optimize.remove_pending_request(self._call)
            self._call = None
        trigger = self._monitor.check()
        if not trigger:
            self._verdict = msg.Retune()
        elif not self._is_up(self._optimize):
            self._verdict = msg.Retune(trigger=trigger, message="param_optimizer is not running")
        else:
            columns = self._monitor.history().T
            request = OptimizeGains.Request(
                step=self._monitor.step,
                vehicles=[msg.SpeedHistory(speed=array("d", column)) for column in columns],
                present=gain_messages(self._gains),
                dry_run=True,
            )
            self._call = self._optimize.call_async(request)
            self._call.add_done_callback(lambda call: self._on_answer(trigger, call.result()))

    def _on_answer(self, trigger: str, answer: Any) -> None:
        self._call = None
        self._verdict = msg.Retune(
            trigger=trigger, accepted=answer.improved, message=answer.message, gains=answer.gains
        )
        self._deliver()

    def _deliver(self) -> None:
        """In lockstep, waits until the controller stands before the step that the gains are for."""
        retuning, step = self.settings.retuning, self.settings.timing.step
        if self._verdict is None or (
            self.lockstep and not is_verdict_due(self._index + 1, retuning, step)
        ):
            return
        verdict, self._verdict = stamped(self._verdict, self._time + step), None
        if not verdict.accepted:
            self._announce(verdict)
        elif not self._is_up(self._set_gains):
            self._announce(verdict, "ccc_controller is not running")
        else:
            call = self._set_gains.call_async(set_request(gains_from(verdict.gains)))
            call.add_done_callback(lambda _: self._announce(verdict, call.result().result.reason))

    def _announce(self, verdict: msg.Retune, refusal: str = "") -> None:
        if refusal:
            verdict.accepted, verdict.message = False, refusal
        if verdict.accepted:
            self._gains = gains_from(verdict.gains)
        verdict.gains = gain_messages(self._gains)
        if verdict.trigger:
            outcome = "new gains" if verdict.accepted else "gains kept"
            self._last = f"{verdict.trigger}: {outcome}, {verdict.message}"
            self.get_logger().info(self._last, throttle_duration_sec=1.0)
            self._last += f", at {self._time:.1f} s"
        self._retunes.publish(verdict)

    def _is_up(self, client: Any) -> bool:
        return bool(client.wait_for_service(DISCOVERY if self.lockstep else 0.0))

    def _health(self) -> Health:
        details = {"last_retune": self._last, "beta": self._gains.beta}
        if self._optimize.service_is_ready():
            return OK, "watching", details
        return WARN, "param_optimizer is not running", details


def main() -> None:
    run_node(MonitorNode)


if __name__ == "__main__":
    main()

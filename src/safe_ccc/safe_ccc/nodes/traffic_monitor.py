"""Watches the chain, and calls the optimiser when the traffic has changed."""

from array import array
from time import monotonic
from typing import Any

from safe_ccc_msgs import msg
from safe_ccc_msgs.srv import OptimizeGains
from std_msgs.msg import Empty

from safe_ccc.nodes.base import OK, WARN, Health, SettingsNode
from safe_ccc.nodes.gains import SENT, gain_messages, gains_from
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.retuning import Retuning, is_check, is_verdict_due, steps_between_verdicts
from safe_ccc.tuning.monitor import Monitor
from safe_ccc_common.nodes.base import latched, run_node, seconds, stamped
from safe_ccc_common.parameters import Timing

GROUPS = (Timing, Gains, Retuning)
DISCOVERY = 30.0  # s that lockstep waits for the optimiser
PATIENCE = 3.0  # s of the optimiser's silence after which a search counts as lost
NO_OPTIMIZER = "param_optimizer is not running"


class MonitorNode(SettingsNode):
    """Never writes the gains, and knows only those that the controller has announced last."""

    def __init__(self) -> None:
        super().__init__("traffic_monitor", GROUPS)
        self._gains = self.settings.gains
        self._start_history()
        self._index, self._time = -1, 0.0
        self._trigger = ""  # stays until a search for it has ended, so a lost one is made again
        self._request: Any = None  # made at a check, and waiting for its step
        self._call: Any = None
        self._heard = 0.0  # when the optimiser last gave a sign of life
        self._last = "none yet"
        self._optimize = self.create_client(OptimizeGains, "optimize_gains")
        self._retunes = self.publisher(msg.Retune, "retune")
        self.create_subscription(msg.Gains, "gains", self._on_gains, latched())
        self.create_subscription(Empty, "optimizer_busy", self._follow_search, 10)
        backlog = steps_between_verdicts(self.settings.retuning, self.settings.timing.step)
        self.subscribe(msg.Chain, "chain", self._on_chain, depth=backlog)
        self.every_second(self._drop_lost_search)
        self.report_health(self._health)

    def time(self) -> float:
        return self._time

    def _on_gains(self, message: msg.Gains) -> None:
        before, self._gains = self._gains, gains_from(message.gains)
        if len(self._gains.beta) != len(before.beta):  # the history has one column a gain
            self._start_history()
        self._follow_search()

    def _start_history(self) -> None:
        self._monitor = Monitor(self.settings._replace(gains=self._gains))

    def _on_chain(self, chain: msg.Chain) -> None:
        time = seconds(chain.header.stamp)
        if time < self._time:  # a looping bag
            self._start_history()
        self._index, self._time = self._index + 1, time
        self._monitor.observe(chain.speed)
        retuning, step = self.settings.retuning, self.settings.timing.step
        if is_check(self._index, retuning, step) and self._call is None:
            self._trigger = self._monitor.check() or self._trigger
            columns = self._monitor.history().T if self._trigger else ()
            vehicles = [msg.SpeedHistory(speed=array("d", column)) for column in columns]
            self._request = OptimizeGains.Request(step=self._monitor.step, vehicles=vehicles)
        # In lockstep the search waits until the controller stands before the step that it is for.
        if self._request and (not self.lockstep or is_verdict_due(self._index + 1, retuning, step)):
            request, self._request = self._request, None
            self._search(request)

    def _search(self, request: Any) -> None:
        if not self._trigger:
            self._announce("")
        elif not self._optimize.wait_for_service(DISCOVERY if self.lockstep else 0.0):
            self._announce(NO_OPTIMIZER)
        else:
            self._call, self._heard = self._optimize.call_async(request), monotonic()
            self._call.add_done_callback(self._follow_search)

    def _follow_search(self, _: object = None) -> None:
        """A search is over once it is answered and any better gains are the controller's."""
        self._heard = monotonic()
        answer = self._call and self._call.result()
        if answer and (not answer.improved or gains_from(answer.gains) == self._gains):
            self._announce(answer.message.removesuffix(SENT), answer.improved)
            self._trigger, self._call = "", None

    def _drop_lost_search(self) -> None:
        """Lockstep waits for a slow answer, since its result must not depend on the machine."""
        if self._call and monotonic() - self._heard > PATIENCE:
            answer = self._call.result()
            if answer or not self.lockstep:
                self._announce(answer.message if answer else "param_optimizer did not answer")
                self._optimize.remove_pending_request(self._call)
                self._call = None

    def _announce(self, message: str, accepted: bool = False) -> None:
        gains = gain_messages(self._gains)
        verdict = msg.Retune(trigger=self._trigger, accepted=accepted, message=message, gains=gains)
        if self._trigger:
            self._last = f"{self._trigger}: {'new gains' if accepted else 'gains kept'}, {message}"
            self.get_logger().info(self._last, throttle_duration_sec=1.0)
            self._last += f", at {self._time:.1f} s"
        self._retunes.publish(stamped(verdict, self._time + self.settings.timing.step))

    def _health(self) -> Health:
        details = {"last_retune": self._last, "beta": self._gains.beta}
        if self._optimize.service_is_ready():
            return OK, "watching", details
        return WARN, NO_OPTIMIZER, details


def main() -> None:
    run_node(MonitorNode)


if __name__ == "__main__":
    main()

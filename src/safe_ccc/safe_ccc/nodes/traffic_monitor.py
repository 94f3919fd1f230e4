"""Watches the chain, and calls the optimiser when the traffic has changed."""

from array import array
from time import monotonic
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from safe_ccc_msgs import msg
from safe_ccc_msgs.srv import OptimizeGains
from std_msgs.msg import Empty
from std_srvs.srv import Trigger

from safe_ccc.nodes.base import OK, WARN, Health
from safe_ccc.nodes.gains import SENT, gain_messages, gains_from
from safe_ccc.nodes.lifecycle import ManagedNode
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.retuning import Retuning, is_check, is_verdict_due, steps_between_verdicts
from safe_ccc.tuning.monitor import Monitor
from safe_ccc_common.nodes.base import latched, run_node, seconds, stamped
from safe_ccc_common.parameters import Timing

GROUPS = (Timing, Gains, Retuning)
DISCOVERY = 30.0  # s that lockstep waits for the optimiser
LOOP = 1.0  # s; stamps that go back further come from a bag that has started again
PATIENCE = 3.0  # s of the optimiser's silence after which a search counts as lost
ASKED = "a call of retune"
NO_OPTIMIZER = "param_optimizer is not running"


class MonitorNode(ManagedNode):
    """Never writes the gains, and knows only those that the controller has announced last."""

    def __init__(self) -> None:
        super().__init__("traffic_monitor", GROUPS)
        self._gains = self.settings.gains
        self._start_history()
        self._index, self._vehicles = -1, 0
        self._trigger = ""  # stays until a search for it has ended, so a lost one is made again
        self._request: Any = None  # made at a check, and waiting for its step
        self._call: Any = None
        self._callers: list[Future] = []  # of the service, who wait for the search
        self._heard = 0.0  # when the optimiser last gave a sign of life
        self._last = "none yet"
        self._optimize = self.create_client(OptimizeGains, "optimize_gains")
        self._retunes = self.publisher(msg.Retune, "retune")
        self.create_subscription(msg.Gains, "gains", self._on_gains, latched())
        self.create_subscription(Empty, "optimizer_busy", self._follow_search, 10)
        backlog = steps_between_verdicts(self.settings.retuning, self.settings.timing.step)
        self.subscribe(msg.Chain, "chain", self._on_chain, depth=backlog)
        # Reentrant, so that the other callbacks run while it waits for the search.
        handler = _refuse_in_lockstep if self.lockstep else self._on_retune
        self.create_service(Trigger, "retune", handler, callback_group=ReentrantCallbackGroup())
        self.every_second(self._drop_lost_search)
        self.report_health(self._health)

    def _on_gains(self, message: msg.Gains) -> None:
        before, self._gains = self._gains, gains_from(message.gains)
        if len(self._gains.beta) != len(before.beta):  # the history has one column a gain
            self._start_history()
        self._follow_search()

    def _start_history(self) -> None:
        self._monitor = Monitor(self.settings._replace(gains=self._gains))

    def _on_chain(self, chain: msg.Chain) -> None:
        time = self.from_stamp(seconds(chain.header.stamp))
        if time < self.step_time - LOOP:
            self._start_history()
        self._index, self.step_time, self._vehicles = self._index + 1, time, len(chain.speed)
        self._monitor.observe(chain.speed)
        retuning, step = self.settings.retuning, self.settings.timing.step
        if is_check(self._index, retuning, step) and self._call is None and self.is_active:
            self._trigger = self._monitor.check() or self._trigger
            self._request = self._history()
        # In lockstep the search waits until the controller stands before the step that it is for.
        if self._request and (not self.lockstep or is_verdict_due(self._index + 1, retuning, step)):
            request, self._request = self._request, None
            self._search(request)

    async def _on_retune(self, _: Any, response: Any) -> Any:
        """A call during a search gets the outcome of that search."""
        if not self.is_active:
            response.message = f"refused: {self.not_active}"
        elif self._vehicles < min(len(self._gains.beta), 2):
            heard = "only the lead is heard, so the ACC drives" if self._vehicles else "no lead"
            response.message = f"refused: {heard}"
        else:
            self._callers.append(outcome := Future())
            if self._call is None:
                self._trigger = self._trigger or ASKED
                self._search(self._history())
            response.success, response.message = await outcome
        return response

    def _history(self) -> Any:
        columns = self._monitor.history().T if self._trigger else ()
        vehicles = [msg.SpeedHistory(speed=array("d", column)) for column in columns]
        return OptimizeGains.Request(step=self._monitor.step, vehicles=vehicles)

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
            self._announce(answer.message.removesuffix(SENT), answer.success, answer.improved)
            self._trigger, self._call = "", None

    def _drop_lost_search(self) -> None:
        """Lockstep waits for a slow answer, since its result must not depend on the machine."""
        if self._call and monotonic() - self._heard > PATIENCE:
            answer = self._call.result()
            if answer or not self.lockstep:
                self._announce(answer.message if answer else "param_optimizer did not answer")
                self._optimize.remove_pending_request(self._call)
                self._call = None

    def _announce(self, message: str, searched: bool = False, accepted: bool = False) -> None:
        gains = gain_messages(self._gains)
        verdict = msg.Retune(trigger=self._trigger, accepted=accepted, message=message, gains=gains)
        outcome = f"{'new gains' if accepted else 'gains kept'}, {message}"
        if self._trigger:
            self.get_logger().info(f"{self._trigger}: {outcome}", throttle_duration_sec=1.0)
            self._last = f"{self._trigger}: {outcome}, at {self.step_time:.1f} s"
        in_force = self.to_stamp(self.step_time + self.settings.timing.step)
        self._retunes.publish(stamped(verdict, in_force))
        while self._callers:
            self._callers.pop().set_result(
                (searched, outcome if searched else f"refused: {message}")
            )
        if self._trigger == ASKED:  # the caller has been told, and may ask again
            self._trigger = ""

    def _health(self) -> Health:
        details = {"last_retune": self._last, "beta": self._gains.beta}
        if self._optimize.service_is_ready():
            return OK, "watching", details
        return WARN, NO_OPTIMIZER, details


def _refuse_in_lockstep(_: Any, response: Any) -> Any:
    response.message = "refused: a lockstep run must be repeatable; give it a rate"
    return response


def main() -> None:
    run_node(MonitorNode)


if __name__ == "__main__":
    main()

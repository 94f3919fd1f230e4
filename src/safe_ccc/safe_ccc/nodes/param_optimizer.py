"""Finds gains for a history of traffic, as a service."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from rcl_interfaces.srv import SetParametersAtomically
from safe_ccc_msgs import msg
from safe_ccc_msgs.srv import OptimizeGains
from std_msgs.msg import Empty

from safe_ccc.cores import usable_cores
from safe_ccc.nodes.base import SettingsNode
from safe_ccc.nodes.gains import SET_GAINS, gain_messages, gains_from, set_request
from safe_ccc.parameters.settings import GROUPS, Settings
from safe_ccc.tuning.retune import propose
from safe_ccc_common.arrays import Array
from safe_ccc_common.declaration import LONGEST_LIST
from safe_ccc_common.errors import InputError
from safe_ccc_common.nodes.base import latched, run_node

NICENESS = 15  # on a vehicle, searching must never take the processor from driving


class OptimizerNode(SettingsNode):
    def __init__(self) -> None:
        super().__init__("param_optimizer", GROUPS)
        if not self.lockstep:
            os.nice(NICENESS)
            spare_cores = max(usable_cores() - 1, 1)
            os.environ.setdefault("NUMBA_NUM_THREADS", str(spare_cores))
        self._busy = self.create_publisher(Empty, "optimizer_busy", 10)
        self._set_gains = self.create_client(SetParametersAtomically, SET_GAINS)
        self.create_subscription(msg.Gains, "gains", self._on_gains, latched())
        self.create_service(OptimizeGains, "optimize_gains", self._on_request)

    def _on_gains(self, message: msg.Gains) -> None:
        self.settings = self.settings._replace(gains=gains_from(message.gains))

    def _on_request(self, request: Any, response: Any) -> Any:
        try:
            settings = self._settings_for(request)
            with self._heartbeat():
                proposal = propose(_speeds(request), request.step, settings)
        except InputError as refusal:
            response.message, response.gains = str(refusal), gain_messages(self.settings.gains)
            return response
        response.success, response.improved = True, bool(proposal.improved)
        response.message, response.gains = proposal.message, gain_messages(proposal.gains)
        response.cost, response.present_cost = proposal.cost, proposal.present_cost
        if proposal.improved and not request.dry_run:
            if self._set_gains.service_is_ready():
                self._set_gains.call_async(set_request(proposal.gains))
                response.message += "; sent to ccc_controller"
            else:
                response.message += "; no ccc_controller is running"
        return response

    def _settings_for(self, request: Any) -> Settings:
        settings = self.settings.updated(
            {"retune_method": request.method} if request.method else {}
        )
        return settings._replace(gains=gains_from(request.present)) if request.present else settings

    @contextmanager
    def _heartbeat(self) -> Iterator[None]:
        """Tells a lockstep graph, which waits for the search, that it has not stalled."""
        done = threading.Event()

        def beat() -> None:
            while not done.wait(0.5) and self.context.ok():
                self._busy.publish(Empty())

        threading.Thread(target=beat, daemon=True).start()
        try:
            yield
        finally:
            done.set()


def _speeds(request: Any) -> Array:
    if not 1 <= len(request.vehicles) <= LONGEST_LIST:
        raise InputError(
            f"the history must have 1 to {LONGEST_LIST} vehicles, not {len(request.vehicles)}"
        )
    if len({len(vehicle.speed) for vehicle in request.vehicles}) > 1:
        raise InputError("the vehicles' histories differ in length")
    return np.column_stack([vehicle.speed for vehicle in request.vehicles])


def main() -> None:
    run_node(OptimizerNode)


if __name__ == "__main__":
    main()

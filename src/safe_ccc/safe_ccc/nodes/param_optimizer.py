"""Finds gains for a history of traffic, as a service."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from safe_ccc_msgs.srv import OptimizeGains
from std_msgs.msg import Empty

from safe_ccc.nodes import ccc_controller
from safe_ccc.nodes.gains import SENT, gain_messages, gains_from
from safe_ccc.nodes.lifecycle import ManagedNode
from safe_ccc.nodes.remote_parameters import RemoteParameters
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.retuning import Retuning
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.settings import GROUPS
from safe_ccc.tuning.retune import propose
from safe_ccc_common.arrays import Array
from safe_ccc_common.cores import give_way
from safe_ccc_common.declaration import LONGEST_LIST
from safe_ccc_common.errors import InputError
from safe_ccc_common.nodes.base import run_node


class OptimizerNode(ManagedNode):
    """The only node that writes to the gains, which ccc_controller owns as its parameters.

    It keeps no copy: each search starts from what the controller and the filter hold just then.
    Its own parameters stand in for those of a node that is not running.
    """

    def __init__(self) -> None:
        super().__init__("param_optimizer", GROUPS)
        if not self.lockstep:
            give_way()
        self._busy = self.create_publisher(Empty, "optimizer_busy", 10)
        # retune_method is this node's own, although the controller declares its group too.
        driving = [group for group in ccc_controller.GROUPS if group is not Retuning]
        self._controller = RemoteParameters(self, "ccc_controller", driving)
        self._filter = RemoteParameters(self, "cbf_filter", (Barrier,))
        self.create_service(OptimizeGains, "optimize_gains", self._on_request)

    def ready_note(self) -> str:
        if not self.is_active:
            return super().ready_note()
        return f"waiting for calls of {self.resolve_service_name('optimize_gains')}"

    def _on_request(self, request: Any, response: Any) -> Any:
        if not self.is_active:
            response.message, response.gains = self.not_active, gain_messages(self.settings.gains)
            return response
        with self._heartbeat():
            settings, live = self.settings, self._controller.read()
            try:
                method = {"retune_method": request.method} if request.method else {}
                settings = settings.updated(live | self._filter.read())
                present = gains_from(request.present) if request.present else settings.gains
                problem = settings.updated(method | present._asdict())
                proposal = propose(_speeds(request), request.step, problem)
            except InputError as refusal:
                response.message, response.gains = str(refusal), gain_messages(settings.gains)
                return response
            response.success, response.improved = True, bool(proposal.improved)
            response.message, response.gains = proposal.message, gain_messages(proposal.gains)
            response.cost, response.present_cost = proposal.cost, proposal.present_cost
            if proposal.improved and not request.dry_run:
                response.message += self._apply(proposal.gains, live)
        return response

    def _apply(self, gains: Gains, searched_for: Mapping[str, object]) -> str:
        if self._controller.read() != searched_for:
            return "; not applied, as ccc_controller changed during the search"
        refusal = self._controller.write(gains._asdict())
        return f"; {refusal}" if refusal else SENT

    @contextmanager
    def _heartbeat(self) -> Iterator[None]:
        """Tells whoever waits for the search that it is still under way."""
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

"""Reads and writes another node's live parameters, also from inside a callback."""

from collections.abc import Iterable, Mapping
from time import monotonic
from typing import Any

import rclpy
from rcl_interfaces import msg
from rcl_interfaces.srv import GetParameters, SetParametersAtomically
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter

from safe_ccc_common.declaration import live_names
from safe_ccc_common.nodes.base import DeclaredNode

PATIENCE, LOCKSTEP_PATIENCE = 2.0, 30.0  # s, for discovery after the start and for each answer


class RemoteParameters:
    """The live parameters of these groups, as the node called `owner` holds them."""

    def __init__(self, node: DeclaredNode, owner: str, groups: Iterable[type]) -> None:
        self._owner = owner
        self._names = live_names(*groups)
        self._patience = LOCKSTEP_PATIENCE if node.lockstep else PATIENCE
        self._discovered_by = monotonic() + self._patience
        # A callback cannot wait for its own executor, so the calls go through a hidden node.
        self._caller = rclpy.create_node(
            f"_{node.get_name()}_to_{owner}",
            namespace=node.get_namespace(),
            use_global_arguments=False,
            start_parameter_services=False,
            enable_rosout=False,
        )
        self._executor = SingleThreadedExecutor()
        self._get, self._set = (
            self._caller.create_client(kind, node.resolve_service_name(f"{owner}/{name}"))
            for kind, name in (
                (GetParameters, "get_parameters"),
                (SetParametersAtomically, "set_parameters_atomically"),
            )
        )

    def read(self) -> dict[str, object]:
        """The values by name; none if the owner is not running."""
        answer = self._call(self._get, GetParameters.Request(names=self._names))
        return {
            name: Parameter.from_parameter_msg(msg.Parameter(value=value)).value
            for name, value in zip(self._names, answer.values if answer else (), strict=False)
        }

    def write(self, values: Mapping[str, object]) -> str:
        """Sets all of the values or none. Returns why not, or nothing."""
        changes = [Parameter(name, value=v).to_parameter_msg() for name, v in values.items()]
        answer = self._call(self._set, SetParametersAtomically.Request(parameters=changes))
        return answer.result.reason if answer else f"no {self._owner} is running"

    def _call(self, client: Any, request: Any) -> Any:
        if not client.wait_for_service(max(self._discovered_by - monotonic(), 0.0)):
            return None
        call = client.call_async(request)
        rclpy.spin_until_future_complete(self._caller, call, self._executor, self._patience)
        client.remove_pending_request(call)
        return call.result()

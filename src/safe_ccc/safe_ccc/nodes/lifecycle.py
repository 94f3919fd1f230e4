"""The base of the vehicle's nodes, which a lifecycle manager may start and stop."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from lifecycle_msgs.srv import ChangeState
from rclpy.lifecycle import LifecycleNodeMixin, LifecycleState, TransitionCallbackReturn

from safe_ccc.nodes.base import WARN, Health, SettingsNode
from safe_ccc.parameters.wiring import Management


class ManagedNode(SettingsNode, LifecycleNodeMixin):
    """With `lifecycle` it starts unconfigured. Without, it is a plain node that is always active.

    It listens in every state, so that its estimates are current when it is activated.
    """

    def __init__(self, name: str, groups: Iterable[type]) -> None:
        super().__init__(name, (*groups, Management))
        self.is_active = self.has_been_active = not self.group(Management).lifecycle
        self.not_active = f"{name} is not active"
        if not self.is_active:
            LifecycleNodeMixin.__init__(self)
            (service,) = (each for each in self.services if each.srv_type is ChangeState)
            service.callback = partial(_refusing_invalid, service.callback)

    def on_activity_change(self) -> None:
        """Called when `is_active` has changed."""

    def on_activate(self, state: LifecycleState) -> TransitionCallbackReturn:
        return self._become(active=True)

    def on_deactivate(self, state: LifecycleState) -> TransitionCallbackReturn:
        return self._become(active=False)

    on_shutdown = on_error = on_deactivate

    def ready_note(self) -> str:
        return super().ready_note() if self.is_active else "waiting to be activated"

    def report_health(self, check: Callable[[], Health]) -> None:
        def with_activity() -> Health:
            level, summary, details = check()
            if self.is_active:
                return level, summary, details
            return (level, summary, details) if level > WARN else (WARN, "not active", details)

        super().report_health(with_activity)

    def _become(self, active: bool) -> TransitionCallbackReturn:
        if active != self.is_active:
            self.is_active, self.has_been_active = active, True
            self.on_activity_change()
        return TransitionCallbackReturn.SUCCESS


def _refusing_invalid(change_state: Callable[[Any, Any], Any], request: Any, response: Any) -> Any:
    """rclpy raises on a transition that the state does not have, which would end the process."""
    try:
        return change_state(request, response)
    except RuntimeError:
        response.success = False
        return response

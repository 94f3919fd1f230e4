"""ccc_controller with an injected failure. Only simulations that ask for one start it."""

from math import nan

from safe_ccc.nodes.ccc_controller import ControllerNode
from safe_ccc.nodes.commands import DROPOUT, accel_message
from safe_ccc.sim.faults import corrupt_command
from safe_ccc_common.nodes.base import run_node
from safe_ccc_common.parameters import FaultInjection
from safe_ccc_common.signals import ORIGIN


class FaultyController(ControllerNode):
    """Corrupts or withholds its requests while the injected fault lasts."""

    def __init__(self) -> None:
        super().__init__((FaultInjection,))

    def send(self, now: float, accel: float) -> None:
        command = corrupt_command(accel, self.settings.injection.fault_at(now - ORIGIN))
        if command is not None:
            super().send(now, command)
        elif self.lockstep:
            self.desired.publish(accel_message(now, nan, DROPOUT))


def main() -> None:
    run_node(FaultyController)


if __name__ == "__main__":
    main()

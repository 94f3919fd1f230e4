"""Parameters that wire this package's nodes into a graph."""

from typing import Annotated, NamedTuple

from safe_ccc_common.declaration import Spec, declarations
from safe_ccc_common.nodes.wiring import Clocking, Playback, Seating

# Printed by sim_recorder as cues for an outside player: to start paused, and to resume.
READY, CLOCKED = "every node is ready", "every node has the clock"
# Parameters that rclpy gives every node, or their prefixes.
ROS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides.")


class Operation(NamedTuple):
    """Operation"""

    has_driver: Annotated[
        bool,
        Spec("Start disengaged and keep faults until they are cleared. A simulation has none."),
    ] = True


class Management(NamedTuple):
    """Lifecycle"""

    lifecycle: Annotated[
        bool, Spec("Be a managed node, which starts unconfigured and answers `ros2 lifecycle`.")
    ] = False


class Scoring(NamedTuple):
    """End of a simulation"""

    steps: Annotated[int, Spec("Length of the run.", "", 1, 1e9)] = 1
    outcome_file: Annotated[str, Spec("Where the run's outcome is saved.")] = "outcome.npz"
    record_bag: Annotated[str, Spec("A new bag for every topic; empty for none.")] = ""
    print_progress: Annotated[bool, Spec("Print the count of finished steps as it grows.")] = False


WIRING = (Clocking, Operation, Management, Seating, Playback, Scoring)
WIRED = {name: d for group in WIRING for name, d in declarations(group).items()}

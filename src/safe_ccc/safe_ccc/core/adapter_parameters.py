"""Parameters of the adapters to other stacks."""

from typing import Annotated, NamedTuple

from v2v_sim.parameters import Spec


class Mounting(NamedTuple):
    """Where things are on the vehicle"""

    front_offset: Annotated[float, Spec("From base_link to the front bumper.", "m", 0, 20)] = 3.8

"""What a launch file needs to start a simulation, beyond graph.launching."""

from dataclasses import replace
from typing import Any

from safe_ccc.graph.arguments import Arguments, parameter_options
from safe_ccc.sim.options import Options


def options(given: Arguments, **more: Any) -> Options:
    """The options that PARAMETER_ARGUMENTS choose, with `more` added, such as the seat."""
    return replace(Options(**vars(parameter_options(given))), **more)

"""Gains as messages, and as one atomic change of the controller's parameters."""

from collections.abc import Iterable
from typing import Any

from rcl_interfaces.srv import SetParametersAtomically
from rclpy.parameter import Parameter
from safe_ccc_msgs.msg import Gain

from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.settings import DECLARED, Settings
from safe_ccc_common.errors import InputError

SET_GAINS = "ccc_controller/set_parameters_atomically"


def gain_messages(gains: Gains) -> list[Gain]:
    named = gains._asdict().items()
    return [Gain(name=name, values=v if isinstance(v, tuple) else [v]) for name, v in named]


def gains_from(messages: Iterable[Gain]) -> Gains:
    """Gains that are not named take their defaults, those of the paper's law."""
    values: dict[str, object] = {}
    for gain in messages:
        if gain.name not in Gains._fields:
            raise InputError(f"{gain.name!r} is not a gain")
        scalar = DECLARED[gain.name].kind is float and len(gain.values) == 1
        values[gain.name] = gain.values[0] if scalar else tuple(gain.values)
    return Settings().updated(values).gains


def set_request(gains: Gains) -> Any:
    values = {name: list(v) if isinstance(v, tuple) else v for name, v in gains._asdict().items()}
    parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
    return SetParametersAtomically.Request(parameters=parameters)

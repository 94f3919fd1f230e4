"""Gains to and from ROS messages."""

from collections.abc import Iterable

from safe_ccc_msgs.msg import Gain

from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.settings import DECLARED, Settings
from safe_ccc_common.errors import InputError

SENT = "; sent to ccc_controller"  # ends the optimiser's answer when it has applied its gains


def gain_messages(gains: Gains | Barrier) -> list[Gain]:
    """One message a gain, in the unit of its parameter."""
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

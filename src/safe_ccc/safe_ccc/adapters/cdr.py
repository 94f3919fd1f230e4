"""Reads the leading fields of a serialised ROS message, up to the first array or string.

rclpy builds hundreds of objects for one CAM, which is too slow for a busy road. All that we need
of a CAM lies in that leading part, where every field has a fixed place.
"""

from struct import Struct, calcsize
from types import SimpleNamespace
from typing import Any

from safe_ccc.safety.watchdog import Unusable

CODES = {
    **{"boolean": "?", "float": "f", "double": "d"},
    **{"int8": "b", "int16": "h", "int32": "i", "int64": "q"},
    **{"uint8": "B", "uint16": "H", "uint32": "I", "uint64": "Q"},
}
BYTE_ORDERS = {b"\0\0": ">", b"\0\1": "<"}  # the first two bytes of plain CDR
HEADER = 4  # bytes


class LeadingFields:
    """A decoder for the fixed-size start of one message type."""

    def __init__(self, example: Any) -> None:
        """Takes the layout from a message of the installed type, so it suits any version."""
        self._message = SimpleNamespace()
        self._places: list[tuple[SimpleNamespace, str]] = []
        self._format = ""
        self._lay_out(example, self._message)
        self._structs = {mark: Struct(order + self._format) for mark, order in BYTE_ORDERS.items()}

    def read(self, data: bytes) -> SimpleNamespace:
        """Shaped like the message, without its later fields. The next call overwrites it."""
        layout = self._structs.get(data[:2])
        if layout is None or len(data) < HEADER + layout.size:
            raise Unusable("a message is cut short, or is not in plain CDR")
        for (owner, name), value in zip(
            self._places, layout.unpack_from(data, HEADER), strict=True
        ):
            setattr(owner, name, value)
        return self._message

    def _lay_out(self, example: Any, owner: SimpleNamespace) -> bool:
        """Tells whether all of the example has a fixed place."""
        for name, kind in example.get_fields_and_field_types().items():
            if code := CODES.get(kind):
                padding = -calcsize("<" + self._format) % calcsize("<" + code)
                self._format += "x" * padding + code
                self._places.append((owner, name))
                continue
            part = getattr(example, name)
            if not hasattr(part, "get_fields_and_field_types"):
                return False
            setattr(owner, name, SimpleNamespace())
            if not self._lay_out(part, getattr(owner, name)):
                return False
        return True

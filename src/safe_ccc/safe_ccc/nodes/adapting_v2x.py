"""The node that turns BSMs or CAMs into `v2v`, one publication a step."""

from typing import Any

from safe_ccc_msgs.msg import V2V
from sensor_msgs.msg import NavSatFix

from safe_ccc.adapters.broadcasts import DECODERS
from safe_ccc.adapters.cdr import LeadingFields
from safe_ccc.adapters.senders import SenderPlacer
from safe_ccc.nodes.adapting import AdapterNode
from safe_ccc.parameters.adapters import AssumedSize, Mounting, V2XInput
from safe_ccc.parameters.control import FusionParams
from safe_ccc.safety.watchdog import Unusable
from safe_ccc_common.nodes.conversions import v2v_message
from safe_ccc_common.parameters import Timing

BURST = 400  # messages that may queue up: senders are synchronised by GNSS


class V2XNode(AdapterNode):
    """Collects broadcasts, and places their senders on our road."""

    def __init__(self, key: str, leading_fields_only: bool = False) -> None:
        super().__init__(key, (Timing, Mounting, AssumedSize, V2XInput, FusionParams))
        package = str(self.values[f"{key}_package"])
        kind = self.foreign_type(package)
        self._decode = DECODERS[package]
        self._placer = SenderPlacer(self.own, self.settings)
        self._v2v = self.publisher(V2V, "v2v")
        self._reader = LeadingFields(kind()) if leading_fields_only else None
        radio = self.subscribe(
            kind, self.foreign_topic, self._on_broadcast, BURST, sensor=True, optional=True
        )
        radio.raw = leading_fields_only
        self.subscribe(NavSatFix, "fix", self._on_fix, sensor=True)
        self.create_timer(self.settings.timing.step, self._publish)

    def _on_broadcast(self, message: Any) -> None:
        now = self.note_message()
        try:
            fields = self._reader.read(message) if self._reader else message
            if broadcast := self._decode(fields, now, self.settings):
                self._placer.hear(broadcast)
        except Unusable as problem:
            self.note_problem(problem)

    def _on_fix(self, fix: NavSatFix) -> None:
        try:
            self._placer.position.take(fix)
        except Unusable as problem:
            self.note_problem(f"fix ignored: {problem}")

    def _publish(self) -> None:
        now = self.now()
        try:
            senders = self._placer.batch(now)
        except Unusable as problem:
            self.note_problem(problem)
            senders = []
        if self.is_active:
            self._v2v.publish(v2v_message(now, senders))

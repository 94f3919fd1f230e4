"""The node that turns a list of objects into `radar`."""

from collections.abc import Callable, Iterable
from typing import Any

from safe_ccc_msgs.msg import Radar

from safe_ccc.adapters.cdr import LeadingFields
from safe_ccc.adapters.detector import DetectorWatch
from safe_ccc.adapters.lead import LeadSelector
from safe_ccc.adapters.obstacles import Obstacle
from safe_ccc.adapters.odometry import OwnMotion
from safe_ccc.adapters.reading import stamp_of
from safe_ccc.nodes.adapting import AdapterNode
from safe_ccc.parameters.adapters import AssumedSize, LeadChoice, Mounting
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import Unusable
from safe_ccc_common.nodes.conversions import radar_message
from safe_ccc_common.signals import RadarReading

DETECTIONS = "detected_objects"


class LeadNode(AdapterNode):
    """Answers each list with one reading, which is NO_DATA if the list cannot be judged."""

    def __init__(
        self, key: str, convert: Callable[[Any, OwnMotion, Settings], Iterable[Obstacle]]
    ) -> None:
        super().__init__(key, (Mounting, AssumedSize, LeadChoice, Barrier))
        self._convert = convert
        self._selector = LeadSelector(self.settings)
        self.subscribe(self.foreign_type(), self.foreign_topic, self._on_list, depth=1, sensor=True)
        self._radar = self.publisher(Radar, "radar")
        self._detector: DetectorWatch | None = None
        timeout = self.settings.lead_choice.detector_timeout
        if timeout and DETECTIONS in self.adapter.subscribes:
            self._detector = DetectorWatch(timeout)
            kind = self.foreign_type(topic=DETECTIONS)
            # Only the stamp is needed, and building every object would cost more than all the rest.
            self._header = LeadingFields(kind())
            self.subscribe(kind, DETECTIONS, self._on_detections, sensor=True).raw = True

    def _on_detections(self, data: bytes) -> None:
        assert self._detector
        try:
            self._detector.on_detection(stamp_of(self._header.read(data)))
        except Unusable as problem:
            self.note_problem(problem)

    def _on_list(self, message: Any) -> None:
        self.note_message()
        time = stamp_of(message)
        try:
            obstacles = self._convert(message, self.own, self.settings)
            motion = self.own.at(time)
            reading = self._selector.select(motion, obstacles)
            if self._detector:
                reading = self._detector.dated(reading, motion.speed)
        except Unusable as problem:
            self.note_problem(problem)
            reading = RadarReading(time)
        if self.is_active:
            self._radar.publish(radar_message(reading))

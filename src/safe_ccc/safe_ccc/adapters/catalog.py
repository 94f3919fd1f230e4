"""Every adapter, for `safe-ccc drive`, the launch file and the reference page."""

from collections.abc import Mapping
from typing import Literal, NamedTuple


class Adapter(NamedTuple):
    """One adapter's node, and the topics that it joins."""

    executable: str
    provides: Literal["radar", "v2v", "speed_limits", "command"]
    packages: tuple[str, ...]  # foreign message packages; it needs one, by default the first
    subscribes: Mapping[str, str]  # relative topic: its type; a foreign one comes first
    publishes: Mapping[str, str]
    summary: str


_ODOM = {"odom": "nav_msgs/msg/Odometry"}
_POSITION = {"fix": "sensor_msgs/msg/NavSatFix", **_ODOM}
_RADAR = {"radar": "safe_ccc_msgs/msg/Radar"}
_V2V = {"v2v": "safe_ccc_msgs/msg/V2V"}
_ACCEL = "geometry_msgs/msg/AccelStamped"
_FILTER = {
    "accel_safe": _ACCEL,
    "filter_status": "safe_ccc_msgs/msg/FilterStatus",
    "driver_override": "std_msgs/msg/Bool",
    "accelerator_pressed": "std_msgs/msg/Bool",
    **_ODOM,
}
# The first with the parameter guard_upstream, and else the second with upstream_ceiling.
_DESIRED = {"accel_desired": _ACCEL, "accel_ceiling": _ACCEL}
_CONTROL = "autoware_control_msgs/msg/Control"
_DRIVE = "ackermann_msgs/msg/AckermannDriveStamped"

ADAPTERS: dict[str, Adapter] = {
    "radar_tracks": Adapter(
        "radar_tracks_adapter",
        "radar",
        ("radar_msgs",),
        {"radar_tracks": "radar_msgs/msg/RadarTracks", **_ODOM},
        _RADAR,
        "Picks the lead from a radar's tracks.",
    ),
    "autoware_objects": Adapter(
        "autoware_objects_adapter",
        "radar",
        ("autoware_perception_msgs",),
        {
            "tracked_objects": "autoware_perception_msgs/msg/TrackedObjects",
            "detected_objects": "autoware_perception_msgs/msg/DetectedObjects",  # detector_timeout
            **_ODOM,
        },
        _RADAR,
        "Picks the lead from Autoware's tracked objects.",
    ),
    "bsm": Adapter(
        "bsm_adapter",
        "v2v",
        ("j2735_v2x_msgs", "carma_v2x_msgs"),
        {"bsm": "j2735_v2x_msgs/msg/BSM", **_POSITION},
        _V2V,
        "Places the senders of SAE J2735 BSMs on our road.",
    ),
    "cam": Adapter(
        "cam_adapter",
        "v2v",
        ("etsi_its_cam_msgs", "etsi_its_cam_ts_msgs"),
        {"cam": "etsi_its_cam_msgs/msg/CAM", **_POSITION},
        _V2V,
        "Places the senders of ETSI CAMs on our road.",
    ),
    "path": Adapter(
        "path_adapter",
        "speed_limits",
        ("nav_msgs",),
        {"path": "nav_msgs/msg/Path", **_ODOM},
        {"speed_limits": "safe_ccc_msgs/msg/SpeedLimits"},
        "Turns the bends of a planned path into speed limits.",
    ),
    "autoware_control": Adapter(
        "autoware_control_adapter",
        "command",
        ("autoware_control_msgs",),
        {"upstream_control_cmd": _CONTROL, **_FILTER},
        {"control_cmd": _CONTROL, **_DESIRED},
        "Puts the safe acceleration into Autoware's control command.",
    ),
    "ackermann": Adapter(
        "ackermann_adapter",
        "command",
        ("ackermann_msgs",),
        {"upstream_ackermann_cmd": _DRIVE, **_FILTER},
        {"ackermann_cmd": _DRIVE, **_DESIRED},
        "Puts the safe acceleration into an Ackermann drive command.",
    ),
}

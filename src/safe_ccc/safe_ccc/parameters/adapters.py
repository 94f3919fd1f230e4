"""Parameters of the adapters to other stacks."""

from typing import Annotated, NamedTuple

from safe_ccc_common.declaration import Spec


class Mounting(NamedTuple):
    """Where things are on the vehicle"""

    base_frame: Annotated[str, Spec("The frame of the vehicle and its odometry.")] = "base_link"
    front_offset: Annotated[float, Spec("From base_link to the front bumper.", "m", 0, 20)] = 3.8
    vehicle_width: Annotated[float, Spec("Our own width.", "m", 0.1, 5)] = 1.9
    radar_frame: Annotated[str, Spec("The frame of the radar.")] = "radar"
    radar_x: Annotated[float, Spec("The radar, ahead of base_link.", "m", -20, 20)] = 3.8
    radar_y: Annotated[float, Spec("The radar, left of base_link.", "m", -3, 3)] = 0.0
    radar_yaw: Annotated[float, Spec("How far the radar is turned left.", "rad", -1, 1)] = 0.0
    antenna_x: Annotated[float, Spec("The GNSS antenna, ahead of base_link.", "m", -20, 20)] = 0.0
    antenna_y: Annotated[float, Spec("The GNSS antenna, left of base_link.", "m", -3, 3)] = 0.0


class AssumedSize(NamedTuple):
    """Vehicles of unknown size"""

    assumed_length: Annotated[
        float, Spec("Length of an object or sender that reports none.", "m", 0, 30)
    ] = 4.8
    assumed_width: Annotated[float, Spec("Width of an object that reports none.", "m", 0, 5)] = 1.8


class LeadChoice(NamedTuple):
    """Adapters that choose the lead"""

    track_velocity: Annotated[
        str,
        Spec(
            "Whether a radar track's velocity is relative to the radar or over the ground.",
            choices=("relative", "absolute"),
        ),
    ] = "relative"
    side_margin: Annotated[
        float, Spec("A moving object this close to our side is in our way.", "m", 0, 3)
    ] = 0.4
    stationary_range: Annotated[
        float,
        Spec("Beyond this, an object at rest is clutter unless it is the lead.", "m", 5, 1000),
    ] = 1000.0
    overhead_height: Annotated[
        float,
        Spec("A radar track at rest and wholly this far above z = 0 is clutter.", "m", 1, 1000),
    ] = 1000.0
    detector_timeout: Annotated[
        float,
        Spec(
            "Tracked objects are void when detected_objects is this old; 0 does not watch it.",
            "s",
            0,
            2,
        ),
    ] = 0.0


class V2XInput(NamedTuple):
    """Adapters for BSM and CAM"""

    bsm_package: Annotated[
        str, Spec("The form in which BSMs arrive.", choices=("j2735_v2x_msgs", "carma_v2x_msgs"))
    ] = "j2735_v2x_msgs"
    cam_package: Annotated[
        str,
        Spec(
            "The form in which CAMs arrive.", choices=("etsi_its_cam_msgs", "etsi_its_cam_ts_msgs")
        ),
    ] = "etsi_its_cam_msgs"
    v2x_time: Annotated[
        str,
        Spec(
            "Date a message by its sender's time, which needs our clock on UTC, or by its arrival.",
            choices=("sender", "arrival"),
        ),
    ] = "sender"
    leap_seconds: Annotated[int, Spec("Since 2004; a CAM's time counts them.", "s", 0, 60)] = 5
    v2x_reach: Annotated[float, Spec("Senders further away are ignored.", "m", 50, 1000)] = 400.0
    fix_timeout: Annotated[
        float, Spec("How long odometry carries our position on without a fix.", "s", 0.1, 30)
    ] = 2.0


class BendLimits(NamedTuple):
    """Adapter for a path"""

    lateral_accel: Annotated[
        float, Spec("The sideways acceleration that a bend's speed limit allows.", "m/s²", 0.1, 10)
    ] = 2.0
    path_timeout: Annotated[
        float, Spec("A path this old is stale; 0 keeps it until the next.", "s", 0, 3600)
    ] = 2.0


class CommandOutput(NamedTuple):
    """Adapters that command the vehicle"""

    guard_upstream: Annotated[
        bool, Spec("Publish the upstream command's acceleration as accel_desired.")
    ] = False
    upstream_timeout: Annotated[
        float, Spec("The vehicle is stopped when its steering command is this old.", "s", 0.05, 5)
    ] = 0.5
    speed_preview: Annotated[
        float, Spec("How far beyond the delay the commanded speed looks ahead.", "s", 0.2, 5)
    ] = 0.5
    slope_compensation: Annotated[
        bool, Spec("Add g·sin(pitch) to Autoware's acceleration, as its own follower does.")
    ] = True
    upstream_ceiling: Annotated[
        bool,
        Spec("Publish upstream's request as accel_ceiling, unless guard_upstream is set."),
    ] = False

"""radar_msgs/RadarTracks and Autoware's TrackedObjects as obstacles in our own frame."""

from cmath import isfinite
from collections.abc import Iterator
from math import nan
from typing import Any, NamedTuple

from safe_ccc.adapters.odometry import Motion, OwnMotion
from safe_ccc.adapters.plane import Pose, facing, flat, turned
from safe_ccc.adapters.reading import stamp_of
from safe_ccc.parameters.adapters import AssumedSize, Mounting
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import Unusable

CYLINDER, POLYGON = 1, 2  # of autoware_perception_msgs/Shape
NO_ORIENTATION = 0  # of TrackedObjectKinematics
UNKNOWN = complex(nan, nan)


class Obstacle(NamedTuple):
    """In base_link's axes. Whatever the message got wrong is NaN."""

    id: int
    centre: complex
    outline: list[complex]
    velocity: complex  # over the ground
    acceleration: complex = UNKNOWN
    underside: float = 0.0  # m above the frame's z = 0


def from_radar_tracks(message: Any, own: OwnMotion, settings: Settings) -> Iterator[Obstacle]:
    """The obstacles of a radar_msgs/RadarTracks, with velocities over the ground."""
    motion = own.at(stamp_of(message))
    frame, moves_with_us = frame_pose(message.header.frame_id, own, motion, settings.mounting)
    relative = moves_with_us and settings.lead_choice.track_velocity == "relative"
    for track in message.tracks:
        body = Pose(frame.outward(flat(track.position)), frame.direction)
        velocity = flat(track.velocity) * frame.direction
        acceleration = flat(track.acceleration) * frame.direction
        if relative:
            velocity += motion.speed + 1j * motion.yaw_rate * body.position
            acceleration = UNKNOWN  # odometry does not tell our own
        outline = _box(body, track.size.x, track.size.y, settings.assumed_size)
        underside = track.position.z - abs(track.size.z) / 2 if moves_with_us else 0.0
        yield Obstacle(_id(track.uuid), body.position, outline, velocity, acceleration, underside)


def from_tracked_objects(message: Any, own: OwnMotion, settings: Settings) -> Iterator[Obstacle]:
    """The obstacles of an autoware_perception_msgs/TrackedObjects."""
    frame, _ = frame_pose(
        message.header.frame_id, own, own.at(stamp_of(message)), settings.mounting
    )
    for tracked in message.objects:
        kinematics = tracked.kinematics
        pose = kinematics.pose_with_covariance.pose
        direction = facing(pose.orientation)
        if kinematics.orientation_availability == NO_ORIENTATION and not isfinite(direction):
            direction = 1 + 0j
        body = Pose(frame.outward(flat(pose.position)), frame.direction * direction)
        # The twist is in the object's own axes, so one that is flipped comes out the same.
        yield Obstacle(
            _id(tracked.object_id),
            body.position,
            _outline(body, tracked.shape, settings.assumed_size),
            flat(kinematics.twist_with_covariance.twist.linear) * body.direction,
            flat(kinematics.acceleration_with_covariance.accel.linear) * body.direction,
        )


def frame_pose(name: str, own: OwnMotion, motion: Motion, mounting: Mounting) -> tuple[Pose, bool]:
    """The named frame's pose in base_link, and whether it is fixed to the vehicle."""
    if name == mounting.base_frame:
        return Pose(), True
    if name == mounting.radar_frame:
        return Pose(complex(mounting.radar_x, mounting.radar_y), turned(mounting.radar_yaw)), True
    if not name or name != own.frame:
        raise Unusable(f"frame {name!r} is not base_frame, radar_frame or the odometry's frame")
    if own.child_frame not in ("", mounting.base_frame):
        raise Unusable(f"the odometry's pose is that of {own.child_frame!r}, not of base_frame")
    if not all(map(isfinite, motion.reported)):
        raise Unusable("the odometry has no valid pose")
    return motion.reported.inverse(), False


def _outline(body: Pose, shape: Any, assumed: AssumedSize) -> list[complex]:
    if shape.type == POLYGON and shape.footprint.points:
        return [body.outward(flat(point)) for point in shape.footprint.points]
    size = shape.dimensions
    if shape.type == CYLINDER:
        return _box(Pose(body.position), size.x, size.x, assumed)
    return _box(body, size.x, size.y, assumed)


def _box(body: Pose, length: float, width: float, assumed: AssumedSize) -> list[complex]:
    corner = complex(length or assumed.assumed_length, width or assumed.assumed_width) / 2
    return [body.outward(p) for p in (corner, -corner.conjugate(), -corner, corner.conjugate())]


def _id(uuid: Any) -> int:
    """Folds 16 bytes into 8, since drivers put their counter at either end. 0 stays untracked."""
    high, low = divmod(int.from_bytes(bytes(uuid.uuid), "big"), 2**64)
    return (31 * high + low) % 2**64

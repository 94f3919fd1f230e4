"""Where we are on the earth: GNSS fixes, joined up and given a heading by odometry."""

from math import cos, exp, radians, sin, sqrt
from typing import Any, NamedTuple

from safe_ccc.adapters.odometry import OwnMotion
from safe_ccc.adapters.plane import Pose
from safe_ccc.adapters.reading import stamp_of
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import Unusable

EQUATOR_RADIUS, ECCENTRICITY_SQUARED = 6_378_137.0, 6.694_379_990_14e-3  # WGS 84
HEADING_MEMORY = 30.0  # m of travel over which the heading is averaged
HEADING_TRAVEL = 4.0  # m of travel before there is one
JUMP, JUMP_SHARE = 3.0, 0.2  # m and share of the way by which fixes and odometry may disagree


class TangentPlane(NamedTuple):
    """East and north in metres, accurate near one place. It moves along with us."""

    latitude: float
    longitude: float
    position: complex
    east_scale: float  # m a degree
    north_scale: float

    @staticmethod
    def around(latitude: float, longitude: float, position: complex) -> "TangentPlane":
        """The plane that touches the earth at a fix, in degrees, which lies at `position` m."""
        squeeze = 1 - ECCENTRICITY_SQUARED * sin(radians(latitude)) ** 2
        degree = radians(EQUATOR_RADIUS) / sqrt(squeeze)
        scales = degree * cos(radians(latitude)), degree * (1 - ECCENTRICITY_SQUARED) / squeeze
        return TangentPlane(latitude, longitude, position, *scales)

    def point(self, latitude: float, longitude: float) -> complex:
        """Metres east and north on the plane, of a fix in degrees."""
        east = (longitude - self.longitude + 180) % 360 - 180
        north = latitude - self.latitude
        return self.position + complex(east * self.east_scale, north * self.north_scale)


class OwnPosition:
    """Our pose on a tangent plane that follows the latest fix."""

    def __init__(self, own: OwnMotion, settings: Settings) -> None:
        self.plane = TangentPlane.around(0.0, 0.0, 0j)
        self._own = own
        self._antenna = complex(settings.mounting.antenna_x, settings.mounting.antenna_y)
        self._timeout = settings.v2x.fix_timeout
        self._fixed: float | None = None  # when the last fix was
        self._reckoned = 0j  # where dead reckoning had the antenna then
        # Turns dead reckoning's axes into the plane's. Its length is the travel that it rests on.
        self._rotation = 0j

    def take(self, fix: Any) -> None:
        """Takes a sensor_msgs/NavSatFix, or raises Unusable."""
        if fix.status.status < 0 or not (abs(fix.latitude) <= 90 and abs(fix.longitude) <= 180):
            raise Unusable("no GNSS fix")
        time = stamp_of(fix)
        reckoned = self._own.at(time).reckoned.outward(self._antenna)
        point = self.plane.point(fix.latitude, fix.longitude)
        if self._fixed is None or abs(time - self._fixed) > self._timeout:
            self._rotation = 0j
        elif time <= self._fixed:
            return
        else:
            self._learn_heading(point - self.plane.position, reckoned - self._reckoned)
        self.plane = TangentPlane.around(fix.latitude, fix.longitude, point)
        self._fixed, self._reckoned = time, reckoned

    def at(self, time: float) -> Pose:
        """base_link on the plane."""
        if self._fixed is None or abs(time - self._fixed) > self._timeout:
            raise Unusable("GNSS fix missing" if self._fixed is None else "GNSS fix stale")
        if abs(self._rotation) < HEADING_TRAVEL:
            raise Unusable("heading unknown until we have moved")
        rotation = self._rotation / abs(self._rotation)
        reckoned = self._own.at(time).reckoned
        position = self.plane.position + (reckoned.position - self._reckoned) * rotation
        return Pose(position, reckoned.direction * rotation)

    def _learn_heading(self, charted: complex, reckoned: complex) -> None:
        travel = abs(reckoned)
        if travel < 0.01:
            return
        known = abs(self._rotation)
        turn = charted * reckoned.conjugate() / travel
        miss = abs(turn - travel * self._rotation / known) if known >= HEADING_TRAVEL else 0.0
        # Forgetting goes on during a jump, so that a wrong heading cannot reject fixes for ever.
        self._rotation *= exp(-travel / HEADING_MEMORY)
        if max(miss, abs(abs(charted) - travel)) < JUMP + JUMP_SHARE * travel:
            self._rotation += turn

"""A disturbance observer for the road's grade, and for whatever else the model leaves out."""

from dataclasses import dataclass
from math import isnan

from safe_ccc.model.motion import GRAVITY, clip, largest_traction, resistance
from safe_ccc.parameters.settings import Settings
from safe_ccc.parameters.vehicle import Vehicle
from safe_ccc.safety.stopping import STEEPEST

GRADE_TIME = 1.5  # s over which the grade is averaged
LARGEST_PULL = 2.0  # m/s², a grade of 20 %; no step is believed to surprise by more, either
CRAWL = 0.1  # m/s; below this the brakes' friction hides the grade


@dataclass(slots=True)
class GradeEstimate:
    """Accelerations in m/s², forward positive."""

    accel: float = 0.0  # what the road adds to the command
    watched: float = 0.0  # s of commanded driving that this rests on, up to GRADE_TIME
    halfway: float = 0.0  # the commands, saturated and halfway through their delay
    acting: float = 0.0  # and as they act
    speed: float = 0.0  # m/s at the last step


def estimate_grade(
    grade: GradeEstimate, elapsed: float, speed: float, sent: float, settings: Settings
) -> None:
    """Compares the change of speed with the command last `sent`, which is NaN if none was."""
    vehicle, before = settings.vehicle, grade.speed
    grade.speed = speed
    commanded = not isnan(sent)
    if not commanded:
        # What a driver asks for is not known, and so neither is the road.
        grade.accel = grade.watched = 0.0
    if grade.watched == 0.0 and speed <= CRAWL:
        # At rest on an unknown road, assume the steepest climb that the vehicle was warned of.
        grade.accel = -min(settings.barrier.accel_error, GRAVITY * STEEPEST)
    if elapsed <= 0.0:
        return
    measured = (speed - before) / elapsed
    drag, half = resistance(speed, vehicle), 0.5 * vehicle.delay
    most = largest_traction(speed, vehicle) - drag
    sent = clip(sent if commanded else measured, -vehicle.max_braking - drag, most)
    grade.halfway += (sent - grade.halfway) * elapsed / (half + elapsed)
    later = half + vehicle.actuator_lag
    grade.acting += (grade.halfway - grade.acting) * elapsed / (later + elapsed)
    if commanded and (min(speed, before) > CRAWL or min(sent, grade.acting) > 0.0):
        grade.watched = min(grade.watched + elapsed, GRADE_TIME)
        surprise = clip(measured - grade.acting - grade.accel, -LARGEST_PULL, LARGEST_PULL)
        change = surprise * elapsed / (grade.watched + response_time(vehicle))
        grade.accel = clip(grade.accel + change, -LARGEST_PULL, LARGEST_PULL)


def under_way(grade: GradeEstimate, vehicle: Vehicle) -> float:
    """The mean acceleration over the next response_time(), which earlier commands decide."""
    share = 0.5 * vehicle.delay / response_time(vehicle) if vehicle.delay > 0.0 else 0.0
    return grade.accel + grade.acting + share * (grade.halfway - grade.acting)


def coasting(grade: GradeEstimate, speed: float, vehicle: Vehicle) -> float:
    """The acceleration with no traction. On a descent the brake takes what the grade adds."""
    return min(grade.accel, 0.0) - resistance(speed, vehicle)


def response_time(vehicle: Vehicle) -> float:
    """The s from a command to the middle of its effect."""
    return vehicle.delay + vehicle.actuator_lag

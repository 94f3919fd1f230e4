"""A disturbance observer for the road's grade, and for whatever else the model leaves out."""

from dataclasses import dataclass

from safe_ccc.model.motion import clip, largest_traction, resistance
from safe_ccc.parameters.vehicle import Vehicle

GRADE_TIME = 10.0  # s
STEEPEST = 1.2  # m/s², a grade of 12 %
OUTLIER = 1.0  # m/s²; one step is believed to surprise by no more than this
ROLLING = 1.0  # m/s; below this the brakes' friction hides the grade


@dataclass(slots=True)
class GradeObserver:
    """Accelerations in m/s², forward positive."""

    disturbance: float = 0.0  # measured less commanded acceleration
    acting: float = 0.0  # the commands, delayed and saturated as the vehicle does
    speed: float = 0.0  # m/s at the last step


def observe_grade(
    grade: GradeObserver,
    elapsed: float,
    speed: float,
    command: float,
    followed: bool,
    vehicle: Vehicle,
) -> None:
    """Compares the last `command` with the change of speed, if that command was `followed`."""
    command = min(command, largest_traction(speed, vehicle) - resistance(speed, vehicle))
    grade.acting += (command - grade.acting) * elapsed / (response_time(vehicle) + elapsed + 1e-12)
    if followed and speed > ROLLING:
        surprise = speed - grade.speed - (grade.acting + grade.disturbance) * elapsed
        surprise = clip(surprise, -OUTLIER * elapsed, OUTLIER * elapsed)
        grade.disturbance = clip(grade.disturbance + surprise / GRADE_TIME, -STEEPEST, STEEPEST)
    grade.speed = speed


def response_time(vehicle: Vehicle) -> float:
    """The s from a command to the middle of its effect."""
    return vehicle.delay + vehicle.actuator_lag

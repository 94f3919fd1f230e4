"""What physics makes harder for one vehicle than for the default car, whatever its controller."""

from dataclasses import dataclass

from safe_ccc.control.spacing import steady_gap
from safe_ccc.model.motion import largest_traction, resistance
from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.scenarios.script import safe_start_gap
from safe_ccc_common.parameters import NOISE_CUTOFF

DEFAULT_CAR = Settings()
SPEED_GAIN = 1.0  # 1/s; about what any follower needs in order to damp a wave
LEAST_ROOM = 5.0  # m


@dataclass(frozen=True)
class Allowances:
    """The terms that scale the everyday cases and their limits to these settings."""

    settings: Settings

    @property
    def lateness(self) -> float:
        """How much later than the default car it reacts, in s."""
        vehicle = self.settings.vehicle
        reaction = self.settings.radar.radar_latency + vehicle.delay + vehicle.actuator_lag
        return max(reaction - DEFAULT_CAR.vehicle.delay, 0.0)

    @property
    def gap_noise(self) -> float:
        """The radar's largest error of the gap, in m."""
        return NOISE_CUTOFF * self.settings.radar.radar_gap_noise

    def stray_braking(self, speed: float) -> float:
        """The m/s² that radar noise and unknown drag can add at this speed in m/s."""
        settings = self.settings
        drag = abs(settings.plant.resistance_scale - 1) * resistance(speed, settings.vehicle)
        return SPEED_GAIN * NOISE_CUTOFF * settings.radar.radar_speed_noise + drag

    def extra_gap(self, speed: float, lead_speed: float) -> float:
        """How many m more than the default car it needs to be safe, at these speeds in m/s."""
        own, usual = (safe_start_gap(speed, lead_speed, s) for s in (self.settings, DEFAULT_CAR))
        return max(own - usual, 0.0)

    def holding_gap(self, speed: float, lead_speed: float) -> float:
        """The least gap in m at which its sensors show that it may hold its speed for a period."""
        settings = self.settings
        vehicle, radar, bounds = settings.vehicle, settings.radar, settings.barrier
        later = vehicle._replace(delay=vehicle.delay + radar.radar_latency + settings.timing.step)
        slowest = lead_speed - bounds.lead_speed_error - NOISE_CUTOFF * radar.radar_speed_noise
        gap = safe_start_gap(
            speed + bounds.speed_error, max(slowest, 0.0), settings._replace(vehicle=later)
        )
        return gap + bounds.gap_error + self.gap_noise

    def room(self, closing: float, final_gap: float) -> float:
        """The m in which to shed `closing` m/s, from the radar's first sight to `final_gap` m."""
        sight = self.settings.reach.radar_range - closing * self.lateness
        return max(sight - final_gap, LEAST_ROOM)

    def spare_traction(self, speed: float) -> float:
        """The m/s² that the powertrain has left at this speed in m/s, on a level road."""
        vehicle, scale = self.settings.vehicle, self.settings.plant.resistance_scale
        return max(largest_traction(speed, vehicle) - scale * resistance(speed, vehicle), 0.0)

    def steady_gap(self, speed: float) -> float:
        """The gap in m that the controller holds at this speed in m/s, where the cases start."""
        return steady_gap(speed, self.settings.gains, self.settings)

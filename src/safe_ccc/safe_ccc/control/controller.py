"""Connected cruise control: fusion, the law, and smooth changes between their cases."""

from collections.abc import Iterable
from math import inf, isfinite

from safe_ccc.control.fusion import Fusion, Member, padded
from safe_ccc.control.scene import Scene, observe
from safe_ccc.control.status import FOLLOWING, SET_SPEED, SOURCES, ControllerStatus
from safe_ccc.control.step import ControlState, control_step, with_gains
from safe_ccc.control.transfer import start_transfer
from safe_ccc.parameters.gains import Gains, fit_to_chain, is_plain
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import filter_model
from safe_ccc.safety.watchdog import SensorInputs, is_new_clock
from safe_ccc_common.signals import TARGET, RadarReading, SpeedLimit, V2VSender

NEW_LEAD, NEW_LEAD_SPEED = 5.0, 3.0  # a larger jump in m or m/s means another vehicle


class Controller:
    """Feed it inputs as they arrive, and call command() once a step."""

    def __init__(self, settings: Settings, now: float) -> None:
        self.settings = settings
        self._restart(now)

    def _restart(self, now: float) -> None:
        self.chain: list[Member] = []
        self.fusion = Fusion(self.settings.fusion, self.settings.watchdog.clock_tolerance)
        self.inputs = SensorInputs(self.settings.watchdog, now)
        self._state, self._scene = ControlState(), Scene()
        self._gains: Gains | None = None  # those in force
        self._model = filter_model(self.settings, self.settings.timing.step)
        self._lead_id = -1  # ours, and apart from the senders'
        self._now = self._commanded = now

    def configure(self, settings: Settings) -> None:
        """Takes new gains or a new set speed, and blends them in."""
        self.settings = settings
        self._model = filter_model(settings, settings.timing.step)
        self._state.reconfigured = True

    def on_followed(self, followed: bool) -> None:
        """Tells whether the requests drive the vehicle. The grade is estimated only then."""
        self._state.followed = followed

    def on_sent(self, now: float, accel: float) -> None:
        """Takes the command that the filter sent to the vehicle, in m/s²; NaN if it sent none."""
        self._state.followed = isfinite(accel)

    def on_limits(self, now: float, stamp: float, limits: Iterable[SpeedLimit]) -> None:
        """Takes all limits on the road ahead, with their distances as they were at `stamp`."""

    def on_ceiling(self, now: float, stamp: float, accel: float | None) -> None:
        """Takes a planner's request in m/s², above which ours never is; None ends its say."""

    @property
    def source(self) -> str:
        """What decided the last request."""
        return SOURCES[FOLLOWING if self.chain else SET_SPEED]

    def status(self) -> ControllerStatus:
        """The last request, and the estimates behind it."""
        places = tuple(range(1, len(self.chain) + 1))
        return ControllerStatus(self.source, self._state.accel, places=places)

    @property
    def senders(self) -> int:
        """How many V2V senders are heard, in any lane."""
        return self.fusion.senders

    def problem(self, now: float) -> str:
        """What is wrong with odometry or radar; empty if nothing is."""
        return self.inputs.problem(now)

    def step(
        self, now: float, speed: float, radar: RadarReading, senders: Iterable[V2VSender]
    ) -> float:
        """Takes all inputs of one instant, and returns command()."""
        self._follow_clock(now)
        self.inputs.take_speed(now, now, speed)
        self.inputs.take_radar(now, radar)
        self.fusion.hear(now, now, senders)
        return self.command(now)

    def on_odom(self, now: float, stamp: float, speed: float) -> None:
        """Takes our speed in m/s, measured at `stamp`. Times are in s."""
        self._follow_clock(now)
        self.inputs.take_speed(now, stamp, speed)

    def on_radar(self, now: float, reading: RadarReading) -> None:
        """Takes a radar reading."""
        self._follow_clock(now)
        self.inputs.take_radar(now, reading)

    def on_v2v(self, now: float, stamp: float, messages: Iterable[V2VSender]) -> None:
        """Takes V2V messages, whose latencies count back from `stamp`."""
        self._follow_clock(now)
        self.fusion.hear(now, stamp, messages)

    def command(self, now: float) -> float:
        """The desired acceleration in m/s²."""
        self._follow_clock(now)
        elapsed, self._commanded = now - self._commanded, now
        self.fusion.age_out(now)
        state, problem = self._state, self.problem(now)
        if problem and (not state.started or self.inputs.is_lost(now)):
            # Blind. The filter stops the vehicle; all that is left here is not to accelerate.
            self.chain, state.started, state.accel, self._scene.count = [], False, 0.0, 0
            return 0.0
        if self._drive(now, elapsed) > 0 and problem:
            state.accel = 0.0
            start_transfer(state.transfer, -state.raw)
        return state.accel

    def _drive(self, now: float, elapsed: float) -> float:
        settings, state, scene = self.settings, self._state, self._scene
        state.new_lead = self._fuse(now, elapsed)
        chain, gains = self.chain, settings.gains
        if len(chain) < 2 and is_plain(gains):
            gains = fit_to_chain(gains, 1, settings.policy.acc_beta)
        if gains != self._gains:
            self._gains, with_gains(state, gains).reconfigured = gains, True
        gap = chain[0].distance if chain else inf
        if chain:
            distances, speeds, ids = zip(*padded(chain, len(gains.beta)), strict=True)
            beyond, age = [distance - gap for distance in distances], (now - self.inputs.measured)
            observe(scene, elapsed, age, speeds, beyond, ids, settings, self._model)
        else:
            scene.count = 0
        return control_step(state, elapsed, self.inputs.speed, gap, scene, settings, self._model)

    def _fuse(self, now: float, elapsed: float) -> bool:
        """Updates the chain, and tells whether its first vehicle is another one.

        Radars swap their track IDs freely, so a lead is known by its gap and speed.
        """
        reading, speed, before = self.inputs.reading, self.inputs.speed, self.chain
        if reading.status != TARGET:
            self.chain = []
            return bool(before)
        lead_speed = max(reading.lead_speed, 0.0)
        gap = reading.gap + (lead_speed - speed) * (now - self.inputs.measured)
        is_new = not before or (
            abs(gap - before[0].distance - (lead_speed - speed) * elapsed) > NEW_LEAD
            or abs(lead_speed - before[0].speed) > NEW_LEAD_SPEED
        )
        self._lead_id -= is_new
        lead = Member(gap, lead_speed, self._lead_id)
        self.chain = self.fusion.chain(now, speed, lead, len(self.settings.gains.beta))
        return is_new

    def _follow_clock(self, now: float) -> None:
        if is_new_clock(self._now, now):
            self._restart(now)
        self._now = now

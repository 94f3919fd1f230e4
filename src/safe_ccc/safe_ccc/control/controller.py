"""Connected cruise control: fusion, the law, and smooth changes between their cases."""

from collections.abc import Iterable
from math import inf

from safe_ccc.control.fusion import Fusion, Member
from safe_ccc.control.law import new_law
from safe_ccc.control.standstill import within_reach
from safe_ccc.control.step import ControlState, control_step
from safe_ccc.control.transfer import BumplessTransfer, fade, start_transfer
from safe_ccc.parameters.gains import fit_to_chain
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import SensorInputs, is_new_clock
from safe_ccc_common.signals import TARGET, RadarReading, V2VSender

NEW_LEAD = 5.0  # m; a larger jump of the gap means another vehicle


class Slot:
    """The speed that one gain acts on. It stays continuous when another vehicle takes its place."""

    def __init__(self, member: Member) -> None:
        self._id, self._speed = member.id, member.speed
        self._fade = BumplessTransfer()

    def follow(self, member: Member, share: float) -> float:
        if member.id != self._id:
            self._id = member.id
            start_transfer(self._fade, self._speed - member.speed)
        self._speed = member.speed + fade(self._fade, share)
        return self._speed


class Controller:
    """Feed it inputs as they arrive, and call command() once a step."""

    def __init__(self, settings: Settings, now: float) -> None:
        self.settings = settings
        self._restart(now)

    def _restart(self, now: float) -> None:
        self.chain: list[Member] = []
        self.fusion = Fusion(self.settings.fusion, self.settings.watchdog.clock_tolerance)
        self.inputs = SensorInputs(self.settings.watchdog, now)
        self._state = ControlState(new_law(self.settings.gains))
        self._slots: list[Slot] = []
        self._driving = False
        self._now = self._commanded = now

    def configure(self, settings: Settings) -> None:
        """Takes new gains or a new set speed, and blends them in."""
        self.settings = settings
        self._state.reconfigured = True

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
        if problem and (not self._driving or self.inputs.is_lost(now)):
            # Blind. The filter stops the vehicle; all that is left here is not to accelerate.
            self.chain, self._driving, state.accel = [], False, 0.0
            return 0.0
        if self._drive(now, elapsed) > 0 and problem:
            state.accel = 0.0
            start_transfer(state.transfer, -state.raw)
        return state.accel

    def _drive(self, now: float, elapsed: float) -> float:
        settings, state = self.settings, self._state
        state.new_lead = self._fuse(now) and self._driving
        ahead = self._speeds_ahead(elapsed / settings.policy.blend_time)
        gains = settings.gains
        if len(self.chain) < 2:
            gains = fit_to_chain(gains, 1, settings.policy.acc_beta)
        if not self._driving:
            state.law, state.reconfigured, self._driving = new_law(gains), False, True
        elif state.law.gains != gains:
            state.law, state.reconfigured = new_law(gains, state.law), True
        gap = self.chain[0].distance if self.chain else inf
        return control_step(state, elapsed, self.inputs.speed, gap, ahead, settings)

    def _fuse(self, now: float) -> bool:
        """Updates the chain, and tells whether its first vehicle is another one."""
        reading, speed, before = self.inputs.reading, self.inputs.speed, self.chain
        if reading.status != TARGET:
            self.chain = []
            return bool(before)
        lead_speed = max(reading.lead_speed, 0.0)
        gap = reading.gap + (lead_speed - speed) * (now - self.inputs.measured)
        lead = Member(gap, lead_speed, -1 - reading.target_id)  # apart from the senders' IDs
        self.chain = self.fusion.chain(now, speed, lead, len(self.settings.gains.beta))
        return not before or before[0].id != lead.id or abs(before[0].distance - gap) > NEW_LEAD

    def _speeds_ahead(self, share: float) -> list[float]:
        """One speed a gain. The farthest vehicle heard stands in for those that are not."""
        chain, wanted = self.chain, len(self.settings.gains.beta)
        if len(chain) < 2:
            self._slots = []
            return [chain[0].speed if chain else self.settings.policy.v_max]
        members = [*chain[1:], *chain[-1:] * (wanted - len(chain))]
        if len(self._slots) != len(members):
            self._slots = [Slot(member) for member in members]
        far = [
            slot.follow(member, share) for slot, member in zip(self._slots, members, strict=True)
        ]
        if not self.settings.timing.paper_conventions:
            far = [within_reach(speed, chain[0].speed) for speed in far]
        return [chain[0].speed, *far]

    def _follow_clock(self, now: float) -> None:
        if is_new_clock(self._now, now):
            self._restart(now)
        self._now = now

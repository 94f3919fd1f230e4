"""Connected cruise control: fusion, the law, and smooth changes between their cases."""

from collections.abc import Iterable
from math import inf

from safe_ccc.control.fusion import Fusion, Member
from safe_ccc.control.law import Law
from safe_ccc.control.standstill import StandstillHold, holding_command, within_reach
from safe_ccc.model.motion import clip, smoothstep
from safe_ccc.parameters.gains import Gains, fit_to_chain
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import SensorInputs, is_new_clock
from safe_ccc_common.signals import TARGET, RadarReading, V2VSender

NEW_LEAD = 5.0  # m; a larger jump of the gap means another vehicle


class BumplessTransfer:
    """An offset that hides a jump, and shrinks smoothly to nothing."""

    def __init__(self) -> None:
        self._size = self._left = 0.0

    def start(self, size: float) -> None:
        self._size, self._left = size, 1.0

    def advance(self, share: float) -> float:
        if not self._left:
            return 0.0
        self._left = max(self._left - share, 0.0)
        return self._size * smoothstep(self._left)


class Slot:
    """The speed that one gain acts on. It stays continuous when another vehicle takes its place."""

    def __init__(self, member: Member) -> None:
        self._id, self._speed = member.id, member.speed
        self._fade = BumplessTransfer()

    def follow(self, member: Member, share: float) -> float:
        if member.id != self._id:
            self._id = member.id
            self._fade.start(self._speed - member.speed)
        self._speed = member.speed + self._fade.advance(share)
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
        self._law: Law | None = None
        self._slots: list[Slot] = []
        self._fade = BumplessTransfer()
        self._hold = StandstillHold()
        self._holding = self._reconfigured = False
        self._accel = self._raw = 0.0
        self._now = self._commanded = now

    def configure(self, settings: Settings) -> None:
        """Takes new gains or a new set speed, and blends them in."""
        self.settings = settings
        self._reconfigured = True

    def on_odom(self, now: float, stamp: float, speed: float) -> None:
        self._follow_clock(now)
        self.inputs.take_speed(now, stamp, speed)

    def on_radar(self, now: float, reading: RadarReading) -> None:
        self._follow_clock(now)
        self.inputs.take_radar(now, reading)

    def on_v2v(self, now: float, stamp: float, messages: Iterable[V2VSender]) -> None:
        self._follow_clock(now)
        self.fusion.hear(now, stamp, messages)

    def command(self, now: float) -> float:
        self._follow_clock(now)
        elapsed, self._commanded = now - self._commanded, now
        self.fusion.age_out(now)
        inputs = self.inputs
        problem = inputs.problem(now)
        if problem and (self._law is None or inputs.radar.is_lost(now) or inputs.odom.is_lost(now)):
            # Blind. The filter stops the vehicle; all that is left here is not to accelerate.
            self.chain, self._law, self._accel = [], None, 0.0
            return 0.0
        accel = self._drive(now, elapsed)
        if problem and accel > 0:
            accel = 0.0
            self._fade.start(-self._raw)
        self._accel = accel
        return accel

    def _drive(self, now: float, elapsed: float) -> float:
        policy, comfort, speed = self.settings.policy, self.settings.comfort, self.inputs.speed
        share = elapsed / policy.blend_time
        new_lead = self._fuse(now)
        gap, lead_speed = (self.chain[0][:2]) if self.chain else (inf, policy.v_max)
        ahead = self._speeds_ahead(share)
        gains = self.settings.gains
        if len(self.chain) < 2:
            gains = fit_to_chain(gains, 1, policy.acc_beta)
        first, changed = self._law is None, self._reconfigured
        if self._law is None or self._law.gains != gains:
            self._law, changed = self._new_law(gains), True
        self._raw = self._law.accel(elapsed, gap, speed, ahead[: len(gains.beta)], policy)

        if not self.settings.timing.paper_conventions:
            was_holding = self._holding
            self._holding = self._hold.update(gap, speed, lead_speed, policy.d_st)
            if self._holding:
                return holding_command(self._accel, comfort.comfort_jerk, elapsed)
            if was_holding:
                self._accel, changed = 0.0, True
        if new_lead and not first:
            # More room is taken up gently, but a vehicle that cuts in is answered at once.
            self._fade.start(min(self._accel - self._raw, 0.0))
        elif changed and not first:
            self._fade.start(self._accel - self._raw)
        self._reconfigured = False
        accel = self._raw + self._fade.advance(share)
        return clip(accel, -comfort.comfort_braking, comfort.comfort_accel)

    def _new_law(self, gains: Gains) -> Law:
        return Law(gains, self.settings.vehicle, self.settings.comfort, self._law)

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

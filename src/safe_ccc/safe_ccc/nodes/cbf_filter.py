"""Clips anybody's desired acceleration to what is provably safe. It never reads V2V."""

from collections.abc import Callable, Mapping
from math import nan
from typing import Any

from geometry_msgs.msg import AccelStamped
from nav_msgs.msg import Odometry
from safe_ccc_msgs.msg import Alert, FilterStatus, Gains, Radar
from std_msgs.msg import Bool
from std_srvs.srv import SetBool, Trigger
from visualization_msgs.msg import MarkerArray

from safe_ccc.nodes.base import ERROR, LOG_INTERVAL, OK, WARN, Deadlines, Health
from safe_ccc.nodes.commands import DROPOUT, accel_message
from safe_ccc.nodes.gains import gain_messages
from safe_ccc.nodes.lifecycle import ManagedNode
from safe_ccc.nodes.markers import alert_marker, safe_distance_markers
from safe_ccc.parameters.control import Comfort
from safe_ccc.parameters.safety import Barrier, FilterParams, Watchdog
from safe_ccc.parameters.settings import check_fit_for_vehicle
from safe_ccc.parameters.vehicle import Vehicle
from safe_ccc.parameters.wiring import Operation
from safe_ccc.safety.engagement import Engagement, State
from safe_ccc.safety.filter import Decision
from safe_ccc_common.declaration import Value
from safe_ccc_common.errors import InputError
from safe_ccc_common.nodes.base import StepInbox, latched, run_node, stamped
from safe_ccc_common.nodes.conversions import radar_reading
from safe_ccc_common.parameters import RadarReach, Timing

GROUPS = (Timing, Vehicle, Barrier, Comfort, RadarReach, Watchdog, FilterParams, Operation)
DEACTIVATED = "cbf_filter was deactivated"


class FilterNode(ManagedNode):
    """Answers each request at once, and keeps commanding by a timer when none comes."""

    def __init__(self) -> None:
        super().__init__("cbf_filter", GROUPS)
        step, period = self.settings.timing.step, self.filter_period
        has_driver = self.group(Operation).has_driver and not self.lockstep
        is_simulation = self.lockstep or (self.on_sim_time and not has_driver)
        if not is_simulation:
            check_fit_for_vehicle(self.settings)
        if not (has_driver or self.is_active):
            raise InputError("lifecycle needs has_driver: a stop lasts until a driver takes over")
        self._guard = Engagement(self.settings, self.time(), period, has_driver)
        self._guard.stop("" if self.is_active else self.not_active)
        self._deadlines = Deadlines(period)
        self._status = FilterStatus(h=nan, reason="no command yet")
        self._command = accel_message(0.0, 0.0)  # reused: building a message costs latency
        self._safe = self.publisher(AccelStamped, "accel_safe")
        self._statuses = self.publisher(FilterStatus, "filter_status", depth=100)
        self._alerts = self.publisher(Alert, "alert", depth=1, latch=True)
        self._markers = self.publisher(MarkerArray, "markers")
        self._barrier = self.create_publisher(Gains, "barrier", latched())
        self._announce_barrier()
        self.report_health(self._health)
        handlers = [self._on_odom, self._on_radar, self._on_desired]
        if self.lockstep:
            inbox = StepInbox(3, self._on_step)
            handlers = [inbox.slot(position) for position in range(3)]
        else:
            # Each command is answered at once and restarts this timer, which covers for silence.
            self._watchdog = self.create_timer(
                (step + period) / 2, lambda: self._decide(self.time())
            )
            for kind, topic, handler, depth in (
                (Bool, "driver_override", self._on_override, 10),
                (Bool, "accelerator_pressed", self._on_accelerator, 10),
                (AccelStamped, "accel_ceiling", self._on_ceiling, 1),
            ):
                self.subscribe(kind, topic, handler, depth, sensor=True, optional=True)
            self.create_service(SetBool, "engage", self._on_engage)
            self.create_service(Trigger, "clear_fault", self._on_clear_fault)
        self.subscribe(Odometry, "odom", handlers[0], sensor=True)
        self.subscribe(Radar, "radar", handlers[1], sensor=True)
        self.subscribe(AccelStamped, "accel_desired", handlers[2], depth=1, sensor=True)

    def ready_note(self) -> str:
        if self.is_active and self._guard.state is State.OFF:
            if problem := self._guard.problem(self.time()):
                return f"cannot engage: {problem}"
            return f"waiting for a call of {self.resolve_service_name('engage')}"
        return super().ready_note()

    def on_activity_change(self) -> None:
        """Silence would release the brake, so an engaged filter stops and holds the vehicle."""
        self._guard.stop("" if self.is_active else DEACTIVATED)
        self._decide(self.time())

    def reconfigure(self, changes: Mapping[str, Value]) -> None:
        super().reconfigure(changes)
        self._guard.configure(self.settings)
        self._announce_barrier()

    def _announce_barrier(self) -> None:
        """The controller plans with the barrier too, and follows these values."""
        message = Gains(gains=gain_messages(self.settings.barrier))
        self._barrier.publish(stamped(message, self.to_stamp(self.time())))

    def _on_odom(self, odom: Odometry) -> None:
        self._guard.on_odom(self.time(), self.measured(odom), odom.twist.twist.linear.x)

    def _on_radar(self, radar: Radar) -> None:
        reading = radar_reading(radar)
        self._guard.on_radar(self.time(), reading._replace(stamp=self.from_stamp(reading.stamp)))

    def _on_desired(self, desired: AccelStamped) -> None:
        now = self.time()
        if desired.header.frame_id != DROPOUT:
            self._guard.on_desired(now, self.measured(desired), desired.accel.linear.x)
        self._decide(now)
        if not self.lockstep:
            self._watchdog.reset()

    def _on_step(self, time: float, odom: Odometry, radar: Radar, desired: AccelStamped) -> None:
        self.step_time = time
        self._on_odom(odom)
        self._on_radar(radar)
        self._on_desired(desired)

    def _on_override(self, overriding: Bool) -> None:
        self._on_pedal(self._guard.on_override, overriding.data)

    def _on_accelerator(self, pressed: Bool) -> None:
        self._on_pedal(self._guard.on_accelerator, pressed.data)

    def _on_pedal(self, take: Callable[[float, bool], None], is_used: bool) -> None:
        now, guard = self.time(), self._guard
        before = guard.engaged, guard.paused
        take(now, is_used)
        if (guard.engaged, guard.paused) != before:
            self._decide(now)  # so that filter_status says so at once

    def _on_ceiling(self, ceiling: AccelStamped) -> None:
        now, accel = self.time(), ceiling.accel.linear.x
        self._guard.on_ceiling(now, self.measured(ceiling), accel)
        if accel < self._status.accel_safe:  # a planner's braking does not wait for the next step
            self._decide(now)

    def _on_engage(self, request: Any, response: Any) -> Any:
        if request.data:
            return self._answer(response, self._guard.engage(self.time()), "engaged")
        self._guard.disengage()
        return self._answer(response, "", "disengaged")

    def _on_clear_fault(self, _: Any, response: Any) -> Any:
        fault = self._guard.fault
        done = f"cleared the fault ({fault}); disengaged" if fault else "no fault"
        return self._answer(response, self._guard.clear_fault(self.time()), done)

    def _answer(self, response: Any, refusal: str, done: str) -> Any:
        response.success, response.message = not refusal, f"refused: {refusal}" if refusal else done
        self.get_logger().info(response.message, throttle_duration_sec=0.2)
        self._decide(self.time())
        return response

    def _decide(self, now: float) -> None:
        decision = self._guard.decide(now)
        if decision is not None:
            self._command.accel.linear.x = decision.accel
            self._safe.publish(stamped(self._command, self.to_stamp(now)))
        self._deadlines.tick(now)
        if self.has_been_active:
            self._explain(now, decision)

    def _explain(self, now: float, decision: Decision | None) -> None:
        guard = self._guard
        assessment = guard.assess()
        self._status = FilterStatus(
            state=int(guard.state),
            commanding=decision is not None,
            intervening=bool(decision and decision.reason),
            reason=decision.reason if decision else guard.idle_reason,
            accel_desired=guard.valid_desired(now),
            accel_safe=decision.accel if decision else nan,
            **assessment._asdict(),
        )
        stamp = self.to_stamp(now)
        self._statuses.publish(stamped(self._status, stamp))
        alarm = guard.alarm
        alert = Alert(
            level=alarm.level,
            alert=alarm.alert,
            cause=alarm.cause,
            needed_braking=alarm.needed_braking,
        )
        self._alerts.publish(stamped(alert, stamp))
        if self._markers.get_subscription_count():
            markers = safe_distance_markers(
                stamp, assessment.safe_distance, self._status.intervening
            )
            markers.markers.append(alert_marker(stamp, alarm))
            self._markers.publish(markers)
        if decision and decision.stopping:
            self.get_logger().error(decision.reason, throttle_duration_sec=LOG_INTERVAL)

    def _health(self) -> Health:
        now, guard = self.time(), self._guard
        problem = guard.problem(now)
        details = {
            "state": guard.state.name.lower(),
            "reason": self._status.reason,
            "alert": guard.alert,
            "h_m": self._status.h,
            **{f"{name}_age_s": age for name, age in guard.input_ages(now).items()},
            "missed_deadlines": self._deadlines.missed,
        }
        alert = guard.alert and f"{guard.alert}: {guard.alarm.cause}"
        is_grave = guard.state is State.FAULT or guard.alarm.level == Alert.COLLISION
        level = ERROR if is_grave else WARN if problem or alert else OK
        return level, guard.fault or problem or alert or guard.state.name.lower(), details


def main() -> None:
    run_node(FilterNode)


if __name__ == "__main__":
    main()

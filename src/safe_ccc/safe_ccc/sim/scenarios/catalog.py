"""The named manoeuvres. docs/safety.md says where their figures come from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from safe_ccc.control.spacing import steady_gap
from safe_ccc.model.motion import GRAVITY, clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.scenarios import expectations as expect
from safe_ccc.sim.scenarios.autoware import autoware_scenarios
from safe_ccc.sim.scenarios.script import Car, Knots, Scenario, braking, safe_start_gap, steady
from safe_ccc_common.errors import InputError
from v2v_sim.world.radio import LANE_WIDTH
from v2v_sim.world.road import OVERLAP

KMH = 1 / 3.6
PARKED = steady(0.0)
SPACING = 35.0  # m from one vehicle of a chain to the next


def catalog(settings: Settings) -> list[Scenario]:
    """The scenarios at the speeds and gaps that suit these settings."""
    families = (_hard_braking, _approaches, _lane_changes, _standstill, _following, _v2v, _failures)
    found = [scenario for family in families for scenario in family(settings)]
    if settings.lead_choice.detector_timeout:  # only Autoware has a detector to watch
        found += autoware_scenarios(settings, settings.policy.v_max)
    return found


def _following_gap(speed: float, settings: Settings) -> float:
    usual = steady_gap(speed, settings.gains, settings)
    # With less room than v/γ, the barrier may object even to holding the speed.
    return max(usual, safe_start_gap(speed, speed, settings) + speed / settings.barrier.gamma)


def _chain(gap: float, *speeds: Knots) -> list[Car]:
    return [Car(gap + SPACING * place, speed) for place, speed in enumerate(speeds)]


def _hard_braking(settings: Settings) -> Iterator[Scenario]:
    hardest = settings.barrier.lead_braking
    for speed in (2, *range(5, int(settings.policy.v_max) + 1, 5)):
        yield Scenario(
            f"lead_brakes_from_{speed}",
            f"From the smallest safe gap at {speed} m/s, the lead brakes at {hardest:g} m/s².",
            speed,
            [Car(safe_start_gap(speed, speed, settings), braking(speed, 0, hardest))],
            duration=15,
        )
    late_stop = Scenario(
        "lead_brakes_while_following",
        f"In steady following at 25 m/s, the lead brakes at {hardest:g} m/s².",
        25,
        [Car(_following_gap(25, settings), braking(25, 5, hardest))],
    )
    yield late_stop
    yield replace(
        late_stop,
        name="lead_brakes_at_50_hz",
        description="The lead brakes hard in steady following, at a control period of 0.02 s.",
        parameters={"step": 0.02},
    )
    for rate in (1, 2, 3):
        yield Scenario(
            f"lead_slows_at_{rate}",
            f"35 m ahead at 20 m/s, the lead brakes to rest at {rate} m/s² (openpilot).",
            20,
            [Car(35, braking(20, 15, rate))],
            duration=70,
            expectations=[expect.parks_at_standstill_gap],
        )
    for gap in (12, 40):
        for rate in (2, 6):
            yield Scenario(
                f"ccrb_{gap}m_{rate}",
                f"{gap} m ahead at 50 km/h, the lead brakes at {rate} m/s² (Euro NCAP CCRb).",
                50 * KMH,
                [Car(gap, braking(50 * KMH, 0, rate, to=2 * KMH))],  # before it can drop back
                parameters={"v_max": 50 * KMH},
            )
    yield Scenario(
        "lead_brakes_at_1g",
        "2 s ahead at 60 km/h, the lead brakes at 1 g (UN R157).",
        60 * KMH,
        [Car(2 * 60 * KMH, braking(60 * KMH, 3, GRAVITY))],
        parameters={"v_max": 60 * KMH},
        surprise=3.1,
    )
    for speed, lead_speed, gap in ((25, 30, 120), (20, 20, 90)):
        yield Scenario(
            f"lead_stops_dead_{speed}",
            f"At {speed} m/s, the lead {gap} m ahead stops within a second (openpilot).",
            speed,
            [Car(gap, braking(lead_speed, 0, lead_speed))],
            surprise=0.0,
        )


def _approaches(settings: Settings) -> Iterator[Scenario]:
    top, reach = settings.policy.v_max, min(settings.reach.radar_range, 300.0)
    yield Scenario(
        "stopped_at_radar_range",
        "At the set speed, a stopped vehicle comes into the radar's range.",
        top,
        [Car(reach + 3 * top, PARKED)],
        duration=70,
        parameters={"radar_range": reach},
        expectations=[expect.parks_at_standstill_gap],
    )
    yield Scenario(
        "stopped_half_in_lane",
        "At 20 m/s, a stopped vehicle juts only 0.3 m into our path.",
        20,
        [Car(150, PARKED, steady(OVERLAP - 0.3))],
        parameters={"v_max": 20},
    )
    appears = [(1.99, LANE_WIDTH), (2.0, 0.0)]
    for name, event, lead_car in (
        ("stopped_seen_late", "a stopped vehicle 80 m ahead", Car(120, PARKED, appears)),
        ("braking_seen_late", "a lead that is braking", Car(35, braking(20, 2, 20 / 6.8), appears)),
    ):
        description = f"At 20 m/s, the radar first sees {event} (openpilot)."
        yield Scenario(name, description, 20, [lead_car], parameters={"v_max": 20}, surprise=2.0)
    for kind, lead, speeds in (("ccrs", 0, (10, 30, 50, 80)), ("ccrm", 20, (30, 55, 80))):
        for speed in speeds:
            yield Scenario(
                f"{kind}_{speed}",
                f"At {speed} km/h, 5 s behind a vehicle at {lead} km/h (Euro NCAP).",
                speed * KMH,
                [Car(5 * speed * KMH, steady(lead * KMH))],
                parameters={"v_max": speed * KMH},
            )


def _cut_in(
    name: str, source: str, speed: float, lead: float, gap: float, sideways: float
) -> Scenario:
    """Speeds in km/h. The other vehicle starts to change lanes `gap` ahead, after a second."""
    path = [(1.0, LANE_WIDTH), (1 + LANE_WIDTH / sideways, 0.0)]
    return Scenario(
        name,
        f"At {speed:g} km/h, a vehicle at {lead:g} km/h cuts in from {gap:g} m ahead{source}.",
        speed * KMH,
        [Car(gap + (speed - lead) * KMH, steady(lead * KMH), path)],
        parameters={"v_max": speed * KMH},
        surprise=1 + (LANE_WIDTH - OVERLAP) / sideways,
        expectations=[expect.recovers],
    )


def _lane_changes(settings: Settings) -> Iterator[Scenario]:
    yield _cut_in("cut_in_slower", " (openpilot)", 72, 54, 50, 2)
    yield _cut_in("cut_in_30m", " (UN R157)", 60, 40, 30, 2)
    yield _cut_in("cut_in_10m", " (UN R157)", 60, 40, 10, 3)
    yield _cut_in("cut_in_motorway", "", 108, 70, 45, 1.5)
    yield _cut_in("cut_in_crawling", "", 25, 3, 10, 2)
    harmless = _cut_in("cut_in_harmless", "", 90, 90, 15, 2)
    yield replace(harmless, expectations=[expect.recovers, expect.brakes_comfortably])
    yield replace(
        harmless,
        name="cut_in_then_brakes",
        description="At 90 km/h, a vehicle cuts in 15 m ahead and brakes to rest at 5 m/s².",
        cars=[replace(harmless.cars[0], speed=braking(90 * KMH, 2, 5))],
        expectations=[],
    )
    hopeless = _cut_in("cut_in_too_close", "", 108, 36, 20, 3)
    yield replace(hopeless, expectations=[expect.brakes_fully])
    for speed, source, notice in ((60, " (UN R157)", 50.0), (70, "", 3 * 70 * KMH)):
        gap = _following_gap(speed * KMH, settings)
        leaving = Car(gap, steady(speed * KMH), [(3.0, 0.0), (3 + LANE_WIDTH / 2, LANE_WIDTH)])
        yield Scenario(
            f"cut_out_{speed}",
            f"At {speed} km/h the lead swerves {notice:.0f} m before a stopped vehicle{source}.",
            speed * KMH,
            [leaving, Car(gap + 3 * speed * KMH + notice, PARKED)],
            parameters={"v_max": speed * KMH, "v2v_unconnected": [2]},
            surprise=3 + OVERLAP / 2,
        )
    top = clip(settings.policy.v_max, 10, 22)
    yield Scenario(
        "lead_leaves",
        "The lead changes lanes, and the road is clear up to the set speed.",
        top - 7,
        [Car(_following_gap(top - 7, settings), steady(top - 7), [(3.0, 0.0), (5.0, LANE_WIDTH)])],
        duration=60,
        parameters={"v_max": top},
        expectations=[expect.reaches_set_speed, expect.brakes_comfortably],
    )


def _standstill(settings: Settings) -> Iterator[Scenario]:
    gap = settings.policy.d_st
    waiting = Scenario(
        "stay_stopped",
        "Waiting behind a stopped vehicle, with a noisy radar.",
        0,
        [Car(gap, PARKED)],
        parameters={"radar_gap_noise": 0.15, "radar_speed_noise": 0.1},
        expectations=[expect.stays_put],
    )
    yield waiting
    leaving = [(2.0, 0.0), (10.0, 15.0)]
    yield replace(
        waiting,
        name="others_pull_away",
        description="The lead stays, while the vehicles beyond it drive off.",
        cars=[Car(gap, PARKED), Car(gap + 8, leaving), Car(gap + 16, leaving)],
    )
    yield replace(
        waiting,
        name="lead_inches",
        description="The stopped lead rolls forward by 0.4 m.",
        cars=[Car(gap, [(3.0, 0.0), (3.5, 0.8), (4.0, 0.0)])],
    )
    yield replace(
        waiting,
        name="false_radar_speed",
        description="For 5 s the radar says that the stopped lead drives at 2 m/s.",
        parameters={"fault": "radar_false_speed", "fault_start": 3, "fault_duration": 5},
        surprise=3.0,
    )
    yield replace(
        waiting,
        name="resume",
        description="The lead pulls away to 2 m/s, and the ego must follow (openpilot).",
        cars=[Car(gap, [(10.0, 0.0), (15.0, 2.0)])],
        expectations=[expect.moves_off],
    )
    yield Scenario(
        "close_up",
        "Starting at rest 10 m behind a stopped vehicle (openpilot).",
        0,
        [Car(10, PARKED)],
        duration=50,
        expectations=[expect.parks_at_standstill_gap],
    )
    yield Scenario(
        "stop_and_go",
        "The lead stops from 10 m/s, drives off and stops again (openpilot).",
        0,
        [Car(20, [(10, 10), (13, 0), (26, 0), (33, 10), (36, 0)])],
        duration=70,
        expectations=[expect.parks_at_standstill_gap],
    )


def _following(settings: Settings) -> Iterator[Scenario]:
    yield Scenario(
        "start_too_close",
        "Starting 15 m behind a vehicle at the same 25 m/s.",
        25,
        [Car(15, steady(25))],
        duration=10,
        expectations=[expect.recovers, expect.brakes_comfortably],
    )
    yield Scenario(
        "noisy_radar",
        "Steady following at 25 m/s, with radar noise of 0.15 m and 0.1 m/s.",
        25,
        [Car(_following_gap(25, settings), steady(25))],
        duration=120,
        parameters={"radar_gap_noise": 0.15, "radar_speed_noise": 0.1},
        expectations=[expect.drives_calmly, *[expect.leaves_filter_idle] * _is_prompt(settings)],
    )
    speed = clip(settings.policy.v_max - 1, 5, 25)
    yield Scenario(
        "speed_ripple",
        "The lead's speed swings by 2 m/s at 0.5 m/s² (openpilot).",
        speed,
        [
            Car(
                _following_gap(speed, settings),
                [(4 * k, speed - 1 + 2 * (k % 2)) for k in range(16)],
            )
        ],
        duration=60,
        expectations=[expect.brakes_comfortably],
    )


def _is_prompt(settings: Settings) -> bool:
    """Whether the vehicle brakes and senses as quickly as the default profile's does."""
    vehicle, usual = settings.vehicle, Settings().vehicle
    return (
        vehicle.delay + settings.radar.radar_latency <= usual.delay
        and vehicle.max_braking - settings.barrier.accel_error >= usual.max_braking
        and not (vehicle.actuator_lag or vehicle.brake_buildup or settings.barrier.delay_spread)
    )


def _v2v(settings: Settings) -> Iterator[Scenario]:
    gap, hardest = _following_gap(20, settings), settings.barrier.lead_braking
    stopping = Scenario(
        "v2v_false_speedup",
        "The chain brakes hard, while V2V reports that it speeds up.",
        20,
        _chain(gap, *(braking(20, at, hardest) for at in (10, 9.5, 9))),
        parameters={"fault": "v2v_false_speedup", "fault_start": 3},
    )
    yield stopping
    yield replace(
        stopping,
        name="v2v_late",
        description="The chain brakes hard, while V2V is 1 to 2 s old, shuffled and doubled.",
        parameters={"v2v_latency": 1, "v2v_jitter": 1, "v2v_duplicates": 0.3},
    )
    yield Scenario(
        "unconnected_between",
        "Two vehicles without a radio brake hard, and the one that we hear drives on.",
        20,
        _chain(gap, braking(20, 5.5, hardest), braking(20, 5, hardest), steady(20)),
        parameters={"v2v_unconnected": [1, 2]},
    )
    cruising = Scenario(
        "v2v_bystanders",
        "Senders in the next lane, oncoming and behind, with position errors and changing IDs.",
        20,
        _chain(gap, steady(20), steady(20), steady(20)),
        duration=60,
        parameters={"v2v_bystanders": 9, "v2v_position_noise": 0.4, "v2v_id_lifetime": 7},
        expectations=[expect.drives_calmly],
    )
    yield cruising
    yield replace(
        cruising,
        name="v2v_comes_and_goes",
        description="Most V2V is lost in long bursts, so the controller keeps changing mode.",
        parameters={"v2v_loss": 0.7, "v2v_loss_length": 4},
    )
    yield replace(
        cruising,
        name="v2v_dies",
        description="V2V falls silent for good.",
        parameters={"fault": "v2v_silent", "fault_start": 25},
    )


def _failures(settings: Settings) -> Iterator[Scenario]:
    hardest = settings.barrier.lead_braking
    gap = _following_gap(25, settings)
    lost = {
        "radar_silent": "The radar falls silent",
        "radar_nan": "The radar sends NaN",
        "radar_future": "The radar's readings come from the future",
        "odom_nan": "Odometry sends NaN",
        "command_silent": "The controller falls silent",
        "command_nan": "The controller sends NaN",
    }
    for fault, event in lost.items():
        yield Scenario(
            fault,
            f"{event} at 25 m/s, just as the lead brakes at {hardest:g} m/s².",
            25,
            [Car(gap, braking(25, 5, hardest))],
            parameters={"fault": fault, "fault_start": 5},
            expectations=[expect.fails_closed],
        )
    yield Scenario(
        "odom_reversed",
        f"Odometry changes its sign at 25 m/s, just as the lead brakes at {hardest:g} m/s².",
        25,
        [Car(gap, braking(25, 5, hardest))],
        parameters={"fault": "odom_reversed", "fault_start": 5},
    )
    yield Scenario(
        "radar_blinks",
        "The radar misses 0.4 s, which is bridged.",
        25,
        [Car(gap, steady(25))],
        parameters={"fault": "radar_silent", "fault_start": 5, "fault_duration": 0.4},
        expectations=[expect.bridges],
    )
    yield Scenario(
        "nan_recovery",
        "At 15 m/s, 60 m before a stopped vehicle, the command is NaN for a second (openpilot).",
        15,
        [Car(60, PARKED)],
        duration=60,
        parameters={"fault": "command_nan", "fault_duration": 1},
        expectations=[expect.parks_at_standstill_gap],
    )
    yield Scenario(
        "stuck_throttle",
        "The controller is stuck at full throttle, and the lead brakes hard twice.",
        25,
        [Car(gap, [*braking(25, 15, hardest), (30, 0), (40, 15), (40 + 15 / hardest, 0)])],
        duration=60,
        parameters={"fault": "command_full_throttle"},
    )


def select(scenarios: list[Scenario], patterns: Sequence[str]) -> list[Scenario]:
    """Those whose names match a pattern; with no patterns, all."""
    for pattern in patterns:
        if not any(fnmatchcase(scenario.name, pattern) for scenario in scenarios):
            raise InputError(f"no scenario is called {pattern!r}; --list shows them all")
    return [s for s in scenarios if any(fnmatchcase(s.name, p) for p in patterns or ["*"])]

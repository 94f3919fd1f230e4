"""The kinds of everyday case, and their limits. Speeds are in m/s, gaps in m and times in s."""

from collections.abc import Sequence
from dataclasses import replace
from math import sqrt

import numpy as np

from safe_ccc.model.motion import GRAVITY
from safe_ccc.sim.loop import Disturbance
from safe_ccc.sim.result import Result
from safe_ccc.sim.scenarios import comfort, disturbances
from safe_ccc.sim.scenarios.allowances import Allowances
from safe_ccc.sim.scenarios.comfort import Limit
from safe_ccc.sim.scenarios.script import Car, Knots, Scenario, braking, steady
from v2v_sim.world.radio import LANE_WIDTH

START = 10.0  # s of steady driving before anything happens
REACTION = 1.2  # s after which each car of a platoon does what the one ahead did
PARKED = steady(0.0)


def _case(
    description: str,
    speed: float,
    cars: Sequence[Car],
    duration: float,
    *limits: Limit,
    v2v: bool = True,
    surprise: float | None = None,
    disturbance: Disturbance | None = None,
    **parameters: float,
) -> Scenario:
    if not v2v:
        description, parameters["v2v_range"] = f"{description} There is no V2V.", 0.0
    scenario = Scenario("", description, speed, cars, duration, parameters, surprise, limits)
    return replace(scenario, disturbance=disturbance)


def _platoon(allow: Allowances, lead: Knots, v2v: bool = True, gap: float = 0.0) -> list[Car]:
    """The lead, at the steady gap unless told, and as many cars beyond it as we listen to."""
    speed = lead[0][1]
    first, spacing = gap or allow.steady_gap(speed), 10 + REACTION * speed
    return [
        Car(first + place * spacing, [(time - place * REACTION, value) for time, value in lead])
        for place in range(len(allow.settings.gains.beta) if v2v else 1)
    ]


def _sine(mean: float, depth: float, period: float, duration: float) -> Knots:
    time = np.arange(0.0, duration, 0.1)
    return list(zip(START + time, mean + depth * np.sin(2 * np.pi * time / period), strict=True))


def _unbothered(allow: Allowances, speed: float) -> tuple[Limit, Limit]:
    """What a sender may cost that the lead itself never reacts to."""
    return comfort.braking(1.5 + allow.stray_braking(speed)), comfort.speed_lost(5.5)


def slower_car(allow: Allowances, speed: float = 30, share: float = 5 / 6) -> Scenario:
    """A car at this share of our speed comes into the radar's range."""
    lead, reach = share * speed, allow.settings.reach.radar_range
    closing, gap = speed - lead, allow.steady_gap(lead)
    room = allow.room(closing, 50 + allow.extra_gap(lead, lead))
    return _case(
        f"At {speed:.3g} m/s, a car at {lead:.3g} m/s comes into the radar's range.",
        speed,
        [Car(reach + 2 * closing, steady(lead))],
        60 + reach / closing,
        # Even braking over half of the room.
        comfort.braking(max(0.6, closing**2 / room) + allow.stray_braking(speed)),
        comfort.jerk(3.0),
        Limit("last gap over the steady one", "", 1.2, lambda run: run.trace["gap"][-1] / gap),
        v2v=False,
        v_max=speed,
    )


def queue(allow: Allowances, speed: float = 14, v2v: bool = False) -> Scenario:
    """A standing queue comes into the radar's range."""
    reach, unseen = allow.settings.reach.radar_range, 40.0
    # From a higher speed, comfort_braking is not enough and the filter must help.
    usable = allow.settings.comfort.comfort_braking / 1.2
    speed = min(speed, sqrt(2 * usable * allow.room(speed, allow.settings.policy.d_st)))
    room, stray = allow.room(speed, allow.settings.policy.d_st), allow.stray_braking(speed)
    even_braking, even_time = speed**2 / (2 * room), (unseen + 2 * room) / speed + allow.lateness
    return _case(
        f"At {speed:.3g} m/s, a standing queue comes into the radar's range.",
        speed,
        _platoon(allow, PARKED, v2v, reach + unseen),
        1.2 * even_time + 20,
        comfort.braking(max(1.5, 1.3 * even_braking) + stray),
        comfort.unevenness(0.5 + 2 * stray),
        comfort.time_to_stand(1.2 * even_time + 4, below=0.1),
        comfort.standstill_miss(1.0 + allow.gap_noise),
        v2v=v2v,
        v_max=speed,
    )


def final_stop(allow: Allowances, speed: float = 10, rate: float = 2, v2v: bool = True) -> Scenario:
    """The lead brakes to rest at `rate` m/s²."""
    rate = min(rate, allow.settings.comfort.comfort_braking)
    stopped = START + speed / rate
    # A longer safe distance is that much more to cover, at a mean of half the speed.
    wait = 6.0 + allow.lateness + allow.extra_gap(speed, speed) / (speed / 2)
    return _case(
        f"From {speed:.3g} m/s, the lead brakes to rest at {rate:.2g} m/s².",
        speed,
        _platoon(allow, braking(speed, START, rate), v2v),
        stopped + wait + 20,
        comfort.time_to_stand(wait, since=stopped),
        comfort.last_braking(0.6 + allow.stray_braking(0.0)),
        comfort.standstill_miss(1.0 + allow.gap_noise),
        v2v=v2v,
    )


def lead_brakes(
    allow: Allowances, speed: float = 28, rate: float = 2.5, v2v: bool = False
) -> Scenario:
    """From any speed the lead brakes to rest at `rate` m/s², and we need hardly brake harder."""
    rate = min(rate, allow.settings.comfort.comfort_braking - 0.5)
    return _case(
        f"From {speed:.3g} m/s, the lead brakes firmly to rest, at {rate:.2g} m/s².",
        speed,
        _platoon(allow, braking(speed, START, rate), v2v),
        START + speed / rate + 12,
        comfort.braking(max(rate + 0.4, 2.0) + allow.stray_braking(speed)),
        v2v=v2v,
    )


def creeping(allow: Allowances, pace: float = 0.35) -> Scenario:
    """The lead moves off, and then creeps at this `pace`."""
    gap = max(allow.steady_gap(0.0), allow.holding_gap(0.0, 0.0))

    def unrest(run: Result) -> float:
        return float(np.sqrt(np.mean(run.trace["accel"][run.trace["time"] > 30] ** 2)))

    return _case(
        f"The lead moves off, and creeps at {pace:.2g} m/s.",
        0,
        [Car(gap, [(3.0, 0.0), (5.0, pace)])],
        60,
        Limit("RMS acceleration", "m/s²", 0.2, unrest),
        Limit("gap", "m", allow.steady_gap(pace) + 5, lambda run: run.trace["gap"].max()),
        v2v=False,
    )


def fast_cut_in(
    allow: Allowances, speed: float = 25, faster: float = 5, time_gap: float = 1.2
) -> Scenario:
    """A faster car cuts in, closer than we would follow but with no need to brake."""
    other, at = speed + faster, 2.0
    gap = max(time_gap * speed + allow.extra_gap(speed, other), allow.holding_gap(speed, other) + 1)
    return _case(
        f"At {speed:.3g} m/s, a car at {other:.3g} m/s cuts in {gap:.0f} m ahead.",
        speed,
        [Car(gap - at * faster, steady(other), [(at - 0.01, LANE_WIDTH), (at, 0.0)])],
        20,
        comfort.braking(0.6 + allow.stray_braking(speed)),
        v2v=False,
        surprise=at,
        v_max=speed,
    )


def set_speed(allow: Allowances, speed: float = 30, share: float = 2 / 3) -> Scenario:
    """On a clear road, the driver lowers the set speed to this share."""
    to = share * speed
    return _case(
        f"On a clear road, the driver lowers the set speed from {speed:.3g} to {to:.3g} m/s.",
        speed,
        [Car(2 * allow.settings.reach.radar_range, steady(speed))],
        START + 15 + 2.5 * (speed - to),
        comfort.braking(1.0 + allow.stray_braking(speed)),
        Limit("miss of the new speed", "m/s", 0.3, lambda run: abs(run.trace["speed"][-1] - to)),
        disturbance=disturbances.new_set_speed(to, START),
        v_max=speed,
    )


def parked_car(allow: Allowances, speed: float = 25, reported: float = 1.6) -> Scenario:
    """We pass a car on the shoulder whose GNSS has `reported` it this near our lane's centre."""
    shoulder = 3.2
    return _case(
        f"At {speed:.3g} m/s, we follow the lead past a parked car whose GNSS puts it in our "
        f"lane, {reported:.1f} m from the centre.",
        speed,
        [Car(allow.steady_gap(speed), steady(speed)), Car(24 * speed, PARKED, steady(-shoulder))],
        45,
        *_unbothered(allow, speed),
        disturbance=disturbances.misplaced_parked_cars(shoulder - reported),
        v_max=speed + 3,
    )


def turn_off(allow: Allowances, speed: float = 20, beyond: float = 140) -> Scenario:
    """A car this far `beyond` the lead slows down and leaves the road."""
    gap, away = allow.steady_gap(speed), [(START + 5.5, 0.0), (START + 8.5, -LANE_WIDTH)]
    return _case(
        f"At {speed:.3g} m/s, a car {beyond:.0f} m beyond the lead slows down and turns off.",
        speed,
        [Car(gap, steady(speed)), Car(gap + beyond, braking(speed, START, 2, 0.15 * speed), away)],
        45,
        *_unbothered(allow, speed),
        v_max=speed + 5,
    )


def far_cars_go(allow: Allowances, speed: float = 20, faster: float = 5) -> Scenario:
    """The cars beyond the lead pull away from it."""
    gap, away = allow.steady_gap(speed), [(START, speed), (START + 5, speed + faster)]
    return _case(
        f"The lead holds {speed:.3g} m/s, while the cars beyond it gain {faster:.2g} m/s.",
        speed,
        [Car(gap, steady(speed)), Car(gap + 30, away), Car(gap + 70, away)],
        80,
        Limit("gap lost", "%", 25, lambda run: 100 * (1 - run.trace["gap"].min() / gap)),
        v_max=speed + 2 * faster,
    )


def green_light(allow: Allowances, speed: float = 14, beyond: float = 140) -> Scenario:
    """The lead drives off, while cars wait at the next light, this far `beyond` it."""
    gap = max(allow.steady_gap(0.0), allow.holding_gap(0.0, 0.0))
    lead = Car(gap, [(5.0, 0.0), (5 + speed / 1.5, speed)])
    return _case(
        f"The lead drives off, while connected cars wait at a light {beyond:.0f} m further on.",
        0,
        [lead, Car(gap + beyond, PARKED), Car(gap + beyond + 7.5, PARKED)],
        13,
        comfort.gap_over_acc(1.5),
        v_max=speed,
    )


def track_id(allow: Allowances, speed: float = 22, period: float = 0.3) -> Scenario:
    """The radar's ID for the lead changes every `period`, while the platoon slows and recovers."""
    dip = [(START + time, share * speed) for time, share in ((0, 1), (5, 0.6), (10, 0.6), (18, 1))]
    return _case(
        f"Through a dip from {speed:.3g} m/s, the lead's track ID changes every {period:.2g} s.",
        speed,
        _platoon(allow, dip),
        50,
        comfort.speed_change(0.5),
        disturbance=disturbances.swapping_track_ids(period),
    )


def lost_lead(allow: Allowances, nearer: float = 0, lost: float = 3.5) -> Scenario:
    """We stand this much `nearer` than usual, and the radar misses the lead for the time `lost`."""
    gap = max(allow.steady_gap(0.0) - nearer, allow.holding_gap(0.0, 0.0))
    return _case(
        f"The radar reports a clear lane for {lost:.2g} s, with a stopped car {gap:.2g} m ahead.",
        0,
        [Car(gap, PARKED)],
        START + lost + 5,
        Limit("creep", "m", 0.1, lambda run: gap - run.trace["gap"][-1]),
        v2v=False,
        surprise=START,
        disturbance=disturbances.missed_target(START, lost),
    )


def slope(allow: Allowances, speed: float = 20, grade: float = -0.03, v2v: bool = True) -> Scenario:
    """Steady following on a grade that the vehicle does not make up for by itself."""
    grade = min(grade, allow.spare_traction(speed) / 2 / GRAVITY)
    # The filter's bound must cover the grade, as it would on a vehicle that drives in hills.
    bound = allow.settings.barrier.accel_error + GRAVITY * abs(grade) + 0.01
    allow = Allowances(allow.settings.updated({"accel_error": bound}))
    gap = allow.steady_gap(speed)

    def gap_error(run: Result) -> float:
        return 100 * np.abs(run.trace["gap"][run.trace["time"] >= 60] / gap - 1).max(initial=0.0)

    return _case(
        f"Steady following at {speed:.3g} m/s, on a grade of {100 * grade:.1f} %.",
        speed,
        _platoon(allow, steady(speed), v2v),
        120,
        Limit("error of the gap after a minute", "%", 15, gap_error),
        Limit("filter active", "%", 5, lambda run: run.summary["filter_active_pct"]),
        v2v=v2v,
        v_max=speed + 10,
        grade=grade,
        accel_error=bound,
    )


def slow_senders(allow: Allowances, speed: float = 22, period: float = 1) -> Scenario:
    """The platoon's speed swings, and its cars send only once a `period`."""
    return _case(
        f"The platoon swings about {speed:.3g} m/s, and sends only every {period:.1f} s.",
        speed,
        _platoon(allow, _sine(speed, min(3, speed), 30, 70)),
        START + 60,
        comfort.added_jerk(0.15),
        disturbance=disturbances.slow_senders(period),
        v_max=speed + 10,
    )


def wave(
    allow: Allowances, speed: float = 10, share: float = 0.5, period: float = 60, v2v: bool = False
) -> Scenario:
    """The lead's speed swings by this share either way, with four of our vehicles behind it."""
    depth = share * speed
    depth = min(depth, max(allow.spare_traction(speed + depth), 0.1) * period / (2 * np.pi))
    duration = START + max(3 * period, 120 + period)
    row = _case(
        f"Four of us follow a wave of {speed:.3g} ± {depth:.2g} m/s and {period:.0f} s.",
        speed,
        _platoon(allow, _sine(speed, depth, period, duration), v2v),
        duration,
        v2v=v2v,
        v_max=speed + 3 * depth,  # so that the set speed does not cut the wave's top off
    )

    def growth(first: Result) -> float:
        last_period = round(period / first.setup.settings.timing.step)
        return np.ptp(comfort.last_of_row(row, first, 4)[-last_period:]) / (2 * depth)

    return replace(row, expectations=[Limit("the fourth's wave over the lead's", "", 1, growth)])


def slowdown(
    allow: Allowances, speed: float = 25, share: float = 0.4, v2v: bool = False
) -> Scenario:
    """The lead slows to this share of its speed, with eight of our vehicles behind it."""
    to = share * speed
    row = _case(
        f"Eight of us follow a lead that slows from {speed:.3g} to {to:.3g} m/s at 1.5 m/s².",
        speed,
        _platoon(allow, braking(speed, START, 1.5, to), v2v),
        100,
        v2v=v2v,
    )

    def undershoot(first: Result) -> float:
        return to - comfort.last_of_row(row, first, 8).min()

    return replace(row, expectations=[Limit("the eighth's undershoot", "m/s", 1, undershoot)])

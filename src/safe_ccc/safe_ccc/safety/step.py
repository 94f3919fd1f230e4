"""One step of the barrier filter, as the node, Cruise and the compiled searches all make it."""

from math import inf, isfinite

from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.barrier import paper_limit
from safe_ccc.safety.condition import PAPER, SAMPLED, FilterModel, PredictedState
from safe_ccc.safety.prediction import WorstCasePredictor, has_state, measure_lead, predict, record
from safe_ccc.safety.recovery import guarded, is_below_full, is_intruder, keep, kept_barrier, regain

UNKNOWN = PredictedState(inf, 0.0, 0.0, 0.0, 0.0, 0.0)


def observe_lane(
    memory: WorstCasePredictor, time: float, gap: float, lead_speed: float, settings: Settings
) -> None:
    """Takes a radar reading, whose gap is infinite for a clear lane.

    A stopped vehicle may be hidden at the radar's range, also in front of a target beyond it.
    """
    if gap <= settings.reach.radar_range:
        lead_speed = lead_speed if lead_speed > 0.0 else 0.0
        if is_intruder(memory, time, gap, lead_speed, settings):
            keep(memory, 0.0, settings.barrier)
        measure_lead(memory, time, gap, lead_speed)
    else:
        measure_lead(memory, time, settings.reach.radar_range, 0.0)


def filter_step(
    memory: WorstCasePredictor, now: float, request: float, lead_accel: float, model: FilterModel
) -> tuple[float, PredictedState]:
    """Predicts, clips the request in m/s² and remembers it. Returns it and the prediction."""
    if not has_state(memory):
        record(memory, now, request, model)
        return request, UNKNOWN
    if model.kind == SAMPLED:
        # A reading that is dated too early would credit a faster lead with too much distance.
        if is_below_full(memory, model.barrier) and memory.same_clock:
            regain(memory, now, model)
        barrier = kept_barrier(memory, model.barrier)
        kept = FilterModel(model.vehicle, barrier, model.period, SAMPLED)
        state = predict(memory, now, kept)
        accel = guarded(request, state, memory, model.barrier, kept)
    else:
        accel, state = request, predict(memory, now, model)
        if model.kind == PAPER:
            accel = min(request, measured_paper_limit(memory, lead_accel, model))
    record(memory, now, accel, model)
    return accel, state


def measured_paper_limit(
    memory: WorstCasePredictor, lead_accel: float, model: FilterModel
) -> float:
    """The paper's a_cbf in m/s² at the newest measurements. It fails closed."""
    barrier, braking = model.barrier, model.vehicle.max_braking
    if not abs(lead_accel) < 1e3:
        lead_accel = -barrier.lead_braking
    speed = memory.ego_speed - barrier.speed_error
    limit = paper_limit(memory.gap, speed, memory.lead_speed, lead_accel, braking, barrier)
    return limit if isfinite(limit) else -braking

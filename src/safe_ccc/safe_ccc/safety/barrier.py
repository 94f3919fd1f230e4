"""The control barrier function h = D − margin − B(v, v₁), and the paper's filter on it."""

from safe_ccc.parameters.safety import Barrier


def safe_distance_and_slopes(
    speed: float, lead_speed: float, braking: float, barrier: Barrier
) -> tuple[float, float, float]:
    """B, ∂B/∂v and ∂B/∂v₁. B is the least gap that keeps D ≥ vτ while both vehicles brake fully."""
    tau, lead_braking = barrier.tau, barrier.lead_braking
    headway = speed * tau
    excess = speed - braking * tau
    if braking > lead_braking and lead_speed * braking > lead_braking * excess:
        # The gap is tightest before the lead stops, or at once.
        closing = max(excess - lead_speed, 0.0)
        slope = closing / (braking - lead_braking)
        return headway + 0.5 * closing * slope, tau + slope, -slope
    slope, lead_slope = excess / braking, lead_speed / lead_braking
    overrun = 0.5 * (excess * slope - lead_speed * lead_slope)
    if excess > 0.0 and overrun > 0.0:
        return headway + overrun, tau + slope, -lead_slope
    return headway, tau, 0.0


def barrier_value(
    gap: float, speed: float, lead_speed: float, braking: float, barrier: Barrier
) -> float:
    """h in m, for a gap in m, speeds in m/s and our own braking ability in m/s²."""
    return gap - barrier.margin - safe_distance_and_slopes(speed, lead_speed, braking, barrier)[0]


def paper_limit(
    gap: float, speed: float, lead_speed: float, lead_accel: float, braking: float, barrier: Barrier
) -> float:
    """The paper's a_cbf, which assumes continuous time, no delay and a known lead acceleration."""
    distance, slope, lead_slope = safe_distance_and_slopes(speed, lead_speed, braking, barrier)
    h = gap - barrier.margin - distance
    return (lead_speed - speed - lead_slope * lead_accel + barrier.gamma * h) / slope

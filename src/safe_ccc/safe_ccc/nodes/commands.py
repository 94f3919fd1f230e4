"""An acceleration command as a message."""

from geometry_msgs.msg import AccelStamped

from safe_ccc_common.nodes.base import stamped
from safe_ccc_common.nodes.conversions import EGO_FRAME

DROPOUT = "dropout"  # in lockstep, the frame of a message that stands for silence


def accel_message(time: float, accel: float, frame: str = EGO_FRAME) -> AccelStamped:
    message = stamped(AccelStamped(), time, frame)
    message.accel.linear.x = accel
    return message

"""Keeps a simulation's DDS traffic on this machine and away from every other run."""

import os
import random
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from safe_ccc.parameters.profiles import share
from safe_ccc_common.errors import InputError

# Above 101 the ports of a domain collide with those that Linux hands out itself.
DOMAINS = range(1, 101)
FIRST_PORT, PORTS_PER_DOMAIN, DISCOVERY_OFFSET = 7400, 250, 10  # from the RTPS specification


@contextmanager
def private_domain(domain: int | None = None) -> Iterator[dict[str, str]]:
    """Yields the environment variables of a DDS domain on loopback: this one, or an unused one.

    ROS_DOMAIN_ID is never taken over, as a real vehicle may be listening to accel_safe there.
    """
    if domain is not None and not 0 <= domain <= 232:
        raise InputError(f"domain must be from 0 to 232, not {domain}")
    profile = str(share() / "config/dds_loopback.xml")
    with socket.socket(socket.AF_UNIX) as claim:
        yield {
            "ROS_DOMAIN_ID": str(_claim_unused(claim) if domain is None else domain),
            "RMW_IMPLEMENTATION": "rmw_fastrtps_cpp",
            "FASTRTPS_DEFAULT_PROFILES_FILE": profile,
            "FASTDDS_DEFAULT_PROFILES_FILE": profile,  # its name from Kilted on
            "SKIP_DEFAULT_XML_FILE": "1",  # or a profile in the working folder would replace ours
            "FASTDDS_ENVIRONMENT_FILE": "",  # which could name a discovery server
            "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
            "ROS_LOCALHOST_ONLY": "",  # 1 would replace the profile's transport
            "ROS_DISCOVERY_SERVER": "",
            "ROS_STATIC_PEERS": "",
        }


def _claim_unused(claim: socket.socket) -> int:
    for domain in random.SystemRandom().sample(DOMAINS, len(DOMAINS)):
        if str(domain) != os.environ.get("ROS_DOMAIN_ID"):
            with suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as probe:
                # Taken if any other ROS process on this machine is in that domain.
                probe.bind(("127.0.0.1", FIRST_PORT + PORTS_PER_DOMAIN * domain + DISCOVERY_OFFSET))
                # An abstract socket is a lock that the kernel releases however this process ends.
                claim.bind(f"\0safe_ccc/domain/{domain}")
                return domain
    raise InputError("every DDS domain on this machine is in use")

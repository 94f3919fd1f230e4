"""The world around the ego vehicle: recordings, bags, human drivers, radar and radio."""

from safe_ccc_common import aliases

aliases.install()

"""The world around the ego vehicle: recordings, bags, human drivers, radar and radio."""

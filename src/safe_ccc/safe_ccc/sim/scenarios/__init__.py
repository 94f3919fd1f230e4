"""Named safety manoeuvres and random campaigns."""

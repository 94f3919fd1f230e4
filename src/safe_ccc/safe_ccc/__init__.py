"""Safe connected cruise control."""

__version__ = "0.1.0"

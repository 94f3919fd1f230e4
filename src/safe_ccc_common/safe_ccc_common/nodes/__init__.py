"""The base of every node, and the conversions between signals and messages."""

"""Other stacks' messages to and from ours, as pure conversions."""

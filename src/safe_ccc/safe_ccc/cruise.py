"""One control step: the controller, then the safety filter."""

# The gains of ccc_controller, by parameter name.

Gain[] gains

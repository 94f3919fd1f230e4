# One tunable parameter of ccc_controller. A scalar has one value.

string name
float64[] values

"""What ccc_controller does: sensor fusion, the control law and the manoeuvres."""

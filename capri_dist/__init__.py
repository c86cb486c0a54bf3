"""An open model of EU farm policy and world agricultural markets."""

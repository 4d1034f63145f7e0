"""The parts of the relay that a user may replace, and what they are told and must answer."""

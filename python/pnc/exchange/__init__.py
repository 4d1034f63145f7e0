"""Moving two files across a relay."""

"""What the relay chooses: rates and grants. It knows no sample's time and no bit's place."""

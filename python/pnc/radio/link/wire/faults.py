"""Headers that pass their CRCs, and cannot be used."""


class UnknownVersion(ValueError):
    def __init__(self, version: int, spoken: int = 1) -> None:
        super().__init__(f"frame version {version} is unknown; this node speaks {spoken}")


class Senseless(ValueError):
    """It says what cannot be."""


class Foreign(ValueError):
    """It comes from a node that is not ours."""


class Replayed(ValueError):
    """It is ours, and old."""

    def __init__(self) -> None:
        super().__init__("an old burst was heard again")


FAULTS = (UnknownVersion, Senseless, Foreign, Replayed)

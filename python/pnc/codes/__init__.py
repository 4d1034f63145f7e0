"""Channel codes."""

from .base import Code, Decoded, Decoder
from .ra import RaCode

__all__ = ["Code", "Decoded", "Decoder", "RaCode"]

"""`.model NAME numos`, `numd` or `nbjt`, in either dialect."""

from dsim.deck.numos.model import Model
from dsim.deck.numos.reader import read_model

__all__ = ["Model", "read_model"]

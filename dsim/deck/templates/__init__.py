"""Ready-made decks: a transistor or a capacitor from its length, oxide, doping and supply."""

from dsim.deck.templates.kinds import KINDS, template_text

__all__ = ["KINDS", "template_text"]

"""Every rule by name, with the sentence that a proof shows and the lemma that it trusts."""

from ceofdm_sym.prove.catalogue import closed_forms, general

RULES = general.RULES | closed_forms.RULES
LEMMAS = general.LEMMAS | closed_forms.LEMMAS

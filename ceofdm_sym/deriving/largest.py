"""The largest value of a quantity over all codes: a bound, its decay, and a code to attain it."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from ceofdm_sym.deriving.rules import aligning_code, bound_terms
from ceofdm_sym.deriving.sites import Rewritten, rewritten
from ceofdm_sym.deriving.tidying import times
from ceofdm_sym.deriving.working import Working, worked_out
from ceofdm_sym.errors import InternalError
from ceofdm_sym.formula import nodes as n


@cache
def largest(symbol: str) -> tuple[Working, Working, Working]:
    general = worked_out(symbol)[-1]
    subject, site = general.subject, general.site
    as_above = Rewritten(general.last, "from the above", verbatim=True)
    ones = rewritten(general.last, site, bound_terms)
    if ones is None:
        raise InternalError(f"no bound was found for {symbol}")
    bound = Working(subject, site, "A bound for every code").then("earlier result", as_above)
    bound = bound.then("triangle inequality", ones, "<=").finished()

    scaled = times([n.Call("sqrt", (n.Variable("L"),)), bound.last])
    limit = n.Limit("L", n.INFINITY, scaled, over_integers=True)
    leading = Rewritten(
        site.value(limit) or limit, "since the highest powers dominate", verbatim=True
    )
    decay = Working(
        limit, site, "The bound falls as the inverse square root of the number of tones"
    )

    coded = replace(site, scope=site.scope.assuming(aligning_code(general.last)))
    attained = Working(subject, coded, "A code that attains the bound").then("extremum", as_above)
    return bound, decay.then("limit", leading), attained.finished()

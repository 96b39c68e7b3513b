"""Links and scopes from a line of given conditions and a formula."""

from ceofdm_sym.notation import read_text


def read_claim(given, formulas):
    """Given lines are separated by `;` and displays by `;;`. The last display is the claim."""
    block = "\n".join(line.strip() for line in given.split(";"))
    displays = "\n\n".join(f"$$ {display} $$" for display in formulas.split(";;"))
    entries = read_text(f"```given\n{block}\n```\n\n{displays}\n", "test.md").entries
    assert [entry.error for entry in entries if entry.error] == []
    (link,) = entries[-1].claim.links
    return link, entries[-1].claim.scope


def read_formula(formula, given=""):
    return read_claim(given, f"{formula} = 0")[0].left

"""Reading one formula under a standard set of declarations."""

from ceofdm_sym.notation import read_text

GIVEN = r"""
```given
T, a : positive
L, M, N : positive integer
m, n, p : integer
t, f, x, y, \tau, \theta, \omega, f_0 : real
z : complex
c_\ell : complex sequence
\phi_\ell : real sequence
\xi(t) : complex signal
\eta_k(t) : real function sequence
\kappa_{m,n} : real sequence
```
$$ w(t) := t^3 $$
$$ u_m(t) := e^{jmt} $$
$$ \chi(\tau, \nu) := \tau^2 \nu $$
"""


def entries(text):
    """The entries that `text` adds to the standard declarations."""
    return read_text(GIVEN + text, "test.md").entries[3:]


def display(source):
    found = entries(f"$$ {source} $$")
    assert [str(entry.error) for entry in found if entry.error] == []
    return found[-1]


def expression(source):
    (link,) = display(f"{source} = 0").claim.links
    return link.left


def conditions(line):
    found = entries(f"```given\n{line}\n```\n$$ 0 = 0 $$")
    assert [str(entry.error) for entry in found if entry.error] == []
    return found[-1].scope.conditions


def error(text):
    errors = [entry.error for entry in entries(text) if entry.error]
    assert errors, "it was read"
    return errors[0]


def read(lines, *displays):
    """The entries of a file with one `given` block, whose lines are parted by ` ; `."""
    block = lines.replace(" ; ", "\n")
    text = f"```given\n{block}\n```\n" + "".join(f"$$ {each} $$\n" for each in displays)
    return read_text(text, "test.md").entries


def claim(lines, *displays):
    found = read(lines, *displays)
    assert [str(entry.error) for entry in found if entry.error] == []
    return found[-1].claim


def refusal(lines, *displays):
    errors = [entry.error for entry in read(lines, *displays) if entry.error]
    assert errors, "it was read"
    return errors[0]


def table(text):
    return [tuple(line.split(" ⟺ ")) for line in text.strip().splitlines()]

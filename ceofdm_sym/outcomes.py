"""What became of each formula, as plain text and numbers, with no formula tree in them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from ceofdm_sym.prove.records import Lemma, Step

Verdict = Literal["proved", "supported", "suspect", "refuted", "undecided"]
Standing = Verdict | Literal["error", "unchecked", "definition"]

_ORDER: tuple[Standing, ...] = (
    "proved",
    "supported",
    "suspect",
    "refuted",
    "undecided",
    "error",
    "unchecked",
)


@dataclass(frozen=True)
class Given:
    """A declaration of symbols that a claim uses, or a condition under which it is made.

    `is_class` marks that of a function, which even a brief report shows.
    """

    latex: str
    plain: str
    is_class: bool = False


@dataclass(frozen=True)
class Witness:
    """Exact values of the symbols, by LaTeX name, and the justified digits of each side there."""

    values: Mapping[str, str]
    left: str
    right: str
    difference: str
    latex: str
    plain: str


@dataclass(frozen=True)
class Repair:
    """A change to link number `link`, itself checked. `latex` and `plain` give the changed part."""

    link: int
    kind: str
    text: str
    latex: str
    plain: str
    verdict: Verdict


@dataclass(frozen=True)
class LinkResult:
    """One relation of a chain. Its sides agreed at `trials` points, to `digits` digits.

    `unlisted_steps` counts the uses of rules that were too many or too large to be among `steps`.
    `rechecked` says whether the steps were put to the refuter.
    """

    latex: str
    plain: str
    verdict: Verdict
    reason: str
    steps: tuple[Step, ...]
    lemmas: tuple[Lemma, ...]
    witness: Witness | None
    trials: int
    digits: int | None
    unlisted_steps: int = 0
    rechecked: bool = False


@dataclass(frozen=True, repr=False)
class Outcome:
    """What became of one formula. `api.results.Result` says what each field holds."""

    verdict: Standing
    latex: str = ""
    plain: str = ""
    reason: str = ""
    links: tuple[LinkResult, ...] = ()
    repairs: tuple[Repair, ...] = ()
    id: str | None = None
    file: str | None = None
    line: int | None = None
    heading: str | None = None
    source: str = ""
    expect_refuted: bool = False
    given: tuple[Given, ...] = ()
    cautions: tuple[str, ...] = ()
    cell: int | None = None
    assumed: tuple[str, ...] = ()

    @property
    def failing_link(self) -> int | None:
        """The number, from 1, of the first link that is refuted."""
        return next((k for k, link in enumerate(self.links, 1) if link.witness), None)

    @property
    def witness(self) -> Witness | None:
        """Where the first failing link fails."""
        return next((link.witness for link in self.links if link.witness), None)

    @property
    def repair(self) -> Repair | None:
        """The smallest repair found for the first failing link, or for an undefined side."""
        return self.repairs[0] if self.repairs else None

    @property
    def steps(self) -> tuple[Step, ...]:
        """The steps of each link that is proved, in order."""
        return tuple(step for link in self.links for step in link.steps)

    @property
    def lemmas(self) -> tuple[Lemma, ...]:
        """What those steps trust."""
        return tuple(dict.fromkeys(lemma for link in self.links for lemma in link.lemmas))

    @property
    def as_expected(self) -> bool:
        """Whether it is refuted if marked as an erratum, and otherwise proved or supported."""
        if self.verdict in ("definition", "unchecked"):
            return True
        return self.verdict in (("refuted",) if self.expect_refuted else ("proved", "supported"))


O_co = TypeVar("O_co", bound=Outcome, covariant=True)


@dataclass(frozen=True, repr=False)
class Outcomes(Generic[O_co]):
    """Those of some derivation files, in the order written."""

    results: tuple[O_co, ...]
    problems: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return len(self) > 0 and not self.problems and all(r.as_expected for r in self)

    @property
    def counts(self) -> dict[str, int]:
        """How many formulas have each verdict that occurs, definitions apart."""
        found = Counter(result.verdict for result in self.results)
        return {verdict: found[verdict] for verdict in _ORDER if found[verdict]}

    def __iter__(self) -> Iterator[O_co]:
        return (r for r in self.results if r.verdict not in ("definition", "unchecked"))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, tag: object) -> bool:
        return any(result.id == tag for result in self.results)

    def __getitem__(self, tag: str) -> O_co:
        found = [result for result in self.results if result.id == tag]
        if len(found) != 1:
            tags = ", ".join(result.id for result in self.results if result.id) or "none"
            raise KeyError(f"{len(found)} formulas have the tag {tag!r}; the tags are {tags}")
        return found[0]


AnyOutcomes = Outcomes[Outcome]

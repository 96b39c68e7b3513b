"""The rules of calculus and of argument."""

from ceofdm_sym.prove.records import Lemma

RULES: dict[str, str] = {
    "case": "Consider the case",
    "definition": "So, by its definition:",
    "derivative": "Differentiate term by term, where the formula is smooth.",
    "limit": "Put the limits of the parts together.",
    "continuity": "The formula is continuous at the point, so put the point in.",
    "l'Hôpital": "Both parts tend to 0, so differentiate each, by l'Hôpital's rule.",
    "extremum": "The bound holds on the whole range and is attained.",
    "symmetry": "The terms are even, so half of the range gives half of the whole.",
    "exchange sum and integral": "Multiply out the finite sums, and integrate term by term.",
    "split integral": "Split the integral where the integrand changes its form.",
    "period": "The integrand is periodic, so every period gives the same.",
    "substitution": "Map the range of the integral to the standard one.",
    "shift and scale": "Take the argument of the function as the variable.",
    "exchange integrals": "The multiple integral converges absolutely, so change its order.",
    "integration by parts": "Integrate by parts; a signal gives nothing at an infinite end.",
    "Fourier inversion": "Integrate the transform over all frequencies, by Fourier inversion.",
    "derivative under the integral": "The integrand and its derivatives fall, so differentiate it.",
    "member derivative": "Differentiate in one member, with the others held fixed.",
    "sifting": "An impulse picks out one value of what multiplies it.",
    "condition": "Use a condition that holds at every argument or index.",
    "algebra": "Both sides come to the same normal form.",
    "squares": "Both sides are nonnegative, so compare their squares.",
    "induction": "Use induction on an integer.",
    "induction base": "The base: it holds at the lowest value.",
    "induction step": "The step: compare what each side gains from one value to the next.",
    "sign": "The difference has the right sign, by its factors and the conditions.",
    "triangle inequality": "Bound a sum or an integral by the sizes of its terms.",
    "termwise sign": "Every term is nonnegative.",
    "sine bound": "A chord is no longer than its arc.",
    "Cauchy-Schwarz": "Bound a sum of products by the sums of squares.",
    "enclosure": "Both sides are constants, and proven enclosures of them settle the relation.",
}

LEMMAS: dict[str, Lemma] = {
    "shift and scale": Lemma(
        "affine change of variables",
        "∫ F(Ax + b) dx = ∫ F(x) dx / |det A| over all of space, if F is absolutely integrable",
        "invariance of Lebesgue's integral, and Fubini's theorem",
    ),
    "exchange integrals": Lemma(
        "Fubini's theorem",
        "an absolutely convergent multiple integral may be taken in any order",
        "Fubini and Tonelli",
    ),
    "integration by parts": Lemma(
        "fundamental theorem of calculus",
        "∫ F′ is the difference of F at the ends, for a smooth F; a Schwartz F is 0 at ±∞",
        "Newton and Leibniz",
    ),
    "Fourier inversion": Lemma(
        "Fourier inversion",
        "∫ t^k ∫ G(x) e^(jtx) dx dt = 2π j^k G^(k)(0) for a Schwartz G, "
        "and so the formulas of Parseval and Moyal",
        "Fourier's inversion theorem on the Schwartz class",
    ),
    "derivative under the integral": Lemma(
        "Leibniz's rule on an infinite range",
        "d/dp ∫ F(t, p) dt = ∫ ∂F/∂p dt, if ∂F/∂p has an integrable bound for all p nearby",
        "Lebesgue's dominated convergence theorem",
    ),
    "sine bound": Lemma("sine bound", "|sin x| < |x| for real x ≠ 0", "the mean value theorem"),
    "Cauchy-Schwarz": Lemma(
        "Cauchy-Schwarz inequality",
        "if |s|² ≤ a b termwise with a, b ≥ 0, then |Σ s|² ≤ Σ a Σ b, and likewise for integrals",
        "Cauchy, Bunyakovsky and Schwarz",
    ),
}

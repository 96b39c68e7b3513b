"""The rules for sums, series and special functions, and the closed forms of integrals."""

from ceofdm_sym.prove.records import Lemma

RULES: dict[str, str] = {
    "write out": "Write out a sum or product of a fixed number of terms.",
    "split sum": "Split the sum at the index where a special case arises.",
    "Kronecker collapse": "Only one index contributes, and it lies in the range.",
    "residue classes": "Treat the indices of each remainder apart.",
    "index shift": "Shift or reverse the index.",
    "power sum": "Sum powers of the index.",
    "geometric sum": "Sum a geometric progression whose ratio is not 1.",
    "geometric series": "Sum a geometric series whose ratio is smaller than 1 in size.",
    "partial fractions": "Split into partial fractions.",
    "binomial theorem": "Sum by the binomial theorem.",
    "exponential series": "Sum the series of the exponential.",
    "logarithmic series": "Sum the series of the logarithm.",
    "Dirichlet kernel": "The denominator divides the numerator, so take the mean of the quotient.",
    "Fourier series": "Sum the Fourier series of a piecewise polynomial.",
    "zeta values": "Sum reciprocal powers.",
    "product": "A product of nonzero factors is the exponential of a sum of logarithms.",
    "exchange sums": "Multiply out the finite sums, and exchange their order.",
    "exchange series and integral": "Exchange the series and the integral: it converges uniformly.",
    "polynomial integral": "Integrate a power: the frequency is zero.",
    "exponential integral": "Integrate polynomial times exponential: the frequency is not zero.",
    "power integral": "Integrate a real power.",
    "rational integral": "Integrate partial fractions whose poles are off the range.",
    "gamma integral": "Integrate a whole power times a decaying exponential, by parts.",
    "cotangent series": "Sum partial fractions over all integers.",
    "residues": "Integrate over the whole line by residues.",
    "Gaussian integral": "Integrate a polynomial times a Gaussian or a chirp.",
    "Poisson kernel": "Integrate over whole periods by the Poisson kernel.",
    "generating function": "Sum the series by the generating function.",
    "Bessel integral": "Pass between a Bessel function and its integral.",
    "Bessel symmetry": "Change the sign of a Bessel function's order or argument.",
    "Bessel recurrence": "Use the recurrences between neighbouring Bessel functions.",
    "Bessel series": "Sum the power series of a Bessel function, a cosine or a sine.",
    "half orders": "A Bessel function of half an odd order is elementary.",
    "Neumann integral": "The mean of a Bessel function of a wave is a product of two.",
    "Laplace transform": "Use the Laplace transform of a Bessel function.",
    "Weber integral": "Integrate a Bessel function against a Gaussian.",
    "Weber-Schafheitlin integral": "Integrate two Bessel functions over a power.",
    "beta integral": "Integrate partial fractions in an exponential over the whole line.",
    "change of variable": "Integrate in an exponential or an angle, as the new variable.",
    "shift over a period": "The integrand is periodic, so its variable may be shifted.",
    "parts over a period": "The derivative of a periodic function has mean zero.",
    "reorder sums": "Sum over the same indices in another order.",
    "Gauss sum": "Sum a whole period of a chirp by reciprocity.",
    "roots of unity": "Sum or multiply over the roots of unity.",
    "factors of a product": "Take a product factor by factor.",
}

_GENERATING = Lemma(
    "generating function",
    "Σ J_m q^m = exp(Σ z_ℓ (q^ℓ γ_ℓ - 1/(q^ℓ γ_ℓ))/2) for q ≠ 0, and likewise its derivatives in q",
    "the definition of J_m: Felton and Hague (29); with one tone, Schlömilch's",
)
_BESSEL_INTEGRAL = Lemma(
    "Bessel's integral",
    "J_m is the mean of e^(-jmθ) times the generating function at q = e^(jθ)",
    "Cauchy's formula for Laurent coefficients",
)

LEMMAS: dict[str, Lemma] = {
    "generating function": _GENERATING,
    "Bessel integral": _BESSEL_INTEGRAL,
    "exchange series and integral": Lemma(
        "decay of the coefficients",
        "|J_m| falls faster than any exponential in |m|, so its series may be integrated termwise",
        "Cauchy's estimate and the Weierstrass M-test",
    ),
    "Bessel symmetry": Lemma(
        "Bessel symmetry",
        "J_(-n)(x) = J_n(-x) = (-1)^n J_n(x) for integer n",
        "the generating function at 1/q",
    ),
    "Bessel recurrence": Lemma(
        "Bessel recurrences",
        "x (J_(n-1) + J_(n+1)) = 2n J_n, and J_(n-1) - J_(n+1) = 2 J_n'",
        "the derivatives of the generating function in q and in x",
    ),
    "Bessel series": Lemma(
        "power series of J_n",
        "J_n(2w) = Σ (-1)^k w^(2k+n) / (k! (k + n)!) over k ≥ 0, and those of cos and sin",
        "the generating function, multiplied out; Taylor's theorem",
    ),
    "half orders": Lemma(
        "Bessel functions of half order",
        "J_(1/2)(x) = √(2/πx) sin x and J_(-1/2)(x) = √(2/πx) cos x for x > 0, and the recurrence",
        "the power series of J_ν",
    ),
    "Neumann integral": Lemma(
        "Neumann's integral",
        "J_m(x) J_n(x) is the mean of J_(m+n)(2x cos θ) e^(j(m-n)θ)",
        "the product of two of Bessel's integrals",
    ),
    "Laplace transform": Lemma(
        "Lipschitz's integral",
        "∫ e^(-st) J_n(at) dt = ((R - s)/a)^n / R over t > 0, R = √(s² + a²), n ≥ 0, Re s > 0; "
        "also its derivatives and integrals in s, and its limits at Re s = 0 where they converge",
        "Lipschitz and Hankel; Abel's theorem for integrals",
    ),
    "Weber integral": Lemma(
        "Weber's integral",
        "∫ t^(n+1) exp(-p t²) J_n(at) dt = a^n exp(-a²/4p) / (2p)^(n+1) over t > 0, for Re p > 0, "
        "and its derivatives in p",
        "the power series of J_n, integrated term by term",
    ),
    "Weber-Schafheitlin integral": Lemma(
        "Weber-Schafheitlin integral",
        "∫ J_m J_n / t^k dt = Γ(k) Γ(h - k) / (2^k Γ(h) Γ(h - m) Γ(h - n)) over t > 0, with "
        "h = (m + n + k + 1)/2 > k > 0, and its limit at k = 0 for odd m - n; "
        "∫ J_(n+1)(at) J_n(bt) dt is b^n / a^(n+1) for 0 < b < a, and 0 for 0 < a < b",
        "Weber and Schafheitlin",
    ),
    "beta integral": Lemma(
        "beta integral",
        "∫ y^(x-1) / (y + p)^n dy = p^(x-n) B(x, n - x) over y > 0, for 0 < Re x < n",
        "Euler's beta function and reflection formula, continued analytically in x",
    ),
    "Gauss sum": Lemma(
        "reciprocity of Gauss sums",
        "S(a, b, c) = √|c/a| e^(jπ(|ac| - b²)/4ac) S(-c, -b, a) for integers with ac ≠ 0 and "
        "ac + b even, where S(a, b, c) = Σ e^(jπ(an² + bn)/c) over 0 ≤ n < |c|",
        "Landsberg, Schaar and Siegel",
    ),
    "roots of unity": Lemma(
        "roots of unity",
        "Π (1 - r w) = 1 - r^N and Σ w^(-k) / (1 - r w) = N r^k / (1 - r^N) over the w with "
        "w^N = 1, for 0 ≤ k < N, and their derivatives and limits in r",
        "the factors of 1 - r^N",
    ),
    "binomial theorem": Lemma(
        "binomial theorem", "Σ C(n, k) x^k = (1 + x)^n over 0 ≤ k ≤ n", "Pascal's rule"
    ),
    "exponential series": Lemma(
        "exponential series", "Σ x^k / k! = e^x over k ≥ 0", "Taylor's theorem"
    ),
    "logarithmic series": Lemma(
        "logarithmic series", "Σ x^k / k = -log(1 - x) over k ≥ 1, for |x| < 1", "Taylor's theorem"
    ),
    "Fourier series": Lemma(
        "Fourier series of Bernoulli polynomials",
        "Σ e^(2πjnx) / n^k = -(2πj)^k B_k(x) / k! over n ≠ 0, for 0 < x < 1, and at 0 if k > 1",
        "Dirichlet's theorem on Fourier series",
    ),
    "zeta values": Lemma(
        "zeta values",
        "Σ 1/k^(2n) = |B_2n| (2π)^(2n) / (2 (2n)!), with its alternating and odd-index forms",
        "Euler's solution of the Basel problem; the series of Mercator and Leibniz",
    ),
    "cotangent series": Lemma(
        "cotangent series",
        "Σ 1/(n + a) = π cot πa and Σ (-1)^n/(n + a) = π/sin πa, and their derivatives in a",
        "Euler's partial fractions, summed symmetrically",
    ),
    "residues": Lemma(
        "residue formula",
        "the finite part of ∫ e^(jωt)/(t - p)^n dt is "
        "jπ (sgn ω + sgn Im p) (jω)^(n-1) e^(jωp)/(n-1)!",
        "Cauchy's residue theorem and Jordan's lemma",
    ),
    "Gaussian integral": Lemma(
        "Gaussian integral",
        "∫ exp(-a t² + b t) dt = √(π/a) exp(b²/4a) over the line, for Re a > 0, or Re a = Re b = 0",
        "the Euler-Poisson and Fresnel integrals",
    ),
    "Poisson kernel": Lemma(
        "Poisson kernel",
        "Σ r^|k| e^(jkθ) = (1 - r²)/(1 - 2r cos θ + r²) for |r| < 1",
        "two geometric series",
    ),
}

import csv
from functools import cache

import numpy as np

from airlife.allowables import design_allowables, equivalency_factors
from airlife.allowables.model.equivalency import Summary, compare_moduli, compare_strengths
from airlife.allowables.settings import Settings
from airlife.stats.handbook import nonparametric, screens
from tests.stats.handbook import example
from tests.support import reference_file
from tests.validation.case import Case

HANDBOOK = "CMH-17-1G, as quoted by cmstatr"
STAT17 = "STAT-17, as quoted by cmstatr"
VANGEL = "Vangel 2002, as quoted by cmstatr"
LABORATORIES = [
    [38.7, 41.5, 43.8, 44.5, 45.5, 46.0, 47.7, 58.0],
    [39.2, 39.3, 39.7, 41.4, 41.8, 42.9, 43.3, 45.8],
    [34.0, 35.0, 39.0, 40.0, 43.0, 43.0, 44.0, 45.0],
    [34.0, 34.8, 34.8, 35.4, 37.2, 37.8, 41.2, 42.8],
]
LABORATORY = np.repeat(np.arange(4), 8)
APPROXIMATE = "The printed values rest on approximate tolerance factors; ours are exact."
RECOMPUTED = "The reference is recomputed from the formula; the other conditions agree."


@cache
def flow(number, leave_out="", **rules):
    parts = {name: each for name, each in example(number).items() if name != leave_out}
    return design_allowables(
        np.concatenate([each.strengths for each in parts.values()]),
        np.concatenate([each.batch for each in parts.values()]),
        np.repeat(list(parts), [each.size for each in parts.values()]),
        **rules,
    )


@cache
def check_sample(name, first=None):
    with reference_file("stat17_check_samples.csv").open() as file:
        strengths = [float(row[2]) for row in csv.reader(file) if row[0] == name]
    return design_allowables(strengths[:first])[""]


def table(name):
    return np.loadtxt(reference_file(name), delimiter=",", skiprows=1)


def residual(batch):
    coupons = example(1)["ETW"]
    return screens.normed_residual(coupons.strengths[coupons.batch == batch - 1])


def levene_across(*names):
    parts = [example(1)[name].strengths for name in names]
    group = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return screens.levene(np.concatenate(parts)[None], group)[0][0]


def worst_exponent():
    rows = table("cmh17_hk_b_basis_factors.csv")
    rules = [nonparametric.rank_rules(int(n), int(n))[1] for n in rows[:, 0]]
    return np.abs([(rule.rank, rule.exponent) for rule in rules] - rows[:, 1:]).max()


def worst_factor(sizes):
    rows = (row for row in table("vangel_equivalency_factors.csv") if row[1] in sizes)
    return max(np.abs(equivalency_factors(n, level) - np.array(k)).max() for level, n, *k in rows)


def first_size(rank, share):
    return next(n for n in range(2, 1000) if nonparametric.large_sample_rank(n, share) == rank)


def strength_limits(modified):
    return compare_strengths(Summary(28, 141.310, 6.415), np.ones(9), 0.05, modified)


def modulus_limits(modified):
    return compare_moduli(Summary(28, 9.24, 0.162), Summary(9, 9.02, 0.15785), 0.05, modified)


def case(what, printed, compute, ours="", why="", source=HANDBOOK, places=1):
    """To so many `places` of the last printed digit, or of `ours` where that was recomputed."""
    figure = ours or printed
    tolerance = places * 10.0 ** -len(figure.partition(".")[2])
    return Case(what, source, printed, float(figure), tolerance, compute, why if ours else "")


def pooled_cases(pooling, modified, figures, recomputed=("", "")):
    """The example's pool of four fails three gates, which are overridden."""
    title = f"Example 2, pooled {pooling.upper()}{', modified CV' * modified}"
    rules = {"pooling": pooling, "modified_cv": modified}
    rules |= {"leave_out": "ETW2"} if modified else {"accept": Settings.GATES}
    return [
        case(f"{title}: {name} {basis.upper()}-basis", printed,
             lambda name=name, basis=basis: getattr(flow(2, **rules)[name], basis),
             ours if name == "ETW2" else "", RECOMPUTED, places=1.5)
        for basis, row, ours in zip("ba", figures, recomputed, strict=True)
        for name, printed in zip(("CTD", "RTD", "ETW", "ETW2"), row.split(), strict=False)
    ]  # fmt: skip


def sample_cases(method, printed, ours=("", ""), why=""):
    return [
        case(f"18 coupons: {method} {'AB'[i]}-basis", printed[i],
             lambda i=i: check_sample("n18").candidates[method][i], ours[i], why, STAT17)
        for i in (1, 0)
    ]  # fmt: skip


CASES = [
    *(case(f"Example 1, ETW batch {batch}: {what}", printed, lambda b=batch, i=i: residual(b)[i])
      for batch, figures in {2: ("2.008", "2.127"), 3: ("2.119", "2.020")}.items()
      for i, (what, printed) in enumerate(zip(("MNR", "critical MNR"), figures, strict=True))),
    *(case(f"Example {number}, {name}: {what}", printed,
           lambda n=number, name=name, key=key: getattr(flow(n)[name].tests, key), ours, why)
      for number, name, what, key, printed, ours, why in [
          (1, "ETW", "ADK", "batch_statistic", "0.793", "", ""),
          (1, "ETW", "critical ADK", "batch_limit", "", "2.246", ""),
          (1, "ETW2", "ADK", "batch_statistic", "3.024", "", ""),
          (1, "ETW2", "critical ADK", "batch_limit", "", "2.233", ""),
          (2, "ETW", "ADK", "batch_statistic", "", "2.369", ""),
          (2, "ETW", "critical ADK", "batch_limit", "", "2.268", ""),
          (1, "ETW2", "Levene's F", "variance_statistic", "0.123", "", ""),
          (1, "CTD", "Levene's F", "variance_statistic", "3.850", "3.852", "Recomputed."),
      ]),
    case("Example 1, across CTD, RTD and ETD: Levene's F", "0.58",
         lambda: levene_across("CTD", "RTD", "ETD"), "0.0581", "The handbook misprints 0.058."),
    case("Four laboratories: A²", "8.3926",
         lambda: 3 * screens.batch_statistic(np.ravel(LABORATORIES)[None], LABORATORY)[0],
         source="Scholz and Stephens 1987"),
    case("Four laboratories: its standard deviation", "1.2038",
         lambda: 3 * screens.batch_deviation(LABORATORY), source="Scholz and Stephens 1987"),
    *(case(f"Example 1, ETW: {name} OSL", printed,
           lambda name=name: flow(1)["ETW"].tests.significance[name])
      for name, printed in (("normal", "0.006051"), ("lognormal", "0.000307"),
                            ("weibull", "0.0219"))),
    *(case(f"18 coupons: {name} OSL", printed,
           lambda name=name: check_sample("n18").tests.significance[name], source=STAT17)
      for name, printed in (("normal", "0.465"), ("lognormal", "0.480"), ("weibull", "0.179"))),
    *(case(f"Example 1 by the whole flow: {name} {basis.upper()}-basis ({method})", printed,
           lambda name=name, basis=basis: getattr(flow(1)[name], basis), places=0.5)
      for name, method, figures in (("ETW", "Hanson-Koopmans", ("37.9", "13.0")),
                                    ("ETW2", "ANOVA", ("63.2", "34.6")))
      for basis, printed in zip("ba", figures, strict=True)),
    *pooled_cases("sd", False, ("93.64 87.30 54.33 47.12", "86.19 79.86 46.84 39.69"),
                  ("47.08", "39.65")),
    *pooled_cases("sd", True, ("92.25 85.91 52.97", "83.81 77.48 44.47")),
    *pooled_cases("cv", False, ("90.89 85.37 56.79 50.55", "81.62 76.67 50.98 45.40")),
    *pooled_cases("cv", True, ("90.31 84.83 56.43", "80.57 75.69 50.33")),
    *sample_cases("normal", ("120.336", "129.287"), ("120.355", "129.290"), APPROXIMATE),
    *sample_cases("lognormal", ("121.710", "129.664"), ("121.726", "129.667"), APPROXIMATE),
    *sample_cases("weibull", ("109.150", "125.441"), ("109.651", "125.734"),
                  "STAT-17 approximates the bound; ours is exact."),
    *sample_cases("nonparametric", ("99.651", "124.156")),
    *(case(f"{size} coupons: nonparametric B-basis", printed,
           lambda name=name, size=size: check_sample(name, size).candidates["nonparametric"].b,
           source=STAT17, places=2)
      for name, size, printed in (("n28", 28, "122.36798"), ("n28", 26, "121.57073"),
                                  ("n28", 22, "128.82397"))),
    case("61 coupons: nonparametric B-basis", "122.738297", lambda: check_sample("n61").candidates[
         "nonparametric"].b, "122.7383", "That is the specimen's strength as listed.", STAT17),
    Case("Hanson-Koopmans B-basis: worst of the 27 ranks and exponents, less the table's",
         HANDBOOK, "", 0, 5e-4, worst_exponent),
    *(case(f"Hanson-Koopmans A-basis: exponent for {n}", printed,
           lambda n=n: nonparametric.rank_rules(n, n)[0].exponent)
      for n, printed in ((10, "3.57267"), (18, "2.4966"))),
    *(case(f"Fewest specimens for rank {rank} as the {basis}-basis", str(size),
           lambda rank=rank, share=share: first_size(rank, share), places=0)
      for basis, share, sizes in (("B", 0.1, (29, 46, 61, 76, 89, 103)),
                                  ("A", 0.01, (299, 473, 628, 773, 913)))
      for rank, size in enumerate(sizes, 1)),
    *(case(f"Equivalency{', modified CV' * modified}: {what}", printed,
           lambda modified=modified, test=test, key=key: getattr(test(modified), key))
      for what, test, key, figures in [
          ("least strength", strength_limits, "least_limit", ("123.725", "117.024")),
          ("least mean strength", strength_limits, "mean_limit", ("137.197", "135.630")),
          ("least mean modulus", modulus_limits, "low", ("9.115", "8.857")),
          ("greatest mean modulus", modulus_limits, "high", ("9.365", "9.623")),
      ]
      for modified, printed in zip((False, True), figures, strict=True)),
    Case("Equivalency, 3 to 10 specimens: worst of the factors, less the table's",
         VANGEL, "", 0, 1e-3, lambda: worst_factor(range(3, 11))),
    Case("Equivalency, 2 specimens: the same", VANGEL, "", 0, 0.02, lambda: worst_factor([2]),
         "The density has a long tail there; cmstatr too departs from the table."),
]  # fmt: skip

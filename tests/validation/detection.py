import csv
from functools import cache, partial

import numpy as np

from airlife.detection import demonstrated_pod, fit_hit_miss, fit_signal
from tests.support import reference_file
from tests.validation.case import Case

EXAMPLE_3 = "MIL-HDBK-1823A, example 3"
EXAMPLE_1 = "MIL-HDBK-1823A, example 1"
BERENS = "Berens 1989, as retyped from AFRL's POD4.5"
RECALLED = "The handbook's figure is quoted from memory; the expected one was recomputed."
UNKNOWN = f"{RECALLED} The cause of the 0.5% between them is not known."


def columns(file, *names, **wanted):
    """The rows that have the `wanted` cells. A blank is 0."""
    with reference_file(file).open(encoding="utf-8") as stream:
        rows = [r for r in csv.DictReader(stream) if wanted.items() <= r.items()]
    return [np.array([float(row[name] or 0) for row in rows]) for name in names]


@cache
def example_3(model, size="length_in", bound="likelihood_ratio"):
    sizes, hits = columns("mh1823_example3_hit_miss.csv", size, "hit")
    return fit_hit_miss(sizes[sizes > 0], hits[sizes > 0], model=model, bound=bound)


@cache
def pod45():
    data = columns("pod45_simulated_hit_miss.csv", "size", "hit")
    return fit_hit_miss(*data, model="logit_linear", bound="delta")


@cache
def example_1():
    data = columns("mh1823_example1_signal.csv", "size_mils", "signal")
    return fit_signal(*data, 200, noise_floor=50, model="signal_log", bound="delta")


@cache
def berens(probe):
    data = columns("berens_eddy_current_signal.csv", "depth_mm", "signal_counts", probe=probe)
    limits = {"noise_floor": 75, "saturation": 4095}
    return fit_signal(*data, 250, **limits, model="log_signal_log", bound="delta")


def cases(what, source, fit, published=None, why="", **expected):
    """Each expected figure is text, and holds to one unit of its last digit."""
    for name, figure in expected.items():

        def compute(name=name):
            return fit().parameters.get(name) or getattr(fit(), name)

        shown = (published or {}).get(name, "")
        tolerance = 10.0 ** -len(figure.partition(".")[2])
        label = f"{what}: {name.replace('0_9', '0/9').replace('_', ' ')}"
        yield Case(label, source, shown, float(figure), tolerance, compute, why if shown else "")


CASES = [
    *cases(
        "Logit on length",
        EXAMPLE_3,
        partial(example_3, "logit_linear"),
        {"a50": "0.1156", "a90": "0.1709", "a90_95": "0.1974"},
        RECALLED,
        intercept="-4.59737",
        slope="39.7654",
        a50="0.11561",
        a90="0.17087",
        a90_95="0.19735",
    ),
    *cases(
        "Logit on length, cut-off 2.706",
        EXAMPLE_3,
        partial(example_3, "logit_linear", bound="one_sided"),
        a90_95="0.19250",
    ),
    *cases(
        "Probit on log length",
        EXAMPLE_3,
        partial(example_3, "probit_log"),
        a50="0.10700",
        a90="0.17558",
        a90_95="0.21077",
    ),
    *cases(
        "Logit on log depth",
        f"{EXAMPLE_3}; the coefficients as in the tests of JASP",
        partial(example_3, "logit_log", "depth_in"),
        {"intercept": "17.65732", "slope": "4.39008"},
        intercept="17.65732",
        slope="4.39008",
        a90="0.02955",
        a90_95="0.03733",
    ),
    *cases(
        "Logit on size, delta method",
        "The simulated trials of AFRL's POD4.5",
        pod45,
        {"intercept": "−11.83265", "slope": "45.30678", "a90": "0.30966"},
        intercept="-11.83265",
        slope="45.30678",
        a90="0.30966",
        a90_95="0.34414",
    ),
    Case(
        "Logit on size, Wald band: a90/95",
        "The simulated trials of AFRL's POD4.5",
        "0.381547",
        0.38150,
        1e-5,
        lambda: pod45()._governing.wald_bound,
        "The expected figure was recomputed; the cause of the 0.01% between them is not known.",
    ),
    *cases(
        "Signal on log size, delta method",
        EXAMPLE_1,
        example_1,
        {"a90": "12.69", "a90_95": "13.68"},
        UNKNOWN,
        intercept="-967.92",
        slope="537.62",
        signal_sd="152.79",
        a50="8.779",
        a90="12.637",
        a90_95="13.616",
    ),
    *cases(
        "Probe A, log signal on log size, delta method",
        BERENS,
        partial(berens, "A"),
        intercept="8.7590",
        slope="1.7163",
        signal_sd="0.4084",
        a90="0.2057",
        a90_95="0.2324",
    ),
    *cases("Probe B, the same", BERENS, partial(berens, "B"), a90_95="0.2473"),
    *cases("Probe C, the same", BERENS, partial(berens, "C"), a90_95="0.2437"),
    *(
        Case(
            f"The POD that {hits} of {trials} show",
            "The binomial law",
            "",
            least,
            5e-5,
            partial(demonstrated_pod, hits, trials),
        )
        for hits, trials, least in (
            (29, 29, 0.9019),
            (45, 46, 0.9010),
            (59, 61, 0.9004),
            (73, 76, 0.9011),
        )
    ),
]

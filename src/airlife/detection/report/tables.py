"""The tables of a `detection` study."""

from collections.abc import Mapping

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, given, labelled, number
from airlife.core.numbers import Numbers
from airlife.detection.inputs import Programme
from airlife.detection.model.candidates import Candidate, supported
from airlife.detection.model.diagnostics import Inspectors, SizeClasses
from airlife.detection.report.wording import model_label, percent, size_text
from airlife.mechanics.detection_trials import SignalLimits

_SIZES = ("a50", "a90", "a90_95")


def trials(programme: Programme) -> Table:
    flawed, sites = programme.trials, programme.blank_sites
    counts = {
        "Flaws": flawed.flaws,
        "Looks at them": len(flawed.size),
        "Hits": int(flawed.found.sum()),
    }
    if limits := flawed.limits:
        counts["Signals at the noise floor"] = int((flawed.response <= limits.floor).sum())
        counts["Saturated signals"] = int((flawed.response >= limits.saturation).sum())
    if len(sites.size):
        counts["Looks at sites with no flaw (size 0)"] = len(sites.size)
        counts["False calls"] = int(sites.found.sum())
    if len(programme.unsized):
        counts["Rows with no size, left out"] = len(programme.unsized)
    values = counts | {
        labelled("Smallest flaw", programme.unit): flawed.size.min(),
        labelled("Largest flaw", programme.unit): flawed.size.max(),
    }
    numbers = Numbers.of("trials", what=list(values), value=list(map(float, values.values())))
    rows = [[what, given(value)] for what, value in values.items()]
    return Table("The trials", ["Quantity", "Value"], rows, numbers)


def models(candidates: Mapping[str, Candidate], governing: str, unit: str) -> Table:
    least, kept = min(each.aic for each in candidates.values()), supported(candidates)
    rows, stored = [], []
    for name, each in candidates.items():
        verdict = "governs" if name == governing else "supported" if name in kept else "rejected"
        excess = round(each.aic - least, 1)
        rows.append([model_label(name), *_sizes(each), number(excess), verdict])
        stored.append({"model": name, **_stored(each), "aic_above_best": each.aic - least})
    return Table(
        "The sizes found half the time and nine times in ten, and the 95% bound on the latter",
        ["Model", *_size_headers(unit), "AIC above best", "Verdict"],
        rows,
        Numbers.of_rows("models", stored, dict.fromkeys(_SIZES, unit)),
    )


def parameters(candidates: Mapping[str, Candidate], limits: SignalLimits | None) -> Table:
    stored = []
    for each in candidates.values():
        intercept, slope = each.line(limits)
        third = {"signal_sd": each.fit.signal_sd} if limits else {"ceiling": each.fit.curve.ceiling}
        likelihood = {"log_likelihood": each.fit.log_likelihood}
        stored.append({"intercept": intercept, "slope": slope} | third | likelihood)
    named = list(zip(candidates, stored, strict=True))
    return Table(
        "The fitted parameters",
        ["Model", "b₀", "b₁", "Scatter τ" if limits else "Ceiling", "Log-likelihood"],
        [[model_label(name), *(number(v, 5) for v in row.values())] for name, row in named],
        Numbers.of_rows("parameters", [{"model": name, **row} for name, row in named]),
    )


def classes(found: SizeClasses, unit: str) -> Table:
    columns = zip(
        found.smallest, found.largest, found.flaws, found.found, found.expected, strict=True
    )
    return Table(
        "The share found in each class of size, beside the governing curve",
        [labelled("Sizes", unit), "Flaws", "Found", "By the curve"],
        [
            [f"{number(low)} to {number(high)}", f"{flaws:,}", percent(share), percent(expected)]
            for low, high, flaws, share, expected in columns
        ],
        Numbers.of(
            "classes", dict.fromkeys(("smallest", "largest", "middle"), unit), **vars(found)
        ),
    )


def inspectors(found: Inspectors, unit: str) -> Table:
    rows, stored = [], []
    for name, looks in found.looks.items():
        own = found.curves.get(name)
        sizes = _sizes(own) if own else [MISSING] * 3
        rows.append([name, f"{looks:,}", f"{found.hits[name]:,}", *sizes])
        counts = {"inspector": name, "looks": looks, "hits": found.hits[name]}
        stored.append(counts | (_stored(own) if own else {}))
    test = (
        "" if found.p_value is None else f" (test of no difference: p = {number(found.p_value, 2)})"
    )
    return Table(
        f"Each inspector alone, under the governing model{test}",
        ["Inspector", "Looks", "Hits", *_size_headers(unit)],
        rows,
        Numbers.of_rows("inspectors", stored, dict.fromkeys(_SIZES, unit)),
    )


def _size_headers(unit: str) -> list[str]:
    return [labelled(name, unit) for name in ("a50", "a90", "a90/95")]


def _sizes(candidate: Candidate) -> list[str]:
    return [size_text(candidate.a50), size_text(candidate.a90), size_text(candidate.a90_95, True)]


def _stored(candidate: Candidate) -> dict[str, float]:
    return {name: getattr(candidate, name) for name in _SIZES}

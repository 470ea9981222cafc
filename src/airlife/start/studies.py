"""The study that fits each type of dataset, and the keys that it starts with."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from airlife.content.numbers import number
from airlife.content.words import listed
from airlife.core.dataset import Dataset
from airlife.start.guess import Guess
from airlife.start.yaml_text import entry


@dataclass(frozen=True)
class Key:
    """`path` may be dotted. A `value` of None is left empty, so the study cannot run without it."""

    path: str
    value: str | None
    remark: str = ""
    commented: bool = False


@dataclass
class Draft:
    """A study; `name` is that of its first dataset."""

    name: str
    kind: str
    keys: dict[str, Key] = field(default_factory=dict)

    def add(self, *keys: Key) -> "Draft":
        self.keys |= {key.path: key for key in keys}
        return self

    @property
    def title(self) -> str:
        return f"{self.name}_{_ENDINGS.get(self.kind, self.kind)}"

    @property
    def lacking(self) -> list[str]:
        return [path for path, key in self.keys.items() if key.value is None and not key.commented]

    def lines(self) -> Iterator[str]:
        yield from (f"  {self.title}:", f"    kind: {self.kind}")
        yield from _nested(self.keys, 2)


def _nested(keys: Mapping[str, Key], depth: int) -> Iterator[str]:
    for first in dict.fromkeys(path.partition(".")[0] for path in keys):
        if key := keys.get(first):
            yield from entry("# " * key.commented + first, key.value or "", key.remark, depth)
        else:
            yield from entry(first, "", depth=depth)
            inner = {p.partition(".")[2]: k for p, k in keys.items() if p.startswith(f"{first}.")}
            yield from _nested(inner, depth + 1)


_ENDINGS = {"safe_life": "life", "local_zones": "zones", "structural_risk": "risk"}


def _choose(path: str, value: object, remark: str) -> Key:
    return Key(path, str(value), f"CHOOSE: {remark}")


def _required(path: str, remark: str) -> Key:
    return Key(path, None, f"REQUIRED: {remark}")


def _optional(path: str, remark: str) -> Key:
    return Key(path, None, remark, commented=True)


_FLEET = (
    _choose("fleet_size", 1, "the number of aircraft"),
    _choose("failure_probability", 0.001, "of any failure in the whole fleet, over its life"),
)
_EQUIVALENT_CYCLES = (
    _required("equivalent_cycles.reference_amplitude", "of the cycle in which to count life"),
    _required("equivalent_cycles.exponent", "m in amplitude^m × life = constant"),
)
_MEAN_LOAD = (
    _required("equivalent_cycles.reference_mean", "of that cycle"),
    _required("equivalent_cycles.mean_sensitivity", "the amplitude that one unit of mean is worth"),
)
_SIGNALS = (
    _required("decision_threshold", "a signal above this is a find"),
    _optional("noise_floor", "CHOOSE: if signals at or below some value are only noise"),
    _optional("saturation", "CHOOSE: if the instrument reads no higher than some value"),
)
_FIBRE = (
    _required("fibres", "the number of fibres in a bundle"),
    _required("fibre.weibull_scale", "the characteristic strength of one fibre"),
    _required("fibre.weibull_shape", "its Weibull modulus"),
)
_PART = (
    _required("service_life", "the life of an aircraft, in flights"),
    _required("flaws.median_size", "of the initial flaws (EIFS)"),
    _required("flaws.log_sd", "the standard deviation of their ln(size)"),
    _required("growth.data", "a dataset of type growth_curve"),
    _required("growth.log_sd", "the standard deviation of ln(growth rate)"),
    _optional("critical_size", "CHOOSE: by default, where the table ends"),
    _FLEET[0],
    _optional("flight_risk_limit", "the highest risk of one flight that is acceptable, as in 1e-7"),
)
_STRENGTH_AND_LOADS = (
    _required("residual_strength.data", "a dataset of type strength_curve"),
    _required("loads.data", "a dataset of type exceedances"),
    _required("loads.per", "the flights over which the exceedances are counted"),
)
_PARIS = (
    _required("growth.paris", "{rate: C, exponent: m, stress_range: S}"),
    _required("per_flight.cycles", "the cycles of that stress range in a flight"),
)
_SPECTRUM = (
    _required("programmes.service.flights", "how many flights the spectrum stands for"),
    _choose("mean_stress", "equivalent_stress", "how tests serve for other stress ratios"),
)
_LEVEL_FLIGHT = (_required("programmes.service.flight_stress", "the stress in level flight"),)
# Types that serve a study of other data: the study's kind, and the key that names them.
_SERVES = {
    "two_block": ("fatigue", "two_block_tests"),
    "residual_strengths": ("fatigue", "residual_strength_tests"),
    "load_history": ("fatigue", "programmes.service.spectrum"),
    "stress_exceedances": ("fatigue", "programmes.service.spectrum"),
    "growth_curve": ("structural_risk", "growth.data"),
    "findings": ("structural_risk", "flaws.data"),
    "strength_curve": ("structural_risk", "residual_strength.data"),
    "exceedances": ("structural_risk", "loads.data"),
    "geometry_factors": ("structural_risk", "geometry_factor.data"),
}


def draft_studies(datasets: Mapping[str, Guess]) -> list[Draft]:
    """One study for each dataset, but for those that serve another's."""
    drafts = [_own_study(n, guess) for n, guess in datasets.items() if guess.type not in _SERVES]
    for name, guess in datasets.items():
        if guess.type in _SERVES:
            _serve(drafts, name, guess.type)
    lives = [name for name, guess in datasets.items() if guess.type == "lives"]
    for draft in drafts:
        _complete(draft, drafts, lives)
    return drafts


def _own_study(name: str, guess: Guess) -> Draft:
    data, own = guess.dataset, Key("data", name)
    match guess.type:
        case "lives":
            required_life = _optional("required_life", "a life to accept or reject")
            return Draft(name, "safe_life").add(own, *_FLEET, required_life, _scatter(data))
        case "load_blocks":
            means = _MEAN_LOAD if data is None or "mean" in data else ()
            scatter = _scatter(data)
            return Draft(name, "safe_life").add(own, *_FLEET, *_EQUIVALENT_CYCLES, *means, scatter)
        case "strengths" if data is not None and len(np.unique(data.columns.get("length", 1))) > 1:
            lengths = _optional("predict_lengths", "lengths to give allowables for, as in [100]")
            return Draft(name, "strength").add(own, lengths)
        case "strengths":
            plies = data is not None and "thickness" in data and "plies" in data
            nominal = _optional("ply_thickness", "CHOOSE: the nominal one, to normalise strengths")
            return Draft(name, "allowables").add(own, *[nominal] * plies)
        case "strength_summaries":
            gauge = _required if data is not None and "length" in data else _optional
            length = gauge("fibre.length", "the gauge length at which those hold")
            return Draft(name, "bundle").add(own, *_FIBRE, length)
        case "fatigue" | "fatigue_summaries":
            return Draft(name, "fatigue").add(own, *_fatigue(data))
        case "crack_growth" | "crack_parameters":
            return Draft(name, "inspection").add(own, *_inspection(data))
        case "aircraft":
            horizon = _required("horizon", "how far to look ahead, in the unit of the lives")
            if data is not None and "usage" in data:
                horizon = _choose("horizon", 1, "how many years to look ahead")
            lives = _required("data", "a dataset of type lives")
            return Draft(name, "forecast").add(lives, Key("aircraft", name), horizon)
        case "detection_trials":
            signals = data is not None and "hit" not in data
            return Draft(name, "detection").add(own, *_SIGNALS * signals)
        case "site_lives" | "crack_log":
            criterion = _choose("cracks_to_failure", 1, "so many cracks are a failure")
            return Draft(name, "local_zones").add(
                own, criterion, *_FLEET * (guess.type == "site_lives")
            )
    raise RuntimeError(f"no study is drafted for the type {guess.type}")


def _scatter(data: Dataset | None) -> Key:
    if data is not None and np.sum(np.where(data["runout"], 0, data.columns.get("count", 1))) < 2:
        return _required("known_scatter", "the sd of ln(life), which these failures cannot show")
    return _optional("known_scatter", "the sd of ln(life), if experience gives it")


def _fatigue(data: Dataset | None) -> Iterator[Key]:
    if data is not None and "stress_ratio" in data:
        ratios, tests = np.unique(data["stress_ratio"], return_counts=True)
        if len(ratios) > 1:
            commonest = ratios[np.argmax(tests * np.isfinite(ratios))]
            tested = listed((f"{ratio:.10g}" for ratio in ratios), 8)
            yield _choose("stress_ratio", f"{commonest:.10g}", f"the tests are at {tested}")
    yield _choose("fleet_size", 1, "the number of parts")
    yield _choose("failure_probability", 0.05, "of any failure among them")
    yield _optional("stresses", "stresses to give the life at; the first is the answer")


def _inspection(data: Dataset | None) -> Iterator[Key]:
    tested = ""
    if data is not None and "crack_length" in data:
        ends = (number(float(end(data["crack_length"]))) for end in (np.min, np.max))
        tested = f" (the tests: {' to '.join(ends)} {data.unit('crack_length')}".rstrip() + ")"
    unit = data.unit("time") if data is not None else ""
    yield _required("detectable_size", "no smaller crack is ever found")
    yield _required("critical_size", f"the crack that fails the part{tested}")
    yield _required("service_life", "when an aircraft retires" + f", in {unit}" * bool(unit))
    if data is not None and len(np.unique(data["specimen"])) == 1:
        yield _required("scatter.log_rate_sd", "of ln(growth rate), which one crack cannot show")
    yield _choose("detection", 0.9, "the chance that one inspection finds a crack")
    yield from _FLEET


def _serve(drafts: list[Draft], name: str, type_: str) -> None:
    """It joins the only study that could take it, and otherwise starts one."""
    kind, path = _SERVES[type_]
    hosts = [draft for draft in drafts if draft.kind == kind]
    taken = [host for host in hosts if path in host.keys and host.keys[path].value]
    if len(hosts) != 1 or taken:
        start = _PART if kind != "fatigue" else (_required("data", "a dataset of type fatigue"),)
        hosts = [Draft(name, kind).add(*start)]
        drafts += hosts
    hosts[0].add(Key(path, name))
    if path.startswith("programmes"):
        hosts[0].add(*_SPECTRUM, *_LEVEL_FLIGHT * (type_ == "stress_exceedances"))


def _complete(draft: Draft, drafts: list[Draft], lives: list[str]) -> None:
    """Add what the datasets need beside each other."""
    curves = [other.title for other in drafts if other.kind == "detection"]
    if draft.kind == "inspection" and len(curves) == 1:
        draft.add(_choose("detection", f"{{study: {curves[0]}}}", "if these trials apply here"))
    if draft.kind == "forecast" and len(lives) == 1:
        draft.add(Key("data", lives[0]))
    if any(key.path in draft.keys for key in _STRENGTH_AND_LOADS):
        draft.add(*(key for key in _STRENGTH_AND_LOADS if key.path not in draft.keys))
    if "flaws.data" in draft.keys:
        del draft.keys["flaws.median_size"], draft.keys["flaws.log_sd"]
        draft.add(_choose("flaws.distribution", "lognormal", "the law of the initial flaws"))
        draft.add(_required("detection", "the chance that a look finds a crack, or its curve"))
    if "geometry_factor.data" in draft.keys:
        _use_geometry(draft)


def _use_geometry(draft: Draft) -> None:
    """Geometry factors act through Paris' law, or with a growth curve through the toughness."""
    units = _required("units", "as in {length: mm, stress: MPa, toughness: MPa√m}")
    if draft.keys["growth.data"].value is None:
        del draft.keys["growth.data"]
        draft.add(*_PARIS, units)
    elif "residual_strength.data" not in draft.keys:
        draft.add(
            _required("residual_strength.toughness", "the median fracture toughness"),
            _required("loads.location", "the likeliest peak stress of a flight"),
            _required("loads.scale", "the Gumbel scale of that peak"),
            units,
        )

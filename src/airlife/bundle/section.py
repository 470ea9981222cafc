"""A `bundle` study's part of the report."""

from collections.abc import Iterator

from airlife.bundle import plots
from airlife.bundle.cautions import spoken, warnings_of
from airlife.bundle.comparison import ADEQUACY_LEVEL, REJECTING_AIC
from airlife.bundle.prediction import BASES, Value
from airlife.bundle.question import Question
from airlife.bundle.settings import ModelSettings, Settings
from airlife.bundle.stages import Comparison, Decision, Estimates
from airlife.content.blocks import Block, Paragraph, Section, Table
from airlife.content.numbers import MISSING, counted, down, given, labelled, number, with_unit
from airlife.core.study import Study

_SOURCE = "Paramonov, Kuznetsov and Kleinhofs (2011)"
_LINKS = {
    "daniels": "Daniels' bundle, eq. 3.29 to 3.32",
    "markov_a": "the Markov link with the matrix P_a, eq. 3.33 and 5.2.4",
    "markov_anc": "the Markov link with the matrix P_anc, eq. 3.33 and 5.2.4",
    "markov_b": "the Markov link with the matrix P_b, eq. 3.33 and 5.2.4",
    "markov_c": "the Markov link with the matrix P_c, eq. 3.33 and 5.2.4",
    "stress_strain": "the stress-strain model, eq. 3.34",
}
_EQUATIONS = {"a1": 1, "a2": 2, "a3": 3, "b1": 4, "b2": 5, "b3": 6}


def describe(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Section:
    settings, question = study.settings, estimates.question
    compared = list(_comparison(estimates, comparison, decision))
    if question.lengths_stated:
        compared.append(plots.length_plot(question, decision))
    return Section(
        answer=_answer(settings, question, comparison, decision),
        question=f"How strong is {_subject(settings, question)}, and what is its allowable?",
        data=list(_data(question)),
        assumptions=list(_assumptions(question)),
        method=list(_method(settings, estimates, decision)),
        comparison=compared,
        result=list(_result(question, comparison, decision)),
        warnings=list(warnings_of(settings, estimates, comparison, decision)),
    )


def _subject(settings: Settings, question: Question) -> str:
    length = with_unit(given(question.length), question.length_unit)
    return f"a bundle of {counted(settings.fibres, 'fibre')}" + (
        f" at a length of {length}" if question.lengths_stated else ""
    )


def _answer(
    settings: Settings, question: Question, comparison: Comparison, decision: Decision
) -> str:
    name = decision.governing.get("a_basis", comparison.ranking[0])
    profile = decision.profiles[name]
    mean, sd = (with_unit(_near(value), question.unit) for value in (profile.mean, profile.sd))
    strength = (
        f"{_subject(settings, question)} has a mean strength of {mean} and a deviation of {sd}"
    )
    if not decision.governing:
        cause = (
            "The tests do not bound the strength"
            if decision.unbounded
            else "The tests contradict every model"
        )
        return f"{cause}, so no allowable is shown. By the closest model, {name}, {strength}."
    claims = []
    for basis, model in decision.governing.items():
        value = with_unit(_down(decision.design_value(model, basis)), question.unit)
        bounded = model in decision.allowables
        claim = f"{basis[0].upper()}-basis value" if bounded else f"{BASES[basis]:.0%} point"
        claims.append(f"{claim} is {value}" + ("" if model == name else f" (by {model})"))
    caveat = "" if question.fitted else ", unchecked by any test of bundles"
    return f"By the model {name}, {strength}. Its {' and its '.join(claims)}{caveat}."


def _data(question: Question) -> Iterator[Block]:
    fibre, tests = question.fibre, question.fibre_tests
    origin = f"Fitted to {counted(len(tests.values), 'fibre')} alone" if tests else "As given"
    gauge = with_unit(given(fibre.length), question.length_unit)
    yield Paragraph(
        f"{origin}, a fibre's strength is {fibre.distribution.replace('w', 'W')}: "
        f"{labelled('ln strength', question.unit)} has the location {number(fibre.location, 5)} "
        f"and the scale {number(fibre.scale)}"
        + (f" at {gauge}." if question.lengths_stated else ".")
    )
    if tests:
        yield plots.fibre_plot(question)
    if question.evidence:
        fitted = [evidence.length for evidence in question.fitted]
        yield Table(
            "The bundle tests",
            (*_moment_headings(question, "Bundles", "Runouts"), "Use"),
            [
                (
                    _length(question, bundles.length),
                    given(bundles.count),
                    given(bundles.count - bundles.failures),
                    number(bundles.mean),
                    number(bundles.sd, 3),
                    "fitted" if bundles.length in fitted else "predicted",
                )
                for bundles in question.evidence
            ],
        )


def _assumptions(question: Question) -> Iterator[str]:
    yield "Strength is the breaking load over the area of all the fibres, defective ones included."
    yield "Fibres are independent, of equal area, and elastic until they break."
    if question.fibre_tests is None:
        yield "The fibre's given strength is exact: no figure allows for its uncertainty."
    if question.fitted or question.fibre_tests:
        yield "The tested specimens and those in service come from one population."


def _method(settings: Settings, estimates: Estimates, decision: Decision) -> Iterator[str]:
    question = estimates.question
    yield f"The models are of the MinMaxDM family of {_SOURCE}, 3.4 and 3.5."
    for name, bundle in estimates.bundles.items():
        text = f"{name}: {_LINKS[bundle.link]}"
        if bundle.chain:
            text += f"; in the chain {bundle.chain.upper()}, eq. 5.{_EQUATIONS[bundle.chain]}"
        if bundle.cluster > question.effort.exact_up_to:
            text += "; by its asymptotic law"
        fixed = [
            f"{key} {given(value)}"
            for key, value in settings.models[name]
            if isinstance(value, int | float) and value != ModelSettings.model_fields[key].default
        ]
        yield f"{text}; given {', '.join(fixed)}." if fixed else f"{text}."
    if any(estimates.parameters.values()):
        yield "Parameters maximise the likelihood of all the fitted tests."
    if decision.allowables:
        yield (
            "The A- and B-basis values are lower bounds on the 1% and 10% points: the least over "
            "the parameters that the likelihood allows. If the model is right, their confidence "
            "is about 95%."
        )


def _comparison(
    estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[Block]:
    question = estimates.question
    if question.fitted:
        yield _score_table(comparison)
        yield Paragraph(_reading(comparison))
    if any(estimates.parameters.values()):
        yield _parameter_table(estimates, comparison)
    if question.fitted:
        yield _moment_table(question, comparison, decision)
    yield from plots.probability_plots(question, decision)


def _score_table(comparison: Comparison) -> Table:
    rows = []
    for name in comparison.ranking:
        score = comparison.scores[name]
        tiny = score.adequacy is not None and score.adequacy < 1e-4
        rows.append(
            (
                name,
                given(score.parameters),
                number(score.aic),
                number(score.held_out),
                number(score.fit_error, 3),
                number(score.prediction_error, 3),
                "< 0.0001" if tiny else number(score.adequacy, 2),
                comparison.verdicts[name],
            )
        )
    predicting = any(score.held_out is not None for score in comparison.scores.values())
    return Table(
        f"The models, best {'prediction' if predicting else 'AIC'} first. Held out is the "
        "log-likelihood of each length's tests under a fit made without them. The errors are "
        "relative to the tests' own scatter, so 0 is perfect.",
        ("Model", "Fitted", "AIC", "Held out", "Fit error", "Prediction error", "p", "Verdict"),
        rows,
    )


def _reading(comparison: Comparison) -> str:
    meanings = {
        "contradicted": "A contradicted model misses the tests' centre or scatter by more than "
        f"chance allows (p under {given(ADEQUACY_LEVEL)}).",
        "outdone": f"An outdone model has an AIC more than {given(REJECTING_AIC)} above the best.",
        "redundant": "A redundant model has a parameter that the tests leave open, and they favour "
        "a simpler model.",
    }
    sentences = [
        text for verdict, text in meanings.items() if verdict in comparison.verdicts.values()
    ]
    retained = [name for name in comparison.ranking if comparison.verdicts[name] == "retained"]
    if len(retained) > 1:
        sentences.insert(
            0, f"The tests cannot tell {', '.join(retained[:-1])} and {retained[-1]} apart."
        )
    elif retained:
        sentences.insert(0, f"Only {retained[0]} is retained.")
    return " ".join(sentences)


def _parameter_table(estimates: Estimates, comparison: Comparison) -> Table:
    rows = []
    for name in comparison.ranking:
        uncertainty = comparison.uncertainties.get(name)
        for key, value in estimates.parameters[name].items():
            interval = uncertainty.intervals[key] if uncertainty else None
            notes = ["on its boundary"] * (key in comparison.scores[name].at_edge)
            notes += ["not identified"] * bool(interval and not interval.identified)
            label = spoken(key)
            if key == "link_length":
                label = labelled(key, estimates.question.length_unit)
            values = (value, interval.low, interval.high) if interval else (value, None, None)
            shown = [number(x and round(x, 9), 4 if key == "location" else 3) for x in values]
            rows.append((name, label, *shown, ", ".join(notes)))
    return Table(
        "The fitted parameters, with 90% intervals for the models that the tests do not reject",
        ("Model", "Parameter", "Estimate", "From", "To", "Note"),
        rows,
    )


def _moment_table(question: Question, comparison: Comparison, decision: Decision) -> Table:
    names = comparison.ranking[:5]
    rows = [
        (
            _length(question, tests.length),
            f"{number(tests.mean, 3)} ± {number(tests.sd, 2)}" if tests.sd is not None else MISSING,
            *(
                f"{_near(at[index].mean, 3)} ± {_near(at[index].sd, 2)}"
                for at in (decision.tested[name] for name in names)
            ),
        )
        for index, tests in enumerate(question.evidence)
    ]
    return Table(
        f"{labelled('Mean ± deviation', question.unit)}, as measured and by the leading models",
        (labelled("Length", question.length_unit), "Tests", *names),
        rows,
    )


def _result(question: Question, comparison: Comparison, decision: Decision) -> Iterator[Block]:
    rows = []
    for name in comparison.ranking:
        profile, allowables = decision.profiles[name], decision.allowables.get(name)
        row = [
            name,
            _near(profile.mean),
            _near(profile.sd, 3),
            *map(_down, profile.points.values()),
        ]
        if decision.allowables:
            row += map(_down, allowables.values()) if allowables else [MISSING] * len(BASES)
        rows.append(row)
    header = ("Model", "Mean", "Deviation", "1% point", "10% point", "A-basis", "B-basis")
    yield Table(
        f"{labelled('Strength', question.unit)} by each model. The 1% and 10% points are "
        "estimates, with no margin for confidence.",
        header[: len(rows[0])],
        rows,
    )
    if decision.daniels_limit:
        mean, sd = (with_unit(number(value), question.unit) for value in decision.daniels_limit)
        yield Paragraph(
            f"For reference, Daniels' limit for many sound fibres has a mean of {mean} and, at "
            f"this count, a deviation of {sd}."
        )
    yield plots.answer_plot(question, decision)


def _moment_headings(question: Question, *between: str) -> tuple[str, ...]:
    moments = (labelled(name, question.unit) for name in ("Mean", "Deviation"))
    return (labelled("Length", question.length_unit), *between, *moments)


def _length(question: Question, length: float) -> str:
    return given(length) if question.lengths_stated else MISSING


def _near(value: Value, digits: int = 4) -> str:
    return number(value.value, digits, value.error)


def _down(value: Value) -> str:
    return down(value.value, error=value.error)

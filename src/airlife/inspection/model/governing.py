"""Which growth model governs."""

from collections.abc import Mapping

from airlife.inspection.model.growth.comparison import Score
from airlife.inspection.model.minimax.problem import Problem
from airlife.inspection.model.plan import fewest_within


def retained_models(names: list[str], scores: Mapping[str, Score]) -> tuple[str, ...]:
    """The models that are not rejected; or if all are, the one with the shortest window."""
    kept = tuple(name for name in names if name not in scores or not scores[name].rejection)
    return kept or (min(names, key=lambda name: scores[name].window_ratio),)


def most_cautious(problems: Mapping[str, Problem], limit: float | None) -> str:
    """The model that asks most at its estimate: a redesign, more inspections, or more risk."""

    def demand(name: str) -> tuple[bool, int, float]:
        problem = problems[name]
        too_short = problem.law.median_life < problem.min_life_ratio * problem.service.life
        risks = problem.judged_at_estimate(problem.own_schedules)
        place = fewest_within(risks, limit or 1.0)
        if place is None:
            return too_short, len(risks), float(risks[-1])
        return too_short, place, float(risks[place])

    return max(problems, key=demand) if len(problems) > 1 else next(iter(problems))

"""Check the keys by which one study names another."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from airlife.core.settings import StudySettings
from airlife.errors import suggest


def check_links(studies: Mapping[str, StudySettings], invalid: Mapping[str, str]) -> dict[str, str]:
    """The problem, after its key, of each study that cannot run on account of a link."""
    graph = {name: {use.name for use in study.links()} for name, study in studies.items()}
    problems: dict[str, str] = {}
    while circle := _circle(graph):
        for name, source in zip(circle[1:], circle, strict=False):
            key = next(use.key for use in studies[name].links() if use.name == source)
            chain = " → ".join(circle)
            problems[name] = f"{key}: these studies feed each other in a circle: {chain}; break it"
            graph[name] = set()
    for name in TopologicalSorter(graph).static_order():
        for use in studies[name].links() if name in studies and name not in problems else ():
            if use.name in invalid or use.name in problems:
                problem = f"it waits on the study '{use.name}', which is invalid; mend that one"
            elif use.name not in studies:
                fitting = [other for other, study in studies.items() if study.kind == use.kind]
                problem = f"unknown study '{use.name}'; {suggest(use.name, fitting)}"
            elif (kind := studies[use.name].kind) != use.kind:
                problem = f"'{use.name}' is of kind {kind}; name a study of kind {use.kind}"
            else:
                continue
            problems[name] = f"{use.key}: {problem}"
    return problems


def _circle(graph: Mapping[str, set[str]]) -> list[str]:
    """Each study in it feeds the next, and the last is the first."""
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []

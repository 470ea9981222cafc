"""The checks of links, which know no kind."""

import pytest

from airlife.config.links import check_links
from airlife.core.settings import StudySettings, StudyUse


class Linked(StudySettings):
    takes: tuple[str, ...] = ()

    def links(self):
        return [StudyUse("source.study", name, "giver") for name in self.takes]


def problems(invalid=(), **studies):
    settings = {
        name: Linked(kind="other" if name == "odd" else "giver", takes=tuple(takes.split()))
        for name, takes in studies.items()
    }
    return check_links(settings, dict.fromkeys(invalid, "why"))


def test_a_chain_and_a_diamond_are_sound():
    assert problems(d="b c", b="a", c="a", a="") == {}


@pytest.mark.parametrize(
    ("studies", "expected"),
    [
        ({"curve": "", "b": "curv"}, {"b": "unknown study 'curv'; did you mean 'curve'?"}),
        ({"odd": "", "b": "odd"}, {"b": "'odd' is of kind other; name a study of kind giver"}),
        ({"a": "a"}, {"a": "in a circle: a → a"}),
        ({"a": "b", "b": "a", "c": "b", "d": ""}, {"a": "circle", "b": "circle", "c": "'b'"}),
        (
            {"c": "b", "b": "typo"},
            {"b": "waits on the study 'typo'", "c": "waits on the study 'b'"},
        ),
    ],
)
def test_each_fault_names_its_cause_and_spares_the_rest(studies, expected):
    found = problems(["typo"], **studies)
    assert found.keys() == expected.keys()
    assert all(found[n].startswith("source.study: ") and expected[n] in found[n] for n in found)

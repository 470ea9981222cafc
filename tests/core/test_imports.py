from airlife.pipeline.code import imported_names

SOURCE = '''
"""from airlife.in_a_docstring import nothing"""
import airlife.a as a, airlife.b
from airlife.c import (
    d,  # a bracket ) in a comment
    e as f,
)
if TYPE_CHECKING:
    from airlife.only_for_types import g
def later():
    try: from airlife.h import i
    except ImportError: import airlife.j; import airlife.k
'''


def test_imports_are_followed_wherever_they_run():
    names = {name.removeprefix("airlife.") for name in imported_names(SOURCE)}
    assert names == {"a", "b", "c.d", "c.e", "h.i", "j", "k"}

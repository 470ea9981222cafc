"""Release 0.1, unpacked from the repository's history, to be measured beside today's code."""

import io
import subprocess
import sys
import tarfile
from pathlib import Path

_COMMIT = "b053940"


def unpack_release(folder: Path) -> Path | None:
    """The folder to put in PYTHONPATH; None in a copy without the history."""
    packed = subprocess.run(
        ["git", "archive", _COMMIT], cwd=Path(__file__).parents[1], capture_output=True
    )
    if packed.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(folder, filter="data")
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder / "src"], check=True)
    return folder / "src"

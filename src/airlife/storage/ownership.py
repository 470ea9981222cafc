"""airlife removes only what it wrote and can make again. Anything else in its way is kept."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from airlife.storage.files import sha256_of_file
from airlife.storage.layout import KEPT, is_inside


@dataclass
class Keeper:
    """Clears places in a results folder. `moved` tells where each kept file went."""

    results: Path
    moved: dict[Path, Path] = field(default_factory=dict)

    def clear(self, name: str, own_hashes: Collection[str]) -> None:
        """Remove the file if its hash is among `own_hashes`, and else move it aside."""
        path = self.results / name
        if not (is_inside(name) and (path.exists() or path.is_symlink())):
            return
        if path.is_file() and not path.is_symlink() and sha256_of_file(path) in own_hashes:
            path.unlink()
        else:
            self.keep(name)

    def keep(self, name: str) -> None:
        """Move a file into `_kept/`, beside any that were kept there under its name before."""
        path, first = self.results / name, self.results / KEPT / name
        later = (first.with_name(f"{first.stem}.{n}{first.suffix}") for n in count(2))
        target = next(p for group in ([first], later) for p in group if not _is_taken(p))
        target.parent.mkdir(parents=True, exist_ok=True)
        self.moved[path] = path.rename(target)

    def prune(self, names: Iterable[str]) -> None:
        """Remove each folder of these files that is now empty."""
        folders = {
            folder for name in filter(is_inside, names) for folder in Path(name).parents[:-1]
        }
        for folder in sorted(folders, reverse=True):
            path = self.results / folder
            if path.is_dir() and not path.is_symlink() and not any(path.iterdir()):
                path.rmdir()

    def notices(self) -> list[str]:
        return [
            f"Kept {old} as {new}, since no run can make it again."
            for old, new in self.moved.items()
        ]


def _is_taken(path: Path) -> bool:
    return path.exists() or path.is_symlink()

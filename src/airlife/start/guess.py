"""Work out a file's type, and say how sure that is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from airlife.config.project import dataset_settings
from airlife.content.words import listed
from airlife.core.dataset import Dataset, RawFile
from airlife.errors import InputError
from airlife.ingest.ranking import rank_types, rivals_of
from airlife.ingest.reader import read_dataset
from airlife.ingest.type_fit import NO_ROWS, Candidate
from airlife.kinds import dataset_types


@dataclass(frozen=True)
class Guess:
    """The reading of some files under a `type`, which is empty if they fit none.

    `doubt` says why the user should look at the type, if they should. `keys` are the user's own
    choices. `dataset` is None if the reader gave a `refusal`.
    """

    type: str
    files: tuple[RawFile, ...]
    ranked: Sequence[Candidate] = ()
    doubt: str = ""
    keys: Mapping[str, Any] = field(default_factory=dict)
    dataset: Dataset | None = None
    refusal: str = ""

    @property
    def candidate(self) -> Candidate:
        return next((each for each in self.ranked if each.type == self.type), Candidate("", 0))

    @property
    def rivals(self) -> list[str]:
        return [each.type for each in rivals_of(self.ranked)] if self.doubt else []

    def read(self, **changes: Any) -> "Guess":
        """The same files, read again with these changes."""
        guess = replace(self, **changes, dataset=None, refusal="")
        if not guess.type:
            return guess
        keys = {"type": guess.type, "files": [file.name for file in guess.files], **guess.keys}
        try:
            settings = dataset_settings(keys, guess.files[0].name, "keys")
            type_ = dataset_types()[guess.type]
            return replace(guess, dataset=read_dataset(guess.type, settings, type_, guess.files))
        except InputError as error:
            return replace(guess, refusal=str(error))


def guess_type(file: RawFile, stated: str | None = None) -> Guess:
    """A file's likeliest type, or the one that is `stated`, and its reading under that."""
    types = dataset_types()
    ranked = rank_types(file, [types[stated]] if stated else types.values())
    guess, best = Guess(ranked[0].type, (file,), ranked), ranked[0]
    if stated:
        return guess.read()
    if not best.is_plausible:
        # The reader knows best why a file has no rows, or cannot be opened at all.
        refusal = guess.read().refusal if best.lacking == NO_ROWS else ""
        return replace(guess, type="", doubt=_why_none(best), refusal=refusal)
    return guess.read(doubt=_doubt(ranked))


def _why_none(nearest: Candidate) -> str:
    text = "the file fits no type that airlife reads"
    if nearest.broken and not nearest.lacking:
        return f"{text}; its headers suggest {nearest.type}, but there {nearest.broken[0].says}"
    if nearest.named and nearest.lacking not in ((), NO_ROWS):
        return f"{text}; the nearest is {nearest.type}, which needs {listed(nearest.lacking)}"
    return text


def _doubt(ranked: Sequence[Candidate]) -> str:
    best, rivals = ranked[0], rivals_of(ranked)
    doubts = [
        f"in {best.type}, {trait.says}, but not here" for trait in (best.broken or best.unusual)[:1]
    ]
    if not best.named:
        doubts.append("no header says clearly what the numbers are")
    elif best.guessed:
        doubts.append(f"no header names the {listed(best.guessed)}")
    elif best.left_over:
        doubts.append(f"{best.type} has no use for {listed(best.left_over, 3)}")
    if fitting := [each.type for each in rivals if each.fits]:
        doubts.append(f"{listed(fitting)} would fit too")
    doubts += [
        f"the headers also suggest {each.type}, but there {each.broken[0].says}"
        for each in rivals
        if each.broken
    ][:1]
    doubts += [
        f"{each.type} would fit better, had it a column for {listed(each.lacking)}"
        for each in ranked
        if each.lacking and each.named and each.score > best.score
    ][:1]
    return "; ".join(doubts)

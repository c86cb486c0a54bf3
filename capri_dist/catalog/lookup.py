"""From what users type to the codes of a dimension."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from capri_dist.errors import InputError

_LONGEST_QUOTE = 60


def fold(text: str) -> str:
    """`text` without what should not matter: letter case, accents, and the kind of separator."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[\s_\-–—]+", " ", bare).strip()


def quoted(text: str) -> str:
    """What a user typed, short enough for a message and with invisible characters spelled out."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def nearest(typed: str, names: Iterable[str], *, likeness: float = 0.6) -> str | None:
    """The name most like `typed`, as a whole or in one of its words; None if none is alike."""
    wanted = fold(typed[:_LONGEST_QUOTE])

    def score(name: str) -> float:
        whole = fold(name)
        alike = [difflib.SequenceMatcher(None, wanted, part).ratio() for part in whole.split()]
        return max(difflib.SequenceMatcher(None, wanted, whole).ratio(), 0.95 * max([0, *alike]))

    best = max(names, key=score, default=None)
    return best if best is not None and score(best) >= likeness else None


def no_such(kind: str, typed: str, names: Sequence[str]) -> str:
    """The message for a word that is not one of a few `names`."""
    guess = nearest(typed, names)
    advice = f"Did you mean '{guess}'?" if guess else f"Choose from: {', '.join(names)}."
    return f"no {kind} {quoted(typed)}. {advice}"


@dataclass(frozen=True)
class Vocabulary:
    """The labels of one dimension, and the other words that stand for them."""

    kind: str
    names: Mapping[str, str]  # code -> long name, in the dimension's order
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    synonyms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # accepted, not listed
    advice: str = ""  # where to find the valid labels

    @cached_property
    def _meanings(self) -> dict[str, set[tuple[str, ...]]]:
        meanings: dict[str, set[tuple[str, ...]]] = {}
        long_names = [(name, (code,)) for code, name in self.names.items()]
        for word, members in (*long_names, *self.groups.items(), *self.synonyms.items()):
            if members:
                meanings.setdefault(fold(word), set()).add(members)
        return meanings | {fold(code): {(code,)} for code in self.names}

    def codes(self, typed: str) -> tuple[str, ...]:
        """The codes that a code, a long name or a group stands for."""
        meanings = sorted(self._meanings.get(fold(typed), ()))
        if not meanings:
            raise InputError(f"no {self.kind} {quoted(typed)}. {self._suggestion(typed)}".strip())
        if len(meanings) > 1:
            choices = " or ".join(", ".join(members) for members in meanings)
            raise InputError(f"the {self.kind} {quoted(typed)} could be {choices}. Give the code.")
        return meanings[0]

    def _suggestion(self, typed: str) -> str:
        shown = {name: f"'{name}' ({code})" for code, name in self.names.items()}
        shown |= {code: f"'{name}' ({code})" for code, name in self.names.items()}
        for word, members in (*self.groups.items(), *self.synonyms.items()):
            if members:
                shown.setdefault(word, f"'{word}'")
        guess = nearest(typed, shown)
        return f"Did you mean {shown[guess]}? {self.advice}" if guess else self.advice

"""YAML as a tree whose every value knows its line.

Scalars stay text, and their place in a scenario says whether they are numbers. So `NO` is a word.
"""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np
from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from capri_dist.catalog.lookup import quoted
from capri_dist.errors import InputError

MOST_DEPTH = 10
MOST_ALIASES = 10_000
MOST_VALUES = 200_000  # with every alias written out
MOST_SEPARATORS = 100_000  # counted before parsing, so that a huge list is refused at once
_NULLS = ("", "~", "null", "Null", "NULL")


@dataclass(frozen=True)
class Node:
    where: str
    value: "str | list[Node] | dict[str, Node] | None"
    size: int = 1

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.where}: {problem}")


def from_python(value: object, where: str, depth: int = 0) -> Node:
    """The tree that a file with this content would give."""
    if depth > MOST_DEPTH:
        raise InputError(f"{where}: nested more than {MOST_DEPTH} levels deep.")
    if isinstance(value, Mapping):
        return Node(where, {str(k): from_python(v, where, depth + 1) for k, v in value.items()})
    if isinstance(value, np.ndarray):
        return from_python(value.tolist(), where, depth)
    if isinstance(value, list | tuple):
        return Node(where, [from_python(member, where, depth + 1) for member in value])
    if isinstance(value, Real) and abs(value) == np.inf:
        return Node(where, str(value).replace("inf", ".inf"))
    return Node(where, None if value is None else str(value))


def from_yaml(text: str, name: str) -> Node:
    if text.count("\n") + text.count(",") > MOST_SEPARATORS:
        raise InputError(f"{name} has more than {MOST_SEPARATORS:,} lines and commas.")
    try:
        with warnings.catch_warnings(action="ignore"):
            return _Reader(name, YAML(typ="safe", pure=True).parse(text)).document()
    except MarkedYAMLError as error:
        raise InputError(_syntax_message(error, text, name)) from None
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        character = quoted(text[error.position])
        raise InputError(f"{name}, line {line}: remove the character {character}.") from None
    # The parser asserts on a %YAML version that it does not know, and overflows on a wild escape.
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        raise InputError(f"{name} is not valid YAML 1.2: {error}") from None


def _syntax_message(error: MarkedYAMLError, text: str, name: str) -> str:
    line = (error.problem_mark or error.context_mark).line
    message = f"{name}, line {line + 1}: not valid YAML: {error.problem or error.context}"
    if error.problem and error.context_mark and error.context_mark.line != line:
        message += f", {error.context} that starts on line {error.context_mark.line + 1}"
    written = "".join(text.split("\n")[max(line - 1, 0) : line + 1])
    if "\t" in written:
        return f"{message}. Use spaces, not tabs."
    if "\xa0" in written:
        return f"{message}. Replace the no-break spaces on this line or the one before."
    if "mapping values" in message:
        return f"{message}. Check the indentation, and put text that has a colon in quotes."
    return f"{message}."


class _Reader:
    """Builds the tree event by event, so that a limit stops it before any harm is done."""

    def __init__(self, name: str, stream: Iterator[events.Event]) -> None:
        self._name = name
        self._stream = stream
        self._anchors: dict[str, Node] = {}
        self._aliases = 0
        self._values = 0

    def document(self) -> Node:
        root = Node(self._name, None)
        for event in self._stream:
            if isinstance(event, events.NodeEvent):
                node = self._node(event, depth=0)
                if node.value is None:
                    continue
                if root.value is not None:
                    raise node.error("a second document starts here. A file holds one scenario.")
                root = node
        return root

    def _node(self, event: events.NodeEvent, depth: int) -> Node:
        here = Node(f"{self._name}, line {event.start_mark.line + 1}", None)
        if depth > MOST_DEPTH:
            raise here.error(f"nested more than {MOST_DEPTH} levels deep.")
        if isinstance(event, events.AliasEvent):
            return self._alias(event.anchor, here)
        if getattr(event, "tag", None):
            raise here.error("a scenario takes no YAML tags (words that start with '!').")
        before = self._values
        self._count(1, here)
        value: str | list[Node] | dict[str, Node] | None
        if isinstance(event, events.ScalarEvent):
            value = None if event.value in _NULLS and not event.style else event.value
        elif isinstance(event, events.SequenceStartEvent):
            value = list(self._members(depth))
        else:
            value = self._mapping(self._members(depth))
        node = Node(here.where, value, self._values - before)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _members(self, depth: int) -> Iterator[Node]:
        while isinstance(event := next(self._stream), events.NodeEvent):
            yield self._node(event, depth + 1)

    def _mapping(self, members: Iterator[Node]) -> dict[str, Node]:
        mapping: dict[str, Node] = {}
        for key in members:
            if not isinstance(key.value, str):
                raise key.error("a key must be a word.")
            if key.value in mapping:
                raise key.error(f"the key {quoted(key.value)} is given twice.")
            # A message about a value points at its key, where a block of several lines starts.
            member = next(members)
            mapping[key.value] = Node(key.where, member.value, member.size)
        return mapping

    def _alias(self, anchor: str, here: Node) -> Node:
        self._aliases += 1
        if self._aliases > MOST_ALIASES:
            raise here.error(f"more than {MOST_ALIASES:,} aliases.")
        if anchor not in self._anchors:
            raise here.error(f"the alias {quoted('*' + anchor)} names no complete value above it.")
        self._count(self._anchors[anchor].size, here)
        return self._anchors[anchor]

    def _count(self, values: int, here: Node) -> None:
        self._values += values
        if self._values > MOST_VALUES:
            raise here.error(f"more than {MOST_VALUES:,} values, with the aliases written out.")

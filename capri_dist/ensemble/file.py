"""Finding and reading ensemble files."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from capri_dist.catalog.bundled import bundled
from capri_dist.catalog.lookup import fold, no_such, quoted
from capri_dist.ensemble.designs import DESIGNS, group_size
from capri_dist.ensemble.entries import Entry, read_entries
from capri_dist.errors import InputError
from capri_dist.scenario.changes import Label, Scenario, refuse_other_keys, text_of
from capri_dist.scenario.document import Node
from capri_dist.scenario.file import find_file, load_scenario, load_with_reference, read_file

MOST_MEMBERS = 1_000_000
_KEYS = ("title", "scenario", "design", "members", "seed", "vary", "keep")


@dataclass(frozen=True)
class Ensemble:
    title: str
    named: tuple[str, ...]  # the labels of the scenarios, as the file names them
    scenarios: tuple[Scenario, ...]  # those that vary; none is labelled `reference`
    design: str
    members: int
    seed: int
    entries: tuple[Entry, ...]
    keep: tuple[Label, ...]  # none for all
    note: str  # why `members` is not the file's number


def built_in_ensembles() -> dict[str, Path]:
    return {file.stem: file for file in sorted(bundled("scenarios").glob("ensembles/*.yaml"))}


def load_ensemble(name_or_path: str | os.PathLike[str]) -> Ensemble:
    """A built-in ensemble by its name, or else the ensemble in a file."""
    if not isinstance(name_or_path, str | os.PathLike):
        kind = type(name_or_path).__name__
        raise InputError(f"an ensemble is a built-in name or a file's path, not a {kind}.")
    path = find_file(name_or_path, Path(), built_in_ensembles(), "ensemble")
    root = read_file(path)
    keys = root.value if isinstance(root.value, dict) else {}
    if "changes" in keys or "extends" in keys:
        raise root.error(
            "this is a scenario. Solve it with `capri run`, or name it in an ensemble."
        )
    refuse_other_keys(keys, _KEYS, "key")
    for key in ("scenario", "design", "vary"):
        if key not in keys:
            raise root.error(
                f"an ensemble needs 'scenario', 'design' and 'vary'; '{key}' is missing."
            )
    title = text_of(keys["title"], "title") if "title" in keys else path.stem
    named = _scenarios(keys["scenario"], path.parent)
    typed = text_of(keys["design"], "design")
    if (design := fold(typed).replace(" ", "-")) not in DESIGNS:
        raise keys["design"].error(no_such("design", typed, DESIGNS))
    entries = read_entries(keys["vary"])
    for entry in entries:
        _refuse_misfit(entry, design)
    members, note = _members(keys, design, entries)
    seed = _whole_number(keys["seed"], "seed") if "seed" in keys else 0

    # The draws must not reach the reference, so a varied copy of it takes the file's name.
    labels = tuple(scenario.label for scenario in named)
    spare = "varied reference" if path.stem in labels else path.stem
    scenarios = [
        replace(s, label=spare, title=title) if s.label == "reference" else s for s in named
    ]
    keep = [Label(text_of(name, "keep"), name.where) for name in _listed(keys.get("keep"))]
    return Ensemble(
        title, labels, tuple(scenarios), design, members, seed, entries, tuple(keep), note
    )


def _listed(node: Node | None) -> list[Node]:
    if node is None:
        return []
    return node.value if isinstance(node.value, list) and node.value else [node]


def _scenarios(node: Node, folder: Path) -> list[Scenario]:
    paths = []
    for one in _listed(node):
        typed = text_of(one, "scenario")
        try:
            paths.append(find_file(typed, folder))
        except InputError as error:
            raise one.error(str(error)) from None
    reference, *others = load_with_reference(paths)
    is_named = any(load_scenario(path).label == reference.label for path in paths)
    return [reference, *others] if is_named else others


def _refuse_misfit(entry: Entry, design: str) -> None:
    if design == "grid" and entry.levels is None:
        raise InputError(
            f"{entry.where}: a grid needs lists of values, as in [0.5, 1, 1.5], and "
            f"'{entry.name}' has a distribution. List its values, or choose another design."
        )
    if design in ("grid", "morris") and entry.per:
        raise InputError(
            f"{entry.where}: a {design} design moves one number for each entry, and "
            f"'{entry.name}' has one per {entry.per[0]}. Leave out 'per', or choose sobol, "
            "latin-hypercube or random."
        )


def _members(keys: Mapping[str, Node], design: str, entries: tuple[Entry, ...]) -> tuple[int, str]:
    node = keys.get("members", keys["design"])
    asked = _whole_number(node, "members") if "members" in keys else None
    if design == "grid":
        members, why = math.prod(entry.levels or 1 for entry in entries), "a grid counts its own"
    elif not asked:
        raise node.error(f"a {design} design needs 'members', a number above 0.")
    else:
        size = group_size(design, len(entries))
        members = asked if size == 1 else size * max(2, math.ceil(asked / size))
        why = f"this {design} design takes two or more whole groups of {size}"
    if members > MOST_MEMBERS:
        raise node.error(f"this makes {members:,} members, and the limit is {MOST_MEMBERS:,}.")
    return members, "" if asked in (None, members) else f"{members:,} members, not {asked:,}: {why}"


def _whole_number(node: Node, key: str) -> int:
    typed = text_of(node, key)
    if not re.fullmatch(r"[0-9]{1,40}", typed):
        raise node.error(f"'{key}' needs a whole number, in digits alone, not {quoted(typed)}.")
    return int(typed)

"""Reads the assignments that `cspl check --solution` is given."""

from __future__ import annotations

import json
from collections import Counter

from cspl.errors import Error
from cspl.formats.decoding import read_source
from cspl.source import Span

EXPECTED = 'give what `cspl solve --json` wrote, or an object such as {"x": 3, "q[1]": 2, "WA": "red"}'


def read_assignments(path: str) -> list[dict[str, object]]:
    """One or more maps of names to values: the file's only object, a list of them, or the solutions of a result."""
    source = read_source(path)

    def distinct(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(members := dict(pairs)) < len(pairs):
            [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
            raise Error(f"{source.name} has two values for {name!r}")
        return members

    try:
        content = json.loads(source.text, object_pairs_hook=distinct)
    except json.JSONDecodeError as problem:
        place = Span(source, problem.pos, problem.pos + 1)
        raise Error(f"this is not valid JSON: {problem.msg.lower()}", place, hint=EXPECTED) from None
    except (ValueError, RecursionError):
        raise Error(f"{source.name} has a number that is too long, or brackets nested too deeply") from None
    if isinstance(content, dict) and _is_result(content):
        content = content.get("best_assignment") or content["solutions"]
    assignments = content if isinstance(content, list) else [content]
    if not assignments or not all(isinstance(assignment, dict) for assignment in assignments):
        raise Error(f"{source.name} holds no assignment to check", hint=EXPECTED)
    return assignments


def _is_result(content: dict[str, object]) -> bool:
    """A model may have an array named `solutions` too, but no value of a variable is an object."""
    solutions = content.get("solutions")
    return isinstance(solutions, list) and all(isinstance(solution, dict) for solution in solutions)

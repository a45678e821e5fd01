"""Python's syntax that the language does not have, and what to write in its place."""

from __future__ import annotations

from cspl.language.diagnostics.error_context import Slip
from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.wording import shorten

_METHODS = {
    "items": "loop over the keys, `for key in {0}`, and look each up: `{0}[key]`",
    "keys": "a map stands for its keys, so write just `{0}`",
    "values": "write `[{0}[key] for key in {0}]`",
    "get": "write `{0}[key] if key in {0} else 0`",
    "count": "write `count({0}, v)`",
    "index": "declare a variable `i` for the place, and require `{0}[i] == v`",
    "append": "a list never changes; make it in one go with a comprehension",
}


def python_habit(slip: Slip) -> Fault | None:
    first, previous, token, following = slip.first, slip.previous, slip.token, slip.following
    if slip.position == 1 and first.text in ("from", "import") and token.kind == "NAME":
        return slip.fault("a model is not Python, and imports nothing", "its functions are built in", first)
    if token.text == "." and following.kind == "NAME" and previous.kind in ("NAME", "]", ")", "}"):
        owner = shorten(previous.text) if previous.kind == "NAME" else "m"
        hint = _METHODS.get(following.text, f'look up a key of a map with `{{0}}["{shorten(following.text)}"]`')
        return slip.fault("values have no methods or attributes", hint.format(owner))
    if previous.text == "lambda":
        return slip.fault("there is no `lambda`", "name a function with `def f(x) = x + 1`", previous)
    if previous.text == "f" and token.kind == "STRING" and previous.end == token.start:
        return slip.fault("there are no f-strings", "write a plain label; reports add the loop's values", previous)
    if token.text == "*" and previous.kind in ("(", "[", ",") and following.kind == "NAME":
        return slip.fault("there is no unpacking with `*`", "pass the list itself, and join lists with `+`")
    if token.text in ("|", "&") and (previous.kind == "}" or following.kind == "{"):
        written = "{x for s in [a, b] for x in s}" if token.text == "|" else "{x for x in a if x in b}"
        return slip.fault(f"there is no `{token.text}` operator", f"write a comprehension: `{written}`")
    if first.kind in ("let", "param") and slip.position == 2 and token.kind == ",":
        return slip.fault(f"one `{first.kind}` defines one name", f"give each name its own `{first.kind}` line")
    return None

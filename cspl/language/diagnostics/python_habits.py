"""Python's syntax that the language does not have, and what to write in its place."""

from __future__ import annotations

from cspl.language.diagnostics.error_context import ErrorContext
from cspl.language.diagnostics.errors import ModelError

_STRING_PREFIXES = ("r", "b", "u", "rb", "br", "rf", "fr")


def python_habit(line: ErrorContext) -> ModelError | None:
    first, previous, token = line.first, line.previous, line.token
    if first.kind in ("from", "import") or (line.position == 1 and first.text in ("from", "import")):
        hint = "write `import rules` or `from rules import rest`, for rules.csp in this folder or `lib.rules` below it"
        return line.error(f"an import cannot have {line.found} here", hint)
    if previous.text == "lambda" and token.kind in ("NAME", ":", "*"):
        return line.error("a `lambda` takes plain names, and then a colon", "write `lambda a, b: a + b`", previous)
    if previous.text.lower() in _STRING_PREFIXES and token.kind == "STRING" and previous.end == token.start:
        return line.error(f"a string takes no prefix `{previous.text}`", "the only prefix is `f`", previous)
    if token.kind == "**" and previous.kind in ("(", "{", ",") and line.brackets and line.following.kind == "NAME":
        return line.error("there is no unpacking with `**`", "write out the keys, or use a comprehension")
    if token.kind == "*" and "NAME" in line.expected and "INTEGER" not in line.expected and first.kind != "var":
        return line.error("a name to define cannot have a `*`", "take the rest of a list with a slice: `xs[1:]`")
    if first.kind == "def" and (token.kind == "->" or (token.kind == ":" and line.brackets == line.words[2:3])):
        return line.error("the parameters and the result of a function have no types", "write `def f(a, b=1):`")
    if first.kind == "param" and line.position == 2 and token.kind == ",":
        return line.error("one `param` defines one name", "give each name its own `param` line")
    return None

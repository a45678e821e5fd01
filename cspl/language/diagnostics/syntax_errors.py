"""What to say about a line that does not parse. Each rule knows one kind of error; they are tried in order."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.language.diagnostics.error_context import CLOSER, ErrorContext
from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.python_habits import python_habit
from cspl.language.diagnostics.sign_errors import wrong_sign
from cspl.language.diagnostics.wording import nearest, shorten
from cspl.language.names import KEYWORDS, STATEMENT_KEYWORDS
from cspl.language.syntax.nodes import Node

_INFIX_WORDS = {
    "mod": "%",
    "div": "//",
    "xor": "!=",
    "implies": "->",
    "iff": "<->",
    "is": "==",
    "equals": "==",
    "to": "..",
    "by": "step",
    "then": ":",
    "do": ":",
    "where": "if",
}
_FIRST_WORDS = {
    **dict.fromkeys(["constraint", "require", "subject"], "a constraint needs no keyword: write the condition alone"),
    "int": "declare a variable as `var x in 1..9`, and a constant as `let n = 8`",
    "variable": "write `var`",
    "hidden": "write `hidden var x in 1..9`",
    "const": "write `let`",
    "forall": "write `for`",
    "while": "there is no `while`; repeat with `for i in 1..n:`",
    "include": "write `import rules`, for rules.csp in this folder",
    "solve": "write `minimize ...` or `maximize ...` alone, or nothing to find any solution",
    "min": "write `minimize`",
    "max": "write `maximize`",
}
_FORMS = {
    "var": "var x, y in 1..9",
    "let": "let name = value",
    "param": "param n = 8",
    "def": "def f(a, b) = a + b",
    "show": "show name = value",
    "assert": 'assert n > 5, "too few"',
    "for": "for i in 1..n:",
    "place": "place x at (2, 3)",
    "prefer": "prefer x == 1 weight 2",
    "minimize": "minimize x + y",
    "maximize": "maximize x + y",
}
_OPERAND_ENDS = frozenset(["NAME", "INTEGER", "DECIMAL", "STRING", "ATTRIBUTE", "true", "false", ")", "]", "}"])
_OPERAND_STARTS = frozenset(["NAME", "INTEGER", "DECIMAL", "STRING", "true", "false", "(", "{"])


def diagnose(line: ErrorContext) -> ModelError:
    rules = _weight, _bracket, _keyword_as_name, _label, _first_word, _header, _domain, _definition, _operand
    for rule in (python_habit, wrong_sign, *rules):
        if error := rule(line):
            return error
    return _unexpected(line)


def uneven_indentation(indent: str, open_indents: Sequence[str], first: Node) -> ModelError:
    if any(("\t" in known) != ("\t" in indent) for known in open_indents if known and indent):
        return ModelError(
            "this line's indentation mixes tabs and spaces with the lines above", "use one or the other", node=first
        )
    widths = " or ".join(str(len(known)) for known in open_indents[-5:])
    hint = f"it is indented by {len(indent)}; the lines above are indented by {widths}"
    return ModelError("uneven indentation: this line lines up with no line above it", hint, node=first)


def _weight(line: ErrorContext) -> ModelError | None:
    beside = line.following if line.token.kind == "," else line.previous
    in_prefer = any(word.kind == "prefer" for word in line.words[: line.position]) and not line.brackets
    if in_prefer and beside.text == "weight" and line.token.kind in (",", "=", ":"):
        return line.error(f"`weight` takes no {line.found}", f"write it as `{_FORMS['prefer']}`")
    if line.token.text == "weight" and line.following.kind in ("INTEGER", "DECIMAL") and not in_prefer:
        return line.error("only a preference has a weight", f"write it as `{_FORMS['prefer']}`")
    return None


def _bracket(line: ErrorContext) -> ModelError | None:
    token = line.token
    if token.kind == "UNCLOSED":
        return line.error(f"this `{token.text}` is never closed", f"add the missing `{CLOSER[token.text]}`")
    if token.kind in CLOSER.values() and not line.brackets:
        return line.error(f"this `{token.kind}` closes no bracket", "remove it, or add the opening bracket")
    if not line.brackets:
        return None
    opener = line.brackets[-1]
    closer = CLOSER[opener.kind]
    if token.kind in CLOSER.values() and token.kind != closer:
        where = "next" if line.line_of(token) == line.line_of(opener) else f"on line {line.line_of(token)}"
        hint = f"`{token.kind}` comes {where}, where `{closer}` is needed"
        return line.error(f"this `{opener.kind}` is not closed by a matching `{closer}`", hint, opener)
    if line.line_of(token) > line.line_of(line.previous) and closer in line.expected:
        error = line.error(f"a comma or `{closer}` is missing before {line.found}")
        error.notes.append(f"the `{opener.kind}` on line {line.line_of(opener)} is still open")
        return error
    if token.kind == ":" and opener.kind == "[":
        hint = "a range is written `1..3`, a slice `xs[start:stop:step]`, and a map `{key: value}`"
        return line.error("`:` cannot stand here", hint)
    if token.kind == "for" and "for" not in line.expected and line.previous.kind in _OPERAND_ENDS:
        return line.error("a generator beside other values needs its own brackets", "write `[x[i] for i in 1..n]`")
    return None


def _keyword_as_name(line: ErrorContext) -> ModelError | None:
    token, previous, following = line.token, line.previous, line.following
    if (
        previous is line.first
        and previous.kind in STATEMENT_KEYWORDS
        and token.kind in ("=", "==", "!=", "<", ">", ":")
    ):
        if previous.kind in ("let", "param") and token.kind == "=":
            return None
        if token.kind == ":":
            return line.error(f"`{previous.text}` takes no colon", f"write it as `{_FORMS[previous.kind]}`")
        token = previous
    elif token.text not in KEYWORDS or "NAME" not in line.expected:
        return None
    elif "INTEGER" in line.expected:  # a value is wanted, which may just be missing
        if token.kind not in STATEMENT_KEYWORDS or (following.kind == "NAME" and not line.brackets):
            return None
    elif token.kind == "in" and following.kind != "in":
        return None
    hint = f"choose another, such as `{token.text}_`"
    return line.error(f"`{token.text}` is a keyword, and cannot be used as a name", hint, token)


def _first_word(line: ErrorContext) -> ModelError | None:
    first, token = line.first, line.token
    if line.position == 0:
        if token.kind in ("else", "elif"):
            return line.error(f"this `{token.kind}` belongs to no `if`", "line it up under its `if`")
        hint = "to continue a statement over several lines, put it in brackets"
        return line.error(f"a statement cannot start with {line.found}", hint)
    if first.kind != "NAME" or line.brackets:
        return None
    is_infix = token.text in _INFIX_WORDS and first.text.lower() != "subject"
    if line.position == 1 and token.kind in _OPERAND_STARTS | STATEMENT_KEYWORDS and not is_infix:
        meant = nearest(first.text, [*STATEMENT_KEYWORDS, "for", "if", "elif"])
        if advice := _FIRST_WORDS.get(first.text.lower()) or (meant and f"did you mean `{meant}`?"):
            return line.error(f"no statement starts with `{shorten(first.text)}`", advice, first)
    if token.kind == "," and any(word.kind == "in" for word in line.words[line.position :]):
        return line.error(
            "a list of names needs `var` before it", f"write `var {shorten(first.text)}, ... in ...`", first
        )
    if line.position == 1 and token.kind in _OPERAND_STARTS and first.text in line.functions:
        return line.error(f"the arguments of `{first.text}` need brackets", f"write `{first.text}(...)`")
    return None


def _label(line: ErrorContext) -> ModelError | None:
    first, kinds = line.first, [word.kind for word in line.words]
    if line.position != (2 if kinds[:2] == ["NAME", ":"] else 1):
        return None
    if line.position == 2 and line.token.text in KEYWORDS:
        hint = "put the label before the condition"
        return line.error("only a constraint or a preference takes a label", hint, first)
    if first.kind == "DECIMAL" and first.text.endswith(".") or kinds[:2] == ["INTEGER", ":"]:
        return line.error("a label cannot be a bare number", 'write it as `C1: x != y` or `"1": x != y`', first)
    words = set(kinds[: kinds.index(":")]) if ":" in kinds[2:] else {""}
    if line.position == 1 and words <= {"NAME", "INTEGER"} and not nearest(first.text, ["for", "if", "elif"]):
        return line.error("a label of several words needs quotes", 'write it as `"no clash": x != y`', first)
    return None


def _header(line: ErrorContext) -> ModelError | None:
    first, token = line.first.kind, line.token
    if first == "for" and token.kind == "in" and line.brackets == line.words[1:2]:
        return line.error("a `for` line has no brackets around it", f"write it as `{_FORMS[first]}`", line.words[1])
    if first not in ("for", "if", "elif", "else") or line.brackets:
        return None
    if any(word.kind == ":" for word in line.words[: line.position]):
        return None
    if first == "else" and token.kind == "if":
        return line.error("`else if` is written `elif`")
    if token.text in ("then", "do", "{"):
        return line.error(f"a colon is needed in place of {line.found}", "write `:`, and indent the lines below it")
    if first == "for" and token.kind == "," and any(word.kind == "in" for word in line.words[: line.position]):
        hint = "give each loop its own `for`: `for i in 1..n for j in 1..n:`; put a list of values in `[...]`"
        return line.error("a comma cannot stand here in a `for` line", hint)
    if ":" in line.expected and not any(word.kind == ":" for word in line.words):
        return line.error(f"a colon is missing after this `{first}`" + " line" * line.at_end, "end the header with `:`")
    return None


def _domain(line: ErrorContext) -> ModelError | None:
    if line.first.kind != "var" or line.brackets:
        return None
    kinds = [word.kind for word in line.words]
    if "in" not in kinds[: line.position]:
        if line.token.kind == "INTEGER" and "NAME" in line.expected:
            return line.error("a name cannot start with a digit", "put a letter first, as in `x1`")
    elif line.token.kind == ":":
        return line.error("a range is written with two dots", "write it as `var x in 1..9`")
    elif line.token.kind == "," and "in" in kinds[line.position :]:
        return line.error("one `var` line gives one domain", "start a new `var` line for the next domain")
    elif line.token.kind == ",":
        return line.error("the values of a domain need brackets", "write it as `var x in {red, green}`")
    return None


def _definition(line: ErrorContext) -> ModelError | None:
    first, token = line.first.kind, line.token
    if first not in _FORMS or line.brackets or line.expected & {"+", "NEWLINE"}:
        return None
    hint = f"write it as `{_FORMS[first]}`"
    if first == "var" and "in" in line.expected:
        if token.kind == "=":
            hint += "; a fixed value is named with `let`"
        elif token.kind == "NAME":
            hint = "separate names with commas, and end with the domain: `var x, y in 1..9`"
        elif token.kind == "-":
            hint = "a name cannot hold `-`; use `_`"
        return line.error(f"`in` and a domain must follow the variable, but here is {line.found}", hint)
    return line.error(f"expected {_wanted(line)}, but here is {line.found}", hint)


def _operand(line: ErrorContext) -> ModelError | None:
    token, previous = line.token, line.previous
    if "INTEGER" in line.expected:
        hint = "to continue a statement on the next line, put it in brackets" if line.at_end else None
        if previous.kind == ":" and line.at_end:
            return line.error("a condition must follow its label on the same line")
        if token.kind == "not":
            hint = "put it in brackets: `(not x)`"
        elif previous.kind in ("=", "<", ">") and token.kind in ("=", ">"):
            hint = "write the sign without a space in it"
        return line.error(f"a value is missing after `{previous.text}`", hint)
    if token.text == "is" and line.following.kind == "not":
        return line.error("`is not` stands only before `None`", "write `!=`")
    if token.kind == "NAME" and (sign := _INFIX_WORDS.get(word := token.text.lower(), word in KEYWORDS and word)):
        return line.error(f"{line.found} has no meaning here", f"write `{sign}`")
    if previous.kind in _OPERAND_ENDS and token.kind in _OPERAND_STARTS:
        missing = "a comma or an operator" if line.brackets else "an operator"
        hint = None
        if previous.kind == token.kind == "NAME" and line.words[line.position - 2].kind == "//":
            hint = "`//` divides; a comment starts with `#`"
        elif previous.kind in ("INTEGER", ")") and token.kind in ("NAME", "("):
            hint = f"to multiply, write `{shorten(previous.text)}*{shorten(token.text)}`".replace("(`", "(...)`")
        elif previous.kind == token.kind == "NAME" and line.brackets:
            hint = f'a symbol of several words needs quotes: `"{shorten(previous.text)} {shorten(token.text)}"`'
        return line.error(f"{missing} is missing between `{shorten(previous.text)}` and {line.found}", hint)
    return None


def _unexpected(line: ErrorContext) -> ModelError:
    token = line.token
    if "else" in line.expected and (line.at_end or token.kind in (",", *CLOSER.values())):
        hint = "write `a if condition else b`; for a constraint that holds only sometimes, `condition -> constraint`"
        return line.error("this `if` has no `else`", hint)
    if token.kind == "," and line.source.name.startswith("-D "):
        return line.error("several values need brackets", "write it as `-D 'colors=[red, green]'`")
    if not line.expected & {"+", "NEWLINE"} and token.kind != "..":
        return line.error(f"expected {_wanted(line)}, but here is {line.found}")
    hints = {
        ",": "join conditions with `and`, or give each its own line; put a list of values in `{...}`",
        "for": "put the loop first, `for i in 1..n: condition`, or write `all(condition for i in 1..n)`",
        "else": "write `if condition: ...`, and `else: ...` on the next line",
        "..": "a range has two ends; for steps, write `0..10 step 2`",
        ":": "a range is written `1..9`; a label is one name, or text in quotes",
    }
    form = f"write it as `{_FORMS[line.first.kind]}`" if line.first.kind in _FORMS else None
    message = "this line ends too early" if line.at_end else f"{line.found} cannot stand here"
    return line.error(message, hints.get(token.kind, form))


def _wanted(line: ErrorContext) -> str:
    if "INTEGER" in line.expected:
        return "a value"
    if "NAME" in line.expected:
        return "a name"
    if "AT" in line.expected:
        return "`at`"
    # An operator could follow most values, but is seldom what is missing.
    signs = [f"`{sign}`" for sign in (")", "]", "}", ",", ":", "=", "else", "for", "in", "(") if sign in line.expected]
    return " or ".join(["the end of the line"] * ("NEWLINE" in line.expected) + signs[:3])

"""What to say about a line that does not parse. Each rule knows one family of slips; the first that fits speaks."""

from __future__ import annotations

from collections.abc import Sequence
from unicodedata import name as character_name

from cspl.language.diagnostics.error_context import Slip
from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.python_habits import python_habit
from cspl.language.diagnostics.wording import nearest, shorten
from cspl.language.expand.functions import builtin
from cspl.language.names import KEYWORDS, STATEMENT_KEYWORDS
from cspl.language.syntax.lexer import CLOSER
from cspl.language.syntax.tree import Node
from cspl.source import Source

_CHARACTERS = {
    "^": "write a power as `x ** 2`, and exclusive or as `a != b`",
    "!": "write `not x` for negation, and `!=` for inequality",
    "~": "write `not x` for negation, and `!=` for inequality",
    "&": "write `and`",
    "|": "write `or`; for an absolute value, `abs(x)`",
    ";": "put each statement on a line of its own, with no semicolon",
    "÷": "write `//` to divide and round down",
    ".": "a range has two dots, as in `1..9`; values have no methods or attributes",
    "?": "write `a if condition else b`",
    "\\": "write `and` and `or` in words; a backslash may only end a line, to continue it",
    "∀": "write `for i in 1..n: condition`",
    "∃": "write `any(condition for i in 1..n)`",
    "∑": "write `sum(x[i] for i in 1..n)`",
}
_PAIRS = {
    "=>": "write `>=` for at least, or `->` for implication",
    "=<": "write `<=`",
    "<>": "write `!=`",
    "/=": "write `!=`",
    "=!": "write `!=`",
    "===": "write `==`",
    "!==": "write `!=`",
    "==>": "write `->`",
    "<=>": "write `<->`",
    ":=": "write `let name = value`",
    "+=": "a name never changes its value; add things up with `sum(...)`",
    "/*": "a comment starts with `#`",
}
_INFIX_WORDS = {
    "mod": "%",
    "div": "//",
    "xor": "!=",
    "implies": "->",
    "iff": "<->",
    "is": "==",
    "equals": "==",
    "to": "..",
    "then": ":",
    "do": ":",
    "where": "if",
}
_FIRST_WORDS = {
    "constraint": "a constraint needs no keyword: write the condition alone",
    "require": "a constraint needs no keyword: write the condition alone",
    "assert": "a constraint needs no keyword: write the condition alone",
    "int": "declare a variable as `var x in 1..9`, and a constant as `let n = 8`",
    "variable": "write `var`",
    "const": "write `let`",
    "forall": "write `for`",
    "while": "there is no `while`; repeat with `for i in 1..n:`",
    "return": "a function is one expression: `def f(x) = x + 1`",
    "solve": "write `minimize ...` or `maximize ...` alone, or nothing to find any solution",
    "min": "write `minimize`",
    "max": "write `maximize`",
}
_FORMS = {
    "var": "var x, y in 1..9",
    "let": "let name = value",
    "param": "param n = 8",
    "def": "def f(a, b) = a + b",
    "for": "for i in 1..n:",
    "place": "place x at (2, 3)",
    "prefer": "prefer x == 1 weight 2",
    "minimize": "minimize x + y",
    "maximize": "maximize x + y",
}
_OPERAND_ENDS = frozenset(["NAME", "INTEGER", "DECIMAL", "STRING", "true", "false", ")", "]", "}"])
_OPERAND_STARTS = frozenset(["NAME", "INTEGER", "DECIMAL", "STRING", "true", "false", "(", "{"])


def diagnose(source: Source, words: Sequence[Node], position: int, expected: set[str]) -> Fault:
    slip = Slip(source, words, position, expected)
    rules = _foreign_sign, _stray, _bracket, _keyword_as_name, _label, _first_word, _header, _domain, _definition
    for rule in (python_habit, *rules, _operand):
        if fault := rule(slip):
            return fault
    return _unexpected(slip)


def uneven_indentation(indent: str, open_indents: Sequence[str], first: Node) -> Fault:
    if any(("\t" in known) != ("\t" in indent) for known in open_indents if known and indent):
        return Fault(
            "this line's indentation mixes tabs and spaces with the lines above", "use one or the other", node=first
        )
    widths = " or ".join(str(len(known)) for known in open_indents[-5:])
    hint = f"it is indented by {len(indent)}; the lines above are indented by {widths}"
    return Fault("uneven indentation: this line lines up with no line above it", hint, node=first)


def _foreign_sign(slip: Slip) -> Fault | None:
    for left, right in ((slip.previous, slip.token), (slip.token, slip.following)):
        if left.end == right.start and (sign := left.text + right.text) in _PAIRS:
            return slip.fault(f"there is no `{sign}`", _PAIRS[sign], Node("", left.start, right.end))
    if slip.previous.text in ('""', "''") and slip.previous.end == slip.token.start:
        return slip.fault("there are no triple quotes", "a comment starts with `#`", slip.previous)
    if slip.token.kind in ("//", "%") and slip.position == 0:
        return slip.fault(f"a line cannot start with {slip.found}", "a comment starts with `#`")
    if slip.token.kind == ".." and slip.previous.kind == ",":
        return slip.fault("dots cannot stand for missing items", "write a range, as in `1..9`, or an array: `x[1..9]`")
    return None


def _stray(slip: Slip) -> Fault | None:
    if slip.token.kind != "STRAY":
        return None
    character = slip.token.text
    if character in "\"'“”‘’„":
        hint = "a name cannot hold an apostrophe" if slip.previous.end == slip.token.start else None
        if slip.previous.kind != "NAME" or character not in "'’":
            hint = "close it on the same line"
        return slip.fault("this quote opens a string that is never closed", hint)
    if character in _CHARACTERS:
        return slip.fault(f"there is no `{character}` operator".replace("`;` operator", "`;`"), _CHARACTERS[character])
    code = f"U+{ord(character):04X} {character_name(character, '').lower()}".rstrip()
    return slip.fault(f"the character {slip.found} ({code}) has no meaning here", "delete it, or type it again")


def _bracket(slip: Slip) -> Fault | None:
    token = slip.token
    if token.kind == "UNCLOSED":
        return slip.fault(f"this `{token.text}` is never closed", f"add the missing `{CLOSER[token.text]}`")
    if token.kind in CLOSER.values() and not slip.brackets:
        return slip.fault(f"this `{token.kind}` closes no bracket", "remove it, or add the opening bracket")
    if not slip.brackets:
        return None
    opener = slip.brackets[-1]
    closer = CLOSER[opener.kind]
    if token.kind in CLOSER.values() and token.kind != closer:
        where = "here" if slip.line_of(token) == slip.line_of(opener) else f"on line {slip.line_of(token)}"
        hint = f"`{token.kind}` comes {where.replace('here', 'next')}, where `{closer}` is needed"
        return slip.fault(f"this `{opener.kind}` is not closed by a matching `{closer}`", hint, opener)
    if slip.line_of(token) > slip.line_of(slip.previous) and closer in slip.expected:
        fault = slip.fault(f"a comma or `{closer}` is missing before {slip.found}")
        fault.notes.append(f"the `{opener.kind}` on line {slip.line_of(opener)} is still open")
        return fault
    if token.kind == ":" and opener.kind == "[":
        hint = "write a range as `1..3`, a part of a list as `[x[i] for i in 1..3]`, a column as `[r[0] for r in grid]`"
        return slip.fault("there are no slices", hint)
    if token.kind == "for" and "for" not in slip.expected and slip.previous.kind in _OPERAND_ENDS:
        return slip.fault("a generator beside other values needs its own brackets", "write `[x[i] for i in 1..n]`")
    return None


def _keyword_as_name(slip: Slip) -> Fault | None:
    token, previous, following = slip.token, slip.previous, slip.following
    if (
        previous is slip.first
        and previous.kind in STATEMENT_KEYWORDS
        and token.kind in ("=", "==", "!=", "<", ">", ":")
    ):
        if previous.kind in ("let", "param") and token.kind == "=":
            return None
        if token.kind == ":":
            return slip.fault(f"`{previous.text}` takes no colon", f"write it as `{_FORMS[previous.kind]}`")
        token = previous
    elif token.text not in KEYWORDS or "NAME" not in slip.expected:
        return None
    elif "INTEGER" in slip.expected:  # a value is wanted, which may just be missing
        if token.kind not in STATEMENT_KEYWORDS or (following.kind == "NAME" and not slip.brackets):
            return None
    elif token.kind == "in" and following.kind != "in":
        return None
    hint = f"choose another, such as `{token.text}_`"
    return slip.fault(f"`{token.text}` is a keyword, and cannot be used as a name", hint, token)


def _first_word(slip: Slip) -> Fault | None:
    first, token = slip.first, slip.token
    if slip.position == 0:
        if token.kind in ("else", "elif"):
            return slip.fault(f"this `{token.kind}` belongs to no `if`", "line it up under its `if`")
        hint = "to continue a statement over several lines, put it in brackets"
        return slip.fault(f"a statement cannot start with {slip.found}", hint)
    if first.kind != "NAME" or slip.brackets:
        return None
    if slip.position == 1 and token.kind in _OPERAND_STARTS | STATEMENT_KEYWORDS and token.text not in _INFIX_WORDS:
        meant = nearest(first.text, [*STATEMENT_KEYWORDS, "for", "if", "elif"])
        if advice := _FIRST_WORDS.get(first.text.lower()) or (meant and f"did you mean `{meant}`?"):
            return slip.fault(f"no statement starts with `{shorten(first.text)}`", advice, first)
    if token.kind == "," and any(word.kind == "in" for word in slip.words[slip.position :]):
        return slip.fault(
            "a list of names needs `var` before it", f"write `var {shorten(first.text)}, ... in ...`", first
        )
    if slip.position == 1 and token.kind in _OPERAND_STARTS and builtin(first.text):
        return slip.fault(f"the arguments of `{first.text}` need brackets", f"write `{first.text}(...)`")
    return None


def _label(slip: Slip) -> Fault | None:
    first, kinds = slip.first, [word.kind for word in slip.words]
    if slip.position != 1 + (kinds[1:2] == [":"] and first.kind == "NAME"):
        return None
    if slip.position == 2 and slip.token.text in KEYWORDS:
        hint = "put the label before the condition"
        return slip.fault("only a constraint or a preference takes a label", hint, first)
    if first.kind == "DECIMAL" and first.text.endswith(".") or kinds[:2] == ["INTEGER", ":"]:
        return slip.fault("a label cannot be a bare number", 'write it as `C1: x != y` or `"1": x != y`', first)
    words = set(kinds[: kinds.index(":")]) if ":" in kinds[2:] else {""}
    if slip.position == 1 and words <= {"NAME", "INTEGER"} and not nearest(first.text, ["for", "if", "elif"]):
        return slip.fault("a label of several words needs quotes", 'write it as `"no clash": x != y`', first)
    return None


def _header(slip: Slip) -> Fault | None:
    first, token = slip.first.kind, slip.token
    if first == "for" and token.kind == "in" and slip.brackets == slip.words[1:2]:
        return slip.fault("a `for` line has no brackets around it", f"write it as `{_FORMS[first]}`", slip.words[1])
    if first not in ("for", "if", "elif", "else") or slip.brackets:
        return None
    if any(word.kind == ":" for word in slip.words[: slip.position]):
        return None
    if first == "else" and token.kind == "if":
        return slip.fault("`else if` is written `elif`")
    if token.text in ("then", "do", "{"):
        return slip.fault(f"a colon is needed in place of {slip.found}", "write `:`, and indent the lines below it")
    if first == "for" and token.kind == "," and any(word.kind == "in" for word in slip.words[: slip.position]):
        hint = "give each loop its own `for`: `for i in 1..n for j in 1..n:`; put a list of values in `[...]`"
        return slip.fault("a comma cannot stand here in a `for` line", hint)
    if ":" in slip.expected and not any(word.kind == ":" for word in slip.words):
        return slip.fault(f"a colon is missing after this `{first}`" + " line" * slip.at_end, "end the header with `:`")
    return None


def _domain(slip: Slip) -> Fault | None:
    if slip.first.kind != "var" or slip.brackets:
        return None
    kinds = [word.kind for word in slip.words]
    if "in" not in kinds[: slip.position]:
        if slip.token.kind == "INTEGER" and "NAME" in slip.expected:
            return slip.fault("a name cannot start with a digit", "put a letter first, as in `x1`")
    elif slip.token.kind == ":":
        return slip.fault("a range is written with two dots", "write it as `var x in 1..9`")
    elif slip.token.kind == "," and "in" in kinds[slip.position :]:
        return slip.fault("one `var` line gives one domain", "start a new `var` line for the next domain")
    elif slip.token.kind == ",":
        return slip.fault("the values of a domain need brackets", "write it as `var x in {red, green}`")
    return None


def _definition(slip: Slip) -> Fault | None:
    first, token = slip.first.kind, slip.token
    if first not in _FORMS or slip.brackets or slip.expected & {"+", "NEWLINE"}:
        return None
    hint = f"write it as `{_FORMS[first]}`"
    if first == "var" and "in" in slip.expected:
        if token.kind == "=":
            hint += "; a fixed value is named with `let`"
        elif token.kind == "NAME":
            hint = "separate names with commas, and end with the domain: `var x, y in 1..9`"
        elif token.kind == "-":
            hint = "a name cannot hold `-`; use `_`"
        return slip.fault(f"`in` and a domain must follow the variable, but here is {slip.found}", hint)
    if first == "def" and token.kind == ":":
        return slip.fault("a function is one expression, after `=`", hint)
    return slip.fault(f"expected {_wanted(slip)}, but here is {slip.found}", hint)


def _operand(slip: Slip) -> Fault | None:
    token, previous = slip.token, slip.previous
    if "INTEGER" in slip.expected:
        hint = "to continue a statement on the next line, put it in brackets" if slip.at_end else None
        if previous.kind == ":" and slip.at_end:
            return slip.fault("a condition must follow its label on the same line")
        if token.kind == "not":
            hint = "put it in brackets: `(not x)`"
        elif previous.kind in ("=", "<", ">") and token.kind in ("=", ">"):
            hint = "write the sign without a space in it"
        return slip.fault(f"a value is missing after `{previous.text}`", hint)
    if token.text == "is" and slip.following.kind == "not":
        return slip.fault("there is no `is not`", "write `!=`")
    if token.kind == "NAME" and (sign := _INFIX_WORDS.get(word := token.text.lower(), word in KEYWORDS and word)):
        return slip.fault(f"{slip.found} has no meaning here", f"write `{sign}`")
    if previous.kind in _OPERAND_ENDS and token.kind in _OPERAND_STARTS:
        missing = "a comma or an operator" if slip.brackets else "an operator"
        hint = None
        if previous.kind in ("INTEGER", ")") and token.kind in ("NAME", "("):
            hint = f"to multiply, write `{shorten(previous.text)}*{shorten(token.text)}`".replace("(`", "(...)`")
        elif previous.kind == token.kind == "NAME" and slip.brackets:
            hint = f'a symbol of several words needs quotes: `"{shorten(previous.text)} {shorten(token.text)}"`'
        return slip.fault(f"{missing} is missing between `{shorten(previous.text)}` and {slip.found}", hint)
    return None


def _unexpected(slip: Slip) -> Fault:
    token = slip.token
    if "else" in slip.expected and (slip.at_end or token.kind in (",", *CLOSER.values())):
        hint = "write `a if condition else b`; for a constraint that holds only sometimes, `condition -> constraint`"
        return slip.fault("this `if` has no `else`", hint)
    if token.kind == "," and slip.source.name.startswith("-D "):
        return slip.fault("several values need brackets", "write it as `-D 'colors=[red, green]'`")
    if not slip.expected & {"+", "NEWLINE"} and token.kind != "..":
        return slip.fault(f"expected {_wanted(slip)}, but here is {slip.found}")
    hints = {
        ",": "join conditions with `and`, or give each its own line; put a list of values in `{...}`",
        "for": "put the loop first, `for i in 1..n: condition`, or write `all(condition for i in 1..n)`",
        "..": "a range has two ends; for steps, write `range(start, stop, step)`",
        ":": "a range is written `1..9`; a label is one name, or text in quotes",
    }
    form = f"write it as `{_FORMS[slip.first.kind]}`" if slip.first.kind in _FORMS else None
    message = "this line ends too early" if slip.at_end else f"{slip.found} cannot stand here"
    return slip.fault(message, hints.get(token.kind, form))


def _wanted(slip: Slip) -> str:
    if "INTEGER" in slip.expected:
        return "a value"
    words = {"NAME": "a name", "NEWLINE": "the end of the line"}
    # The table also lists the closing brackets that could follow the same phrase elsewhere.
    absent = {*CLOSER.values()} - {CLOSER[bracket.kind] for bracket in slip.brackets[-1:]}
    signs = sorted(kind for kind in slip.expected - absent if kind in KEYWORDS or not any(map(str.isalpha, kind)))
    return " or ".join(
        [*(text for kind, text in words.items() if kind in slip.expected), *(f"`{s}`" for s in signs[:4])]
    )

"""The functions and methods of strings, and `print`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.context import Context
from cspl.language.expand.functions.builtin import Arguments, Builtin
from cspl.language.expand.functions.calendar import replaced
from cspl.language.expand.operations.choices import are_letters
from cspl.language.expand.operations.containers import items_of
from cspl.language.expand.operations.sorts import integer, string
from cspl.language.expand.operations.templates import with_braces
from cspl.language.expand.operations.text import MAX_WIDTH, formatted, text_of
from cspl.language.expand.values import TERMS, Value, Word, is_none

_OWNER = "what stands before the dot"


def _print(context: Context, arguments: Arguments, sep: Value = " ", end: Value = "\n") -> Value:
    if context.output is None:
        raise ModelError(
            "`print` has no value", "write it on a line of its own; `if` and `for` can choose what is printed"
        )
    between, after = string(sep, "`sep`"), string(end, "`end`")
    context.spend(len(between) * len(arguments) + len(after))
    context.output.append(between.join(text_of(context, argument) for argument in arguments) + after)
    return True


def _str(context: Context, arguments: Arguments) -> Value:
    return text_of(context, arguments[0])


def _format(context: Context, arguments: Arguments) -> Value:
    return formatted(context, arguments[0], string(arguments[1], "a format") if len(arguments) > 1 else "")


def _ord(context: Context, arguments: Arguments) -> Value:
    letter = string(arguments[0], "the argument of `ord`")
    if len(letter) != 1:
        raise ModelError(f"`ord` takes one character, but this is {describe(letter)}", culprit=letter)
    return ord(letter)


def _chr(context: Context, arguments: Arguments) -> Value:
    code = integer(arguments[0], "the argument of `chr`")
    if not 0 <= code <= sys.maxunicode or 0xD800 <= code <= 0xDFFF:
        raise ModelError(f"no character has the number {show(code)}", culprit=arguments[0])
    return chr(code)


def _strings(context: Context, arguments: Arguments) -> list[str]:
    """The owner and the arguments of a method that takes only strings, paid for."""
    strings = [string(each, "this argument" if place else _OWNER) for place, each in enumerate(arguments)]
    context.spend(sum(map(len, strings)))
    return strings


def _plain(method: Callable[..., Value], context: Context, arguments: Arguments) -> Value:
    return method(*_strings(context, arguments))


def _stripped(method: Callable[..., str], context: Context, arguments: Arguments) -> Value:
    text, *characters = _strings(context, arguments)
    context.spend(len(text) * sum(map(len, characters)) // 256)  # each letter is looked for among them
    return method(text, *characters)


def _has_end(method: Callable[[str, tuple[str, ...]], bool], context: Context, arguments: Arguments) -> Value:
    owner, ends = arguments
    text, *others = _strings(context, [owner, *(ends if isinstance(ends, tuple) else [ends])])
    return method(text, tuple(others))


def _split(context: Context, arguments: Arguments) -> Value:
    text, *separator = _strings(context, [arguments[0], *(each for each in arguments[1:2] if not is_none(each))])
    most = integer(arguments[2], "the number of splits") if len(arguments) > 2 else -1
    if separator == [""]:
        raise ModelError("the separator is empty", "`list(text)` gives the letters")
    return tuple(text.split(separator[0] if separator else None, max(-1, min(most, len(text)))))


def _join(context: Context, arguments: Arguments) -> Value:
    separator = string(arguments[0], _OWNER)
    items = items_of(context, arguments[1])
    if not separator and any(isinstance(item, TERMS) for item in items) and are_letters(context, items):
        return Word(items)
    texts = [text_of(context, item) for item in items]
    context.spend(len(separator) * len(texts))
    return separator.join(texts)


def _fill_in(context: Context, arguments: Arguments) -> Value:
    return with_braces(context, string(arguments[0], _OWNER), arguments[1:])


def _replace(context: Context, arguments: Arguments, **fields: Value) -> Value:
    if fields and len(arguments) == 1:
        return replaced(context, arguments[0], fields)
    if fields or len(arguments) < 3:
        raise ModelError(
            "`replace` takes two strings, or the fields of a date",
            'write `text.replace("a", "b")` or `d.replace(day=1)`',
        )
    text, old, new = _strings(context, arguments[:3])
    most = integer(arguments[3], "the number of replacements") if len(arguments) > 3 else -1
    context.spend(text.count(old) * len(new))
    return text.replace(old, new, max(-1, min(most, len(text) + 1)))


def _padded(method: Callable[..., str], context: Context, arguments: Arguments) -> Value:
    text, *fill = _strings(context, [arguments[0], *arguments[2:]])
    width = max(0, integer(arguments[1], "a width"))
    if width > MAX_WIDTH:
        raise ModelError(f"this is too wide: the limit is {MAX_WIDTH:,} characters", culprit=arguments[1])
    if fill and len(fill[0]) != 1:
        raise ModelError("the filling must be one character", culprit=arguments[2])
    context.spend(width)
    return method(text, width, *fill)


def _method(usage: str, description: str, apply: Callable[..., Value], is_condition: bool = False) -> Builtin:
    return Builtin(f"text.{usage}", description, apply, is_condition=is_condition, reads_text=True)


FUNCTIONS = [
    Builtin("print([values...], sep=, end=)", "Writes a line for each solution, with the variables' values", _print),
    Builtin("str(x)", "The text of a value", _str, reads_text=True),
    Builtin("format(x, [spec])", "The text of a value, as in an f-string", _format),
    Builtin("ord(letter)", "The number of a character", _ord, reads_text=True),
    Builtin("chr(number)", "The character with that number", _chr),
]
METHODS = [
    _method("split([sep], [maxsplit])", "The parts between separators, or the words", _split),
    _method("splitlines()", "The lines", partial(_plain, lambda text: tuple(text.splitlines()))),
    Builtin("text.join(values)", "The values as text, with this between them", _join),
    Builtin("text.format([values...])", "With the values in the place of `{}`, `{0}` or `{:.2f}`", _fill_in),
    _method("strip([characters])", "Without blanks, or these characters, at its ends", partial(_stripped, str.strip)),
    _method("lstrip([characters])", "Without them at its start", partial(_stripped, str.lstrip)),
    _method("rstrip([characters])", "Without them at its end", partial(_stripped, str.rstrip)),
    _method("lower()", "In small letters", partial(_plain, str.lower)),
    _method("upper()", "In capitals", partial(_plain, str.upper)),
    _method("title()", "With a capital on each word", partial(_plain, str.title)),
    _method("capitalize()", "With a capital first", partial(_plain, str.capitalize)),
    _method("startswith(start)", "It starts so, or with one of a tuple", partial(_has_end, str.startswith), True),
    _method("endswith(end)", "It ends so, or with one of a tuple", partial(_has_end, str.endswith), True),
    _method("isdigit()", "It is all digits", partial(_plain, str.isdigit), True),
    _method("isalpha()", "It is all letters", partial(_plain, str.isalpha), True),
    _method(
        "replace([old], [new], [count], year=, month=, day=, hour=, minute=, second=, microsecond=)",
        "With `new` in the place of `old`; a date or a time with other fields",
        _replace,
    ),
    _method("ljust(width, [fill])", "Filled up on the right", partial(_padded, str.ljust)),
    _method("rjust(width, [fill])", "Filled up on the left", partial(_padded, str.rjust)),
    _method("center(width, [fill])", "Filled up on both sides", partial(_padded, str.center)),
]

"""Text for people to read, wherever it is shown."""

from collections.abc import Iterable
from unicodedata import category, east_asian_width


def printable(text: str) -> str:
    """The text as one line that cannot steer a terminal: what is unprintable is spelled out."""
    if text.isprintable():
        return text
    joiners = "\u200c\u200d"  # some scripts spell with these
    return "".join(each if each.isprintable() or each in joiners else ascii(each)[1:-1] for each in text)


def spaced(text: str) -> str:
    """As `printable`, but with plain spaces for tabs and other blanks."""
    if text.isprintable():
        return text
    return printable("".join(" " if category(each) == "Zs" else each for each in text).replace("\t", "    "))


def width(text: str) -> int:
    """The columns that printable text takes on a terminal."""
    if text.isascii():
        return len(text)
    spacing = [character for character in text if category(character) not in ("Mn", "Me", "Cf")]
    return sum(2 if east_asian_width(character) in "WF" else 1 for character in spacing)


def closest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """What a misspelt word most likely stands for, if anything is as alike as `cutoff` (from 0 to 1) asks."""
    from difflib import get_close_matches  # only a mistake needs it

    return next(iter(get_close_matches(word, known, 1, cutoff)), None)


def duration_text(seconds: float) -> str:
    """Such as `08:30`, `24:00`, `00:00:20` or `-1:30`."""
    minutes, rest = divmod(abs(whole := round(seconds)), 60)
    hours = f"-{minutes // 60}" if whole < 0 else f"{minutes // 60:02}"
    return f"{hours}:{minutes % 60:02}:{rest:02}".removesuffix(":00")


def counted(number: int, singular: str, plural: str = "") -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"

"""The files of `cspl solve -o`, each of the kind that its ending names."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable

from cspl.errors import Error
from cspl.formats.saving import require_place, write_atomically
from cspl.report.answer import Answer
from cspl.report.page import answer_page
from cspl.report.shown import shown_sheets, shown_values
from cspl.report.tables import csv_content

ENDINGS = (".csv", ".xlsx", ".json", ".html")


def require_writable(path: str, inputs: Iterable[str]) -> None:
    """Raise `Error` for what would only fail after the search."""
    if _ending(path) not in ENDINGS:
        hint = f"the ending says what to write: {', '.join(ENDINGS)}"
        raise Error(f"cannot tell what kind of file {path} should be", hint=hint)
    require_place(path, inputs)


def save(path: str, answer: Answer, json_text: Callable[[], str]) -> None:
    """Write the file whole, or not at all. `json_text` gives what `--json` prints."""
    ending = _ending(path)
    if ending == ".xlsx":
        from cspl.report.workbook import workbook_content  # openpyxl is slow to import

        try:
            content = workbook_content(answer)
        except OSError as problem:  # openpyxl drafts each sheet in a temporary file
            raise Error(f"cannot write {path}: {problem.strerror}, in the folder for temporary files") from None
    elif ending == ".csv":
        content = csv_content(answer, [*shown_sheets(answer), *shown_values(answer)])
    else:
        content = (json_text() if ending == ".json" else answer_page(answer)).encode(errors="backslashreplace")
    write_atomically(path, content)


def _ending(path: str) -> str:
    ending = os.path.splitext(path)[1].lower()
    return ".html" if ending == ".htm" else ending

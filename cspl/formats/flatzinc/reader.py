"""From the text of either syntax to a translation."""

from __future__ import annotations

import re

from cspl.budget import Budget
from cspl.formats.compression import stem_and_ending
from cspl.formats.flatzinc.json_syntax import parse_json
from cspl.formats.flatzinc.text_syntax import parse_text
from cspl.formats.flatzinc.translation import Translation
from cspl.source import Source


def translate(source: Source, budget: Budget) -> Translation:
    is_json = re.match(r"\s*\{", source.text) or stem_and_ending(source.name)[1] == ".json"
    return Translation(parse_json(source, budget) if is_json else parse_text(source, budget), budget)

"""A model's constraints by the rule that made them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from os.path import commonprefix

from cspl.errors import Error
from cspl.network.network import Constraint, Network
from cspl.solving.wording import listing
from cspl.text import closest

MOST_RULES = 6  # that a sentence names


def by_rule(constraints: Iterable[Constraint]) -> list[list[Constraint]]:
    """What each statement has made. Constraints that no statement made, such as a graph's, go by their label."""
    rules: dict[object, list[Constraint]] = defaultdict(list)
    for each in constraints:
        rules[(each.span.source.name, each.span.start) if each.span and each.quoted else each.label].append(each)
    return list(rules.values())


def rule_name(rule: Sequence[Constraint]) -> str:
    """Its label, or the words with which all its labels begin, or its line."""
    words = commonprefix([(each.label or "").split() for each in rule])
    return " ".join(words) or (rule[0].span.where if rule[0].span and rule[0].quoted else "unnamed")


def rule_counts(constraints: Iterable[Constraint]) -> dict[str, int]:
    """How many each rule has. Names that differ in their last word, as `cover early` and `cover late`, join."""
    counts: Counter[str] = Counter()
    for rule in by_rule(constraints):
        counts[rule_name(rule)] += len(rule)
    stems = {name: name.rpartition(" ")[0] for name in counts if not name.startswith("line ")}
    shared = {stem for stem, names in Counter(stems.values()).items() if stem and names > 1}
    joined: Counter[str] = Counter()
    for name, count in counts.items():
        joined[stems[name] if stems.get(name) in shared else name] += count
    return dict(joined)


def rules_text(constraints: Iterable[Constraint], noun: str = "") -> str:
    """Such as `cover (93 of them), leave (2)`, where the noun is ` of them`."""
    names = []
    for name, count in rule_counts(constraints).items():
        names.append(name if count == 1 else f"{name} ({count}{noun})")
        noun = noun if count == 1 else ""
    return listing(names, MOST_RULES)


def constraints_called(network: Network, name: str, option: str) -> list[Constraint]:
    """Those with that label; or else with a label that begins with those words; or else on that line."""
    constraints, line = network.constraints, name.removeprefix("line ")
    found = (
        [each for each in constraints if each.label == name]
        or [each for each in constraints if _begins_with(each.label or "", name)]
        or [
            each
            for each in constraints
            if each.span and not each.span.source.is_imported and str(each.span.line) == line
        ]
    )
    if found:
        return found
    names = [rule_name(rule) for rule in by_rule(constraints)]
    nearest = closest(name, [*rule_counts(constraints), *names])
    hint = f"did you mean {nearest!r}?" if nearest else f"its rules are {listing(list(dict.fromkeys(names))) or 'none'}"
    raise Error(f"{option} names {name!r}, but no constraint of {network.name} has that label", hint=hint)


def _begins_with(label: str, words: str) -> bool:
    return bool(words) and label.startswith(words) and not label[len(words) :][:1].isalnum()

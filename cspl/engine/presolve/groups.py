"""Union-find."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.network.expression import Variable


class Groups:
    """Variables, each in a group of its own until it is joined with others."""

    def __init__(self) -> None:
        self.members: dict[Variable, list[Variable]] = {}  # the variables of a group share one list

    def leader(self, variable: Variable) -> Variable:
        return self.members[variable][0] if variable in self.members else variable

    def join(self, variables: Sequence[Variable]) -> None:
        members, group = self.members, None
        for variable in variables:
            other = members.get(variable) or members.setdefault(variable, [variable])
            if group is None or other is group:
                group = other
                continue
            if len(other) > len(group):
                group, other = other, group
            group += other
            for moved in other:
                members[moved] = group

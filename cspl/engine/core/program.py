"""A code chunk as flat postfix code, and the machine that runs it."""

from __future__ import annotations

from cspl.engine import native

# Each instruction is an operation and one argument, which is the number of operands unless stated.
CONSTANT = 0  # push the argument
LOAD = 1  # push the value at the argument's place in the scope
ADD_SCALED = 2  # add the argument times the top to what is below it
WITHIN = 3  # the first operand lies in one of the intervals that the others give, as low and high
PICK = 4  # the last operand is an index, the others are keys and items in turn
TIMES, QUOTIENT, REMAINDER, POWER, MINIMUM, MAXIMUM, ABSOLUTE, COUNT = 5, 6, 7, 8, 9, 10, 11, 12
EQUAL, DIFFERS, LESS, AT_MOST, MORE, AT_LEAST, NOT = 13, 14, 15, 16, 17, 18, 19
UNDEFINED = -(2**63) + 1
OPERATIONS = {
    "constant": CONSTANT, "load": LOAD, "add": ADD_SCALED, "within": WITHIN, "pick": PICK,
    "*": TIMES, "//": QUOTIENT, "%": REMAINDER, "**": POWER, "abs": ABSOLUTE, "count": COUNT, "not": NOT,
    "min": MINIMUM, "and": MINIMUM, "max": MAXIMUM, "or": MAXIMUM, "->": AT_MOST, "<->": EQUAL,
    "==": EQUAL, "!=": DIFFERS, "<": LESS, "<=": AT_MOST, ">": MORE, ">=": AT_LEAST,
}  # fmt: skip


class PostfixProgram:
    """Set `value[place]` for each variable of the scope, then `run`. `flatten/postfix.py` writes the code, and sees to
    it that no term overflows."""

    def __init__(self, code: list[int], arity: int) -> None:
        self.memory: native.Memory = {}
        self.length, self.arity = len(code), arity
        self.code = native.longs_from(self.memory, code)
        self.stack = native.longs(self.memory, len(code))
        self.value = native.longs(self.memory, arity)

    def run(self) -> int:
        stack, top = self.stack, 0
        for counter in range(0, self.length, 2):
            operation, argument = self.code[counter], self.code[counter + 1]
            if operation <= LOAD:
                stack[top] = self.value[argument] if operation == LOAD else argument
                top += 1
            elif operation == ADD_SCALED:
                top -= 1
                defined = stack[top] != UNDEFINED and stack[top - 1] != UNDEFINED
                stack[top - 1] = stack[top - 1] + argument * stack[top] if defined else UNDEFINED
            else:
                top -= argument - 1
                stack[top - 1] = self._apply(operation, top - 1, argument)
        return stack[0]

    def rows(self, domains: list[list[int]]) -> list[tuple[int, ...]]:
        """Every combination of the values that satisfies it."""
        found: list[tuple[int, ...]] = []
        if not all(domains):  # compiled, no index is checked
            return found
        rank = native.longs(self.memory, self.arity)
        for place in range(self.arity):
            self.value[place] = domains[place][0]
        place = 0
        while place >= 0:
            if self.run():
                found.append(tuple([self.value[column] for column in range(self.arity)]))
            place = self.arity - 1
            while place >= 0:
                rank[place] = (rank[place] + 1) % len(domains[place])
                self.value[place] = domains[place][rank[place]]
                if rank[place]:
                    break
                place -= 1
        return found

    def _apply(self, operation: int, first: int, count: int) -> int:
        stack = self.stack
        if operation == PICK:
            for place in range(first, first + count - 1, 2):
                if stack[place] == stack[first + count - 1]:
                    return stack[place + 1]
            return UNDEFINED
        for place in range(first, first + count):
            if stack[place] == UNDEFINED:
                return 0 if operation >= EQUAL or operation == WITHIN else UNDEFINED
        if operation >= EQUAL:
            return self._compare(operation, stack[first], stack[first + count - 1])
        if operation == ABSOLUTE:
            return -stack[first] if stack[first] < 0 else stack[first]
        result = 0 if operation == COUNT or operation == WITHIN else stack[first]  # noqa: SIM109
        for place in range(first + 1, first + count):
            if operation == COUNT:
                result += stack[place] == stack[first]
            elif operation == WITHIN:
                result |= (place - first) & 1 and stack[place] <= stack[first] <= stack[place + 1]
            else:
                result = self._combine(operation, result, stack[place])
        return result

    def _compare(self, operation: int, left: int, right: int) -> bool:
        if operation <= DIFFERS:
            return (left == right) == (operation == EQUAL)
        if operation <= AT_MOST:
            return left < right or (left == right and operation == AT_MOST)
        return left == 0 if operation == NOT else left > right or (left == right and operation == AT_LEAST)

    def _combine(self, operation: int, left: int, right: int) -> int:
        if operation == TIMES:
            return left * right
        if operation >= MINIMUM:
            return min(left, right) if operation == MINIMUM else max(left, right)
        if operation != POWER:
            return UNDEFINED if right == 0 else left // right if operation == QUOTIENT else left % right
        if right < 0:
            return UNDEFINED
        result = 1
        while right:
            result *= left if right & 1 else 1
            right >>= 1
            left *= left if right else 1
        return result

"""A table of allowed rows, as a bitset of the rows that are still possible (Demeulenaere and others, 2016)."""

from __future__ import annotations

from cspl.budget import Budget
from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression


class RowBitsets:
    """For each column and value, the set of rows that have it. Tables with the same rows share one."""

    def __init__(self, rows: list[tuple[int, ...]], budget: Budget) -> None:
        self.rows = rows
        self.memory: native.Memory = {}
        self.width = (len(rows) + 63) >> 6  # words in a set
        values: list[int] = []
        firsts, entries = [0], []
        for place in range(len(rows[0])):
            budget.check()
            distinct = sorted({each[place] for each in rows})
            entries.append({value: len(values) + rank for rank, value in enumerate(distinct)})
            values += distinct
            firsts.append(len(values))
        self.entry_count = len(values)
        self.value = native.longs_from(self.memory, values)  # an entry is a value of a column
        self.first_entry = native.longs_from(self.memory, firsts)
        self.having = native.words(self.memory, len(values) * self.width)
        for row in range(len(rows)):
            if not row & 1023:
                budget.check()
            for place, value in enumerate(rows[row]):
                self.having[entries[place][value] * self.width + (row >> 6)] |= native.bit(row)


class CompactTable(Propagator):
    """Relation: the variables form one of the rows. Strength: arc consistency. Cost: values × rows / 64.

    The variables are distinct, have holes or two values, and hold no value that their column lacks. A note is the
    entry that was removed, or NONE.
    """

    def __init__(self, store: Store, variables: list[int], rows: RowBitsets) -> None:
        super().__init__(store, variables, kinds.MODERATE)
        self.rows, self.count = rows, len(variables)
        self.variable = native.longs_from(self.memory, variables)
        self.scratch = native.words(self.memory, rows.width)
        self.residue = native.longs(self.memory, rows.entry_count)  # the word where a support was last found
        self.dead = self.store.new_state(rows.width)  # the rows ruled out
        self.seen_size = self.store.new_state(self.count)

    def propagate(self) -> bool:
        store, rows = self.store, self.rows
        for place in range(self.count):
            if self._has_shrunk(place) and not self._update(place):
                return store.fail(kinds.NONE)
        for place in range(self.count):
            x = self.variable[place]
            if store.low[x] < store.high[x]:
                store.work += 2 * (rows.first_entry[place + 1] - rows.first_entry[place])
                for entry in range(rows.first_entry[place], rows.first_entry[place + 1]):
                    if store.contains(x, rows.value[entry]) and not self._supported(entry):
                        store.remove(x, rows.value[entry], entry)
            if self._has_shrunk(place):
                store.write(self.seen_size + place, store.count(x))
        return True

    def _has_shrunk(self, place: int) -> bool:
        seen = self.store.state[self.seen_size + place]
        return seen != self.store.count(self.variable[place])

    def _update(self, place: int) -> bool:
        """Rule out the rows whose value in this column is gone, and say whether any is left."""
        store, rows = self.store, self.rows
        for part in range(rows.width):
            self.scratch[part] = 0
        for entry in range(rows.first_entry[place], rows.first_entry[place + 1]):
            store.work += 1
            if store.contains(self.variable[place], rows.value[entry]):
                store.work += rows.width >> 1
                for part in range(rows.width):
                    self.scratch[part] |= rows.having[entry * rows.width + part]
        any_left = False
        for part in range(rows.width):
            alive = self.scratch[part] & ~store.state[self.dead + part]
            any_left = any_left or alive != 0
            if store.state[self.dead + part] != native.bits_from(0) ^ alive:
                store.write(self.dead + part, native.bits_from(0) ^ alive)
        return any_left

    def _supported(self, entry: int) -> bool:
        store, rows = self.store, self.rows
        if rows.having[entry * rows.width + self.residue[entry]] & ~store.state[self.dead + self.residue[entry]]:
            return True
        store.work += rows.width
        for part in range(rows.width):
            if rows.having[entry * rows.width + part] & ~store.state[self.dead + part]:
                self.residue[entry] = part
                return True
        return False

    def explain(self, why: Explanation, note: int) -> bool:
        """Name removed values until they account for every row with the entry, or on failure for every row.

        A large table just names the other domains.
        """
        rows = self.rows
        if rows.entry_count * rows.width > self.store.parameters.max_explained:  # one conflict may ask for thousands
            for place in range(self.count):
                if self.variable[place] != why.view:
                    why.domain(self.variable[place])
            return True
        for part in range(rows.width):
            self.scratch[part] = native.bits_from(0) if note == kinds.NONE else rows.having[note * rows.width + part]
        for place in range(self.count):
            x = self.variable[place]
            if x != why.view:
                for entry in range(rows.first_entry[place], rows.first_entry[place + 1]):
                    if not why.contained(x, rows.value[entry]) and self._strike(entry):
                        why.differs(x, rows.value[entry])
        return True

    def _strike(self, entry: int) -> bool:
        rows = self.rows
        self.store.work += rows.width
        struck = False
        for part in range(rows.width):
            struck = struck or self.scratch[part] & rows.having[entry * rows.width + part] != 0
            self.scratch[part] &= ~rows.having[entry * rows.width + part]
        return struck

    def relation(self, term: Terms, note: int) -> Expression:
        return build.table([term(x) for x in self.scope], frozenset(self.rows.rows))

"""Reads FlatZinc as MiniZinc writes it, one item to a line. Enough for a peer; it does not check its input."""

import re
from pathlib import Path

TOKEN = re.compile(r'"[^"]*"|-?\d+\.\.-?\d+|-?\d+|\w+|[\[\]{}]')
DECLARATION = re.compile(r"(array \[.*?\] of )?(var )?(.*?): *(\w+)(.*?)(?: *= *(.*))?;$")


class Ranges(list):
    """A set of integers, as [low, high] pairs."""


def values(text, names):
    stack = [[]]
    for token in TOKEN.findall(text):
        if token in "[{":
            stack.append([])
        elif token in "]}":
            items = stack.pop()
            stack[-1].append(items if token == "]" else Ranges([v, v] for v in items))
        elif ".." in token:
            stack[-1].append(Ranges([[int(end) for end in token.split("..")]]))
        else:
            stack[-1].append(names[token] if token in names else int(token))
    return stack[0]


def read(path, variable, constraint):
    """Calls variable(name, Ranges or None, is_bool) and constraint(name, arguments).

    Gives the goal, the objective and the outputs.
    """
    names, outputs = {"true": 1, "false": 0}, []
    for line in Path(path).read_text().splitlines():
        line = line.strip()
        if line.startswith("constraint "):
            name, _, rest = line[11:].partition("(")
            constraint(name, values(rest[: rest.index(")")], names))
        elif line.startswith("solve"):
            goal = re.search(r"(satisfy|minimize|maximize) *(\S*);$", line)
            return goal[1], values(goal[2], names)[0] if goal[2] else None, outputs
        elif line and not line.startswith(("predicate", "%")):
            array, var, sort, name, notes, value = DECLARATION.match(line).groups()
            if sort not in ("int", "bool", "set of int") and not re.fullmatch(r"[-\d.]+\.\.-?\d+|\{.*\}", sort):
                raise SystemExit(f"unsupported type: {sort}")
            domain = values(sort, names)[0] if sort[0] in "-{0123456789" else None
            if value is None:
                names[name] = variable(name, domain, sort == "bool")
            else:
                names[name] = values(value, names)[0]
                if var and domain and not array:
                    constraint("set_in", [names[name], domain])
            if axes := re.search(r"output_array\(\[(.*?)\]\)", notes):
                outputs.append((name, names[name], sort == "bool", axes[1]))
            elif "output_var" in notes:
                outputs.append((name, names[name], sort == "bool", None))
    raise SystemExit("the file has no solve item")


def show(outputs, value_of):
    for name, item, is_bool, axes in outputs:
        word = (lambda x: "true" if value_of(x) else "false") if is_bool else (lambda x: str(value_of(x)))
        text = word(item) if axes is None else f"array{axes.count(',') + 1}d({axes}, [{', '.join(map(word, item))}])"
        print(f"{name} = {text};")
    print("----------", flush=True)

"""Whatever the text, reading it ends in a network or an `Error`."""

import re
from contextlib import suppress
from functools import cache
from random import Random

import pytest

import cspl
from cspl.formats.writer import write_model
from cspl.language.expand.functions.table import FUNCTIONS, METHODS
from cspl.language.names import KEYWORDS
from cspl.language.syntax.tokens import SPELLINGS
from tests.language.syntax_trees import parsed
from tests.random_models import RandomModel

WORDS = [*sorted(KEYWORDS), "weight", "at", "hidden ", "lambda v:", ".keys", 'f"{', '}"', "!r", "≤", "∧", "…"]
PIECES = [*WORDS, *SPELLINGS.values(), *"\n\n\t \\#\"'“”?.é²\u0301\xa0x_07", "\n    ", "1.5", "1e3", "0x", "10**30"]
DECLARATIONS = "var x, q[1..2], g[2, 2] in 0..2\nvar c in {red, green}\nvar p in bool\n"
VALUES = "x q g c p 0 -1 3 true red [] {} bool 3..1 0..10**20 [x,1] {x,1} {red:[1]} {(1,2):x} g[x] [[1],[]][x] (1//x)"
VALUES += (
    " 0.5 (x/2) (1/x) None [None,1][x] [None,1] 'ab' '' '3' (1,2) {0.5,1} {a:0.5} [(v)for(v)in(q)if(v>1)] range(0,1,.5)"
)
SIGNS = "+ - * / // % ** .. < == != in or and | &"


@cache
def sound(seed):
    return RandomModel(seed, optimizes=True).text


def damaged(seed):
    random = Random(seed)
    words = re.findall(r"\w+|\s+|.", sound(seed % 20))
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(words))
        words[start : start + random.choice([0, 1, 1, 4])] = random.choices(PIECES, k=random.randint(0, 3))
    return "".join(words)


def ill_sorted(seed):
    """A model that parses, with values of any sort in any place."""
    random = Random(seed)

    def value(depth):
        if depth == 0:
            return random.choice(VALUES.split())
        function, method = random.choice(list(FUNCTIONS)), random.choice(list(METHODS))
        sign, word = random.choice(SIGNS.split()), random.choice(["key", "default", "start", "repeat", "sep"])
        forms = [f"{function}(@)", f"{function}(@, @)", f"{function}(@, @, @, @)", f"{function}(*@, {word}=@)"]
        forms += [f"(@ {sign} @)", f"(@ {sign} @)", "@[@]", "@[@:@]", "@[:, @]", "@[-1]", "(@).red", "f'{(@):{(@)}}'"]
        forms += [f"(@).{method}()", f"(@).{method}(@)", f"(@).{method}(@, @)", "(@ if @ else @)", "(not @)"]
        forms += ["[@ for _ in @]", "{@ for _ in @ if @}", "[*@, @]", "min(@, key=lambda v: @)"]
        return re.sub("@", lambda _: value(random.randrange(depth)), random.choice(forms))

    statements = [
        "@",
        "@ == @",
        "var z[@] in @",
        "for a, b in @: a == b",
        "minimize @",
        "if @: @",
        "let z = @\nprint(z)",
    ]
    statement = random.choice([*statements, "print(@)", "var z[i] in @ for i in @"])
    return DECLARATIONS + re.sub("@", lambda _: value(random.randint(0, 2)), statement)


@pytest.mark.parametrize("draw", [damaged, ill_sorted])
def test_a_model_is_refused_with_a_place_or_can_be_written_and_read_again(draw):
    loaded = 0
    for seed in range(700):
        try:
            problem = cspl.parse(draw(seed), name="model.csp")
        except cspl.Error as error:
            assert re.match(r"model.csp:\d+:\d+: error: ", str(error)), seed
            assert not re.search("NEWLINE|DEDENT|STRAY|_NL", str(error)), seed
        else:
            loaded += 1
            assert len(cspl.parse(write_model(problem), name="again.csp").variables) == len(problem.variables), seed
            if problem.printer:
                with suppress(cspl.Error):
                    assert isinstance(problem.printer([variable.low for variable in problem.variables]), str)
    assert loaded > 10


def test_every_node_and_error_of_any_text_lies_within_it():
    random = Random(0)
    for _ in range(1000):
        text = random.choice(["", " "]).join(random.choices(PIECES, k=random.randint(1, 10)))
        statements, errors = parsed(text)
        places = [error.span for error in errors] + [node for each in statements for node in each.walk()]
        assert all(0 <= place.start <= place.end <= len(text) for place in places), text


@pytest.mark.parametrize("text", ["y > 0\nlet ^\n", "y > 0\nx def param\n", "for i in 1..2:", "if", "(", "else:\n  x"])
def test_a_hint_survives_the_broken_lines_around_it(text):
    with pytest.raises(cspl.Error, match="^<text>:2:"):
        cspl.parse("var x in 0..1\n" + text)

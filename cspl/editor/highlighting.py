"""The lexer that Pygments finds by its entry point.

Pygments imports it whenever it looks through its plugins, so it loads no other part of cspl. Tests keep its keywords
in step with the grammar, and its built-in functions with their table.
"""

# Pygments' stubs leave `bygroups` untyped.
# mypy: allow-untyped-calls

from __future__ import annotations

from pygments.lexer import RegexLexer, bygroups, default, include, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text, Whitespace

_DECLARATIONS = "var param let def"
_KEYWORDS = "minimize maximize prefer place for if elif else"
_BUILTINS = """
    abs accumulate acos all all_different alldiff alldiff_rows any asin atan atan2 automaton ceil chr circuit comb
    combinations connected cos cosh count cumulative date datetime degrees dict dist divmod enumerate exp fabs
    factorial float floor fmean format fsum gcd hypot int inverse isfinite isinf isqrt lcm len list log log10 log2
    map matches max mean median min next no_overlap no_overlap_2d ord pairwise partitions perm permutations pow
    print prod product pstdev pvariance radians range reversed round sequences set sin sinh sorted sqrt stdev str
    subcircuit sum tan tanh time timedelta tour trunc tuple variance zip
"""
_LETTER = r"[\w\u0300-\u036f]"  # with the accents that follow their letter
_NAME = rf"[^\W\d]{_LETTER}*"
_NO_OPERATOR = r"(?![ \t]+(?:and|or|in|not[ \t]+in|if|for|else)\b)"  # which would follow a name
_DIGITS = r"[0-9]+(?:_[0-9]+)*"


def _any_of(names: str, then: str = "") -> words:
    return words(names.split(), suffix=rf"(?!{_LETTER}){then}")


def _format_string(quote: str) -> list[tuple[object, ...]]:
    return [
        (quote, String, "#pop"),
        (r"\{\{|\}\}|\\.", String.Escape),
        (r"\{", String.Interpol, "field"),
        (r"(?=\n)", Text, "#pop"),
        (rf"[^{{}}\\\n{quote}]+|.", String),
    ]


class CsplLexer(RegexLexer):
    """Models in cspl, a constraint language for Python people."""

    name = "cspl"
    aliases = ["cspl", "csp"]
    filenames = ["*.csp"]
    mimetypes = ["text/x-cspl"]

    tokens = {
        "root": [
            (r"\s+", Whitespace),
            (r"#.*", Comment.Single),
            (rf"(def)([ \t]+)({_NAME})", bygroups(Keyword.Declaration, Whitespace, Name.Function)),
            (_any_of(_DECLARATIONS), Keyword.Declaration),
            (r"hidden(?=[ \t]+var\b)", Keyword.Declaration),
            (_any_of(_KEYWORDS), Keyword),
            (rf"from(?=[ \t]+[\w.]+[ \t]+import\b)|import(?=[ \t]+[\w*(]){_NO_OPERATOR}", Keyword.Namespace),
            (rf"(?:assert|return|show)(?=[ \t]+(?:[\w\"'(\[{{]|-\S)){_NO_OPERATOR}", Keyword),
            (rf"lambda(?=[ \t]+{_NAME}[ \t]*[,:])", Keyword),
            (_any_of("and or not in"), Operator.Word),
            (r"is(?=[ \t]+(?:not[ \t]+)?None\b)", Operator.Word),
            (_any_of("bool"), Keyword.Type),
            (r"(?s)\"\"\".*?\"\"\"|'''.*?'''", String.Doc, "after value"),
            (r"[fF]\"", String, ("after value", "double-quoted format")),
            (r"[fF]'", String, ("after value", "single-quoted format")),
            (r"\"(?:[^\"\\\n]|\\.)*\"?|'(?:[^'\\\n]|\\.)*'?|“[^”\n]*”|‘[^’\n]*’", String, "after value"),
            (_any_of("true false True False None"), Keyword.Constant, "after value"),
            (_any_of(_BUILTINS, then=r"(?=[ \t]*\()"), Name.Builtin),
            (r"\.\.\.?", Operator),
            (r"0[xX][0-9a-fA-F]+|0[bB][01]+|0[oO][0-7]+", Number.Integer, "after value"),
            (
                rf"(?:{_DIGITS}(?:\.(?!\.)[0-9]*|(?=[eE][-+]?[0-9]))|\.[0-9]+)(?:[eE][-+]?[0-9]+)?",
                Number.Float,
                "after value",
            ),
            (_DIGITS, Number.Integer, "after value"),
            (rf"(\.)({_NAME})", bygroups(Punctuation, Name.Attribute), "after value"),
            (_NAME, Name, "after value"),
            (r"[-+*/%<>=!&|↔⇔→⇒∨∧¬∈∉…≠≤⩽≥⩾−×·⋅]+", Operator),
            (r"[)\]}]", Punctuation, "after value"),
            (r"[(\[{,:.\\]", Punctuation),
            (r".", Text),
        ],
        # Anywhere else these words are names.
        "after value": [
            (r"([ \t]*)(weight|at|step|as)\b", bygroups(Whitespace, Keyword), "#pop"),
            default("#pop"),
        ],
        "double-quoted format": _format_string('"'),
        "single-quoted format": _format_string("'"),
        "field": [
            (r"\}", String.Interpol, "#pop"),
            (r"(?=\n)", Text, "#pop"),
            (r"(?:![rsa])?:(?:[^{}\[\]()\n]|\{[^{}\n]*\})*(?=\})|![rsa](?=\})", String.Interpol),
            (r"\{", Punctuation, "braces"),
            (r"[^\S\n]+", Whitespace),
            include("root"),
        ],
        "braces": [
            (r"\}", Punctuation, "#pop"),
            (r"(?=\n)", Text, "#pop"),
            (r"\{", Punctuation, "#push"),
            (r"[^\S\n]+", Whitespace),
            include("root"),
        ],
    }

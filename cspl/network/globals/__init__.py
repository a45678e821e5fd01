"""The global constraints. A module here and its line below give the language a function that every search can solve."""

from cspl.network.globals.definition import GlobalConstraint

# Each module is named after its function, and has its `DEFINITION`.
GLOBALS: dict[str, GlobalConstraint] = {
    name: __import__(f"{__name__}.{name}", fromlist=["DEFINITION"]).DEFINITION
    for name in (
        "alldiff",
        "circuit",
        "cumulative",
        "no_overlap",
    )
}

"""The page as a whole: nothing from outside, users' text as text, and a real browser's view of it."""

import html
import re

import cspl
from cspl.report.answer import Answer
from cspl.report.page import answer_page, conflict_fragment, network_fragment
from tests.browser import needs_browser, title_in_browser
from tests.random_networks import brute_force, random_network
from tests.report.pages import answer, having, page, text, tree

HOSTILE = "</style></svg><script>alert(1)</script><img src=x>&amp;'{0}"
EVERYTHING = f"""
let T = ["{HOSTILE}", "{"A very long name " * 9}", "\\u001b[2J"]
var start[T, T], x[T] in 0..9
var next[T] in T
for t in T: "{HOSTILE}": no_overlap(start[t], [1, 1, 1])
"{HOSTILE}": cumulative(x, [1, 1, 1], [1, 1, 1], 2)
no_overlap_2d(x, x, [1, 1, 1], [1, 1, 1])
circuit(next)
prefer next["{HOSTILE}"] == "{HOSTILE}"
"""
VALUES = [0, 1, 2] * 4 + [1, 2, 0]
TAGS = {
    *[
        "html",
        "head",
        "meta",
        "title",
        "style",
        "body",
        "main",
        "h1",
        "p",
        "pre",
        "figure",
        "figcaption",
        "div",
        "span",
    ],
    *["b", "code", "small", "details", "summary", "table", "thead", "tbody", "tr", "th", "td"],
    *["svg", "g", "rect", "polygon", "path", "circle", "text", "tspan"],
}


def everything():
    return answer(EVERYTHING, VALUES, outputs=[HOSTILE + "\n  indented"], history=[(0.1, 1, 0)])


def test_users_text_stays_text_and_nothing_comes_from_outside():
    whole = everything()
    whole.network.name = HOSTILE.replace("/", "")
    network = whole.network
    for content in answer_page(whole), network_fragment(network), conflict_fragment(network, "", network.constraints):
        root = tree(content)
        assert {element.tag for element in root.iter()} <= TAGS and HOSTILE in text(root) and "\x1b" not in content
        assert not [name for element in root.iter() for name in element.attrib if re.match("on|src|href", name)]
        assert not re.search(r"url\(|@import|https?:", content)


def test_the_page_has_the_verdict_the_output_and_each_picture():
    root = tree(answer_page(everything()))
    assert having(root, "verdict")[0].text == "satisfiable" and root.find(".//pre").text == f"\n{HOSTILE}\n  indented"
    kinds = {figure.get("class") for figure in root.iter("figure")}
    assert kinds == {"gantt", "load", "rectangles", "route", "grid", "values", "preferences", "progress"}


def test_what_is_left_out_is_counted():
    root = page("var x in 0..20", *([value] for value in range(12)))
    assert len(list(root.iter("h2"))) == 10 and having(root, "note")[0].text == "Not shown: 2 further solutions."
    assert "20,001 further values" in text(page("var x[20001] in bool", [0] * 20001))


def test_without_a_solution_there_is_the_verdict():
    root = tree(answer_page(Answer(cspl.parse("var x in []"), "unsatisfiable")))
    assert text(root.find("body")) == "<text>unsatisfiable"


def test_any_network_has_a_page():
    drawn = set()
    for seed in range(150):
        network = random_network(seed, optimize=seed % 2, variables=(2, 3), constraints=(1, 1), depth=1)
        root = tree(answer_page(Answer(network, "", sorted(brute_force(network))[:2])))
        drawn |= {figure.get("class") for figure in root.iter("figure")}
    assert drawn >= {"gantt", "load", "route", "rectangles"}


# The page has no script, so one around it measures it: in a frame as narrow as a phone.
FRAME = """<iframe width=360 srcdoc="{}" onload="
const page = this.contentDocument, all = query => [...page.querySelectorAll(query)];
const box = element => element.getBoundingClientRect();
document.title = JSON.stringify({{
  spill: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  foreign: all('script, img').length,
  bars: all('.task rect').filter(bar => box(bar).width > 20 && box(bar).height > 10).length,
  labels: Math.max(...all('.task').map(task => [...task.querySelectorAll('text')].filter(t => box(t).width).length)),
}})"></iframe>"""


@needs_browser
def test_a_browser_draws_it_within_a_phones_width(tmp_path):
    (tmp_path / "page.html").write_text(
        "<meta charset=utf-8>" + FRAME.format(html.escape(answer_page(everything()))), "utf-8"
    )
    measured = title_in_browser(tmp_path / "page.html")
    assert measured == {"spill": 0, "foreign": 0, "bars": 12, "labels": 1}

"""`view --record steps.html`, read as data and driven in a browser."""

import html
import json
import re

import pytest

import cspl
from tests.browser import needs_browser, title_in_browser

NAME = "</script><img src=x onerror=alert(1)><!--&amp;"
PUZZLE = f"""
var cell[["{NAME}", b], 2] in 1..3
"{NAME}": cell["{NAME}", 0] < cell["{NAME}", 1]
cell[b, 0] != cell["{NAME}", 0]
cell[b, 1] == 3
print("{NAME}")
"""


def recorded(tmp_path, model, *search, **options):
    cspl.view(cspl.parse(model), *search, record=tmp_path / "steps.html", **options)
    return (tmp_path / "steps.html").read_text("utf-8")


def steps_of(page):
    """The text of each step, with its number and whether it is a revision."""
    nodes, steps = json.loads(re.search(r'id="steps">(.*?)</script>', page)[1])

    def text(number):
        return nodes[number] if isinstance(nodes[number], str) else " ".join(map(text, nodes[number][2:]))

    return [(text(root), step, is_detail) for root, step, is_detail in steps]


def test_it_has_every_step_and_revision_and_fetches_nothing(tmp_path):
    page = recorded(tmp_path, PUZZLE)
    steps = steps_of(page)
    assert [step for _, step, is_detail in steps if not is_detail] == list(range(steps[-1][1] + 1))
    assert f"REVISE* removes {{3}} from cell[{NAME},0]" in steps[2][0].replace('"', "") and "Supports" in steps[2][0]
    assert steps[-1][0].startswith("Solved")
    assert page.count("<script") == page.count("</script") == 2 and "<img" not in page and "<!--" not in page
    assert re.findall(r"https?:[^\"]*", page) == ["http://www.w3.org/2000/svg"] and "default-src 'none'" in page


def test_single_variables_get_their_constraint_graph_and_arrays_on_request(tmp_path):
    steps = steps_of(recorded(tmp_path, "var x, y, z in 1..3\nx < y\nx + y == z"))
    assert all("Constraint graph" in text and "x + y == z" in text for text, _, _ in steps)
    assert "The queue starts with 5 arcs" in steps[1][0]
    assert ["Constraint graph" in recorded(tmp_path, PUZZLE, graph=graph) for graph in (False, True)] == [False, True]


def test_a_long_search_keeps_its_start_and_its_end_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr("cspl.viewer.export.steps_page.MOST_STEPS", 30)
    steps = steps_of(recorded(tmp_path, "var p[5] in 1..4\nalldiff(p)", "backtrack"))
    assert [step for _, step, is_detail in steps if not is_detail][:-1] == list(range(31))
    assert steps[-1][0].startswith("Impossible") and f"{steps[-1][1] - 31} steps before this one" in steps[-1][0]


# The page is put into a frame as narrow as a phone, and used from outside.
DRIVER = """<meta charset=utf-8><iframe width=360 height=700 srcdoc="{}"></iframe><script>onload = () => {{
const frame = document.querySelector('iframe').contentWindow, page = frame.document, seen = {{}};
const one = query => page.querySelector(query), place = () => one('output').textContent;
const press = key => page.body.dispatchEvent(new frame.KeyboardEvent('keydown', {{key, bubbles: true}}));
const touch = (kind, clientX) => one('#stage').dispatchEvent(Object.assign(
  new frame.Event(kind), {{touches: [{{clientX, clientY: 0}}], changedTouches: [{{clientX, clientY: 9}}]}}));
const note = name => seen[name] = place() + ': ' + one('.verdict').textContent.split(' ')[0];
note('start'); press('ArrowLeft'); note('before the start');
const marks = () => [...page.querySelectorAll('.pencil')].map(cell => cell.textContent);
press('ArrowRight'); note('right'); seen.marks = marks();
one('#next').click(); note('next'); one('#back').click(); seen.again = marks();
touch('touchstart', 300); touch('touchend', 100); note('swipe');
press('End'); note('end'); seen.printed = one('pre').textContent.trim();
press('Home'); press('v'); press('PageDown'); note('revision');
seen.spill = page.documentElement.scrollWidth - page.documentElement.clientWidth;
seen.foreign = page.querySelectorAll('img').length;
seen.button = one('#next').getBoundingClientRect().height >= 44;
document.title = JSON.stringify(seen);
}}</script>"""


@needs_browser
def test_a_browser_steps_through_it_by_keys_taps_and_swipes(tmp_path):
    (tmp_path / "driver.html").write_text(DRIVER.format(html.escape(recorded(tmp_path, PUZZLE))), "utf-8")
    assert title_in_browser(tmp_path / "driver.html") == {
        "start": "Step 0 of 4: Before",
        "before the start": "Step 0 of 4: Before",
        "right": "Step 1 of 4: The",
        "marks": ["12", "23", "123"],
        "next": "Step 2 of 4: Assume",
        "again": ["12", "23", "123"],
        "swipe": "Step 2 of 4: Assume",
        "end": "Step 4 of 4: Solved:",
        "printed": NAME,
        "revision": "Step 0 of 4: The",
        "spill": 0,
        "foreign": 0,
        "button": True,
    }


def test_a_students_own_search_is_the_one_that_is_watched(tmp_path):
    class HighestFirst(cspl.AStarGAC):
        def order_values(self, state, variable, values):
            return sorted(values, reverse=True)

    problem = cspl.parse("var x, y in 1..3\nx != y")
    result = cspl.view(problem, search=HighestFirst, record=tmp_path / "steps.html")
    assert result.solution == {"x": 3, "y": 2} != cspl.view(problem, screenshot=tmp_path / "end.png").solution
    assert "HighestFirst" in (tmp_path / "steps.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"record": "steps.pdf"}, "end it with .html or .gif"),
        ({"jobs": 2}, "one job only"),
        ({"inference": "gac"}, "does not take --inference"),
        ({"screenshot": 3}, "must be a file name"),
        ({"speed": 3}, "no option 'speed'"),
    ],
)
def test_bad_options_are_refused_before_a_window_opens(options, cause):
    with pytest.raises(cspl.Error, match=cause):
        cspl.view(cspl.parse("var x in 1..3"), **options)


@pytest.mark.parametrize(
    ("rule", "status", "end"),
    [
        ("z == y", "satisfiable", "Every variable"),
        ("z > y", "satisfiable", "No more"),
        ("z > 3 * y", "unsatisfiable", "A con"),
    ],
)
def test_an_explanation_is_recorded_with_its_reasons(tmp_path, rule, status, end):
    problem = cspl.parse(f"var x, y, z in 1..9\nx == 2\nsquare: y == x * x\n{rule}")
    assert cspl.view(problem, explain=True, record=tmp_path / "why.html").status == status
    texts = [text for text, _, _ in steps_of((tmp_path / "why.html").read_text("utf-8"))]
    assert any(text.startswith("It follows that y = 4.") and "square" in text for text in texts)
    assert texts[-1].startswith(end)

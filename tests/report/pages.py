"""Answers to small models, and their pages as trees to look into."""

from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

import cspl
from cspl.report.answer import Answer
from cspl.report.page import answer_page


class _Parser(HTMLParser):
    """Reads a page as a browser would, and insists that every tag is closed."""

    def __init__(self):
        super().__init__()
        self.builder = TreeBuilder()

    def handle_starttag(self, tag, attributes):
        self.builder.start(tag, dict(attributes))
        if tag == "meta":
            self.builder.end(tag)

    def handle_endtag(self, tag):
        assert self.builder.end(tag).tag == tag

    def handle_data(self, data):
        self.builder.data(data)


def tree(html):
    parser = _Parser()
    parser.feed(html.strip())
    return parser.builder.close()


def answer(model, *solutions, **more):
    """With the given solutions, as raw values, or else with the one that a search finds."""
    network = cspl.parse(model)
    solutions = solutions or cspl.solve(network, "backtrack").rows
    assert all(constraint.holds(values) for constraint in network.constraints for values in solutions)
    return Answer(network, "satisfiable", solutions, **more)


def page(model, *solutions, **more):
    return tree(answer_page(answer(model, *solutions, **more)))


def having(root, name):
    """The elements of a class."""
    return [element for element in root.iter() if name in element.get("class", "").split()]


def text(element):
    return "".join(element.itertext())


def titles(root, name):
    return [element.find("title").text for element in having(root, name)]


def rows(table):
    return [[text(cell) for cell in row] for row in table.iter("tr")]

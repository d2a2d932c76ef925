"""Reads a report as a browser would."""

import base64
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.source = Path(path).read_text(encoding="utf-8")
        self.elements, self.texts = [], {}
        self.feed(self.source)

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        if data.strip():
            self.texts.setdefault(self.elements[-1][0], []).append(data)

    @property
    def text(self):
        return " ".join(" ".join(parts) for tag, parts in self.texts.items() if tag != "style")

    @property
    def pictures(self):
        """The parsed SVG of each image, by its title."""
        return {
            attrs["alt"]: ElementTree.fromstring(base64.b64decode(attrs["src"].partition(",")[2]))
            for tag, attrs in self.elements
            if tag == "img"
        }

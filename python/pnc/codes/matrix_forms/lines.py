"""Text as lines of whole numbers, for the forms that begin with their sizes."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from ...support.decoding import quoted

_COMMENT = re.compile(r"#|%|//")
_WORD = re.compile(r"[^\s,;\x1a]+")
_INTEGER = re.compile(r"([+-]?[0-9]{1,18})(\.0*)?")


class Line(NamedTuple):
    number: int
    values: list[int]

    @property
    def where(self) -> str:
        return f"line {self.number}: "

    def error(self, cause: str) -> ValueError:
        return ValueError(self.where + cause)


def uncommented(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number."""
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        yield number, _COMMENT.split(line, maxsplit=1)[0]


def number_lines(text: str) -> Iterator[Line]:
    for number, line in uncommented(text):
        values = []
        for word in _WORD.finditer(line):
            if not (match := _INTEGER.fullmatch(word[0])):
                raise Line(number, []).error(f"expected a whole number, not {quoted(word[0])}")
            values.append(int(match[1]))
        if values:
            yield Line(number, values)


def take_header(lines: Iterator[Line], count: int, form: str) -> Line:
    header = next(lines, None)
    if header is None:
        raise ValueError("the file holds no matrix")
    if len(header.values) != count:
        raise header.error(f"{form} file begins with {count} sizes, not {len(header.values)}")
    if min(header.values) < 1:
        raise header.error("the sizes must be at least 1")
    return header

"""Writes and reads expressions, in the paper's notation and in ASCII."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence

from nlc2index.core.errors import InputError
from nlc2index.proofs.names import NAME_PATTERN, QUOTED_PATTERN, printable, read_name, to_ascii, written_names
from nlc2index.proofs.steps import Join, Pairs, Relabel, Step, Vertex

_EMPTY = "()"
_PAIR = r"\(\s*[12]\s*,\s*[12]\s*\)"
_MOVE = r"[12]\s*(?:→|↦|->)\s*[12]"
_BLANKS = re.compile(r"\s*")
_VERTEX = re.compile(
    rf"({NAME_PATTERN})\s*\(\s*([12])\s*(,\s*loop\s*)?(?:,\s*({QUOTED_PATTERN})\s*)?\)",
)
_JOIN = re.compile(rf"[×x]_?\s*\{{\s*((?:{_PAIR}\s*(?:,\s*{_PAIR}\s*)*)?)\}}")
_RELABEL = re.compile(rf"(?:ρ|rho)_?\s*\{{\s*((?:{_MOVE}\s*(?:,\s*{_MOVE}\s*)*)?)\}}\s*\(")


def relation_text(pairs: Pairs) -> str:
    """Return a relation as the text of a set of pairs."""
    return "{" + ",".join(f"({i},{j})" for i, j in pairs) + "}"


def write(steps: Sequence[Step], *, ascii: bool) -> str:
    """Return an expression as one line.

    An operand that is a join has parentheses, unless it starts a run of equal joins.
    """
    if not steps:
        return _EMPTY
    times, rho, arrow = ("x", "rho", "->") if ascii else ("×", "ρ", "→")
    names = iter(written_names([step.name for step in steps if isinstance(step, Vertex)], ascii=ascii))
    starts = _starts(steps)

    def operand(at: int, bare: bool = False) -> tuple[int | str, ...]:
        return (at,) if bare or not isinstance(steps[at], Join) else (")", at, "(")

    tokens = []
    pending: list[int | str] = [len(steps) - 1]
    while pending:
        at = pending.pop()
        if isinstance(at, str):
            tokens.append(at)
        elif isinstance(step := steps[at], Vertex):
            label = "" if step.label is None else "," + repr(step.label)
            loop = ",loop" if step.loop else ""
            tokens.append(f"{next(names)}({step.nlc_label}{loop}{to_ascii(label) if ascii else label})")
        elif isinstance(step, Relabel):
            moves = ",".join(f"{old}{arrow}{new}" for old, new in enumerate(step, 1) if old != new)
            pending += ")", at - 1, f"{rho}{{{moves}}}("
        else:
            left = starts[at - 1] - 1
            pending += *operand(at - 1), f" {times}{relation_text(step.pairs)} "
            pending += operand(left, bare=steps[left] == step)
    return "".join(tokens)


def _starts(steps: Sequence[Step]) -> list[int]:
    """Return, for each step, the index of the first step of the subexpression that ends there."""
    starts: list[int] = []
    for at, step in enumerate(steps):
        if isinstance(step, Vertex):
            starts.append(at)
        else:
            starts.append(starts[-1] if isinstance(step, Relabel) else starts[starts[-1] - 1])
    return starts


def read(text: str) -> list[Step]:
    """Return the steps of an expression in either notation. Joins without parentheses group from the left."""
    return [] if text.strip() == _EMPTY else _Reader(text).read()


class _Reader:
    """Parses an expression to postfix steps. It keeps its own stack, so any depth of nesting works."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self.steps: list[Step] = []
        self.names: set[Hashable] = set()
        self.waiting: list[Join | Relabel | None] = []
        """Joins that lack their second operand, and open parentheses, with their ρ if they have one."""

    def read(self) -> list[Step]:
        while True:
            self.open_parentheses()
            self.vertex()
            self.close_parentheses()
            if join := self.take(_JOIN):
                self.waiting.append(Join(tuple(sorted(set(_pairs(join[1]))))))
            elif self.waiting or self.at < len(self.text):
                ending = "')'" if self.waiting else "the end"
                raise self.error(f"expected a join such as x{{(1,2)}} or {ending}")
            else:
                return self.steps

    def open_parentheses(self) -> None:
        while True:
            if relabel := self.take(_RELABEL):
                moves = _pairs(relabel[1])
                image = dict(moves)
                if len(image) < len(moves):
                    raise self.error("a label has two images", relabel.start())
                self.waiting.append(Relabel(image.get(1, 1), image.get(2, 2)))
            elif self.take_character("("):
                self.waiting.append(None)
            else:
                return

    def vertex(self) -> None:
        match = self.take(_VERTEX)
        if match is None:
            raise self.error("expected a vertex such as a(1) or a(2)")
        try:
            name = read_name(match[1])
            label = None if match[4] is None else str(read_name(match[4]))
        except ValueError:
            raise self.error("a name or label is not a valid literal", match.start()) from None
        if name in self.names:
            raise self.error("a vertex occurs twice", match.start())
        self.names.add(name)
        self.steps.append(Vertex(name, int(match[2]), bool(match[3]), label))

    def close_parentheses(self) -> None:
        while True:
            if self.waiting and isinstance(join := self.waiting[-1], Join):
                self.steps.append(join)
                self.waiting.pop()
            if not self.waiting or not self.take_character(")"):
                return
            if (relabel := self.waiting.pop()) is not None:
                self.steps.append(relabel)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        self.skip_blanks()
        if match := pattern.match(self.text, self.at):
            self.at = match.end()
        return match

    def take_character(self, character: str) -> bool:
        self.skip_blanks()
        found = self.text.startswith(character, self.at)
        self.at += found
        return found

    def skip_blanks(self) -> None:
        if blanks := _BLANKS.match(self.text, self.at):
            self.at = blanks.end()

    def error(self, cause: str, at: int | None = None) -> InputError:
        at = self.at if at is None else at
        found = f"at “{printable(self.text[at : at + 21], 20)}”" if at < len(self.text) else "where it ends"
        return InputError(f"bad expression: {cause}, in column {at + 1} {found}")


def _pairs(text: str) -> list[tuple[int, int]]:
    digits = [int(character) for character in text if character in "12"]
    return list(zip(digits[::2], digits[1::2], strict=True))

"""Expression text to a list of terms in postfix order. The grammar is ours, so no word is reserved."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from waverisk.engine.errors import InputError
from waverisk.engine.reliability.expressions.functions import (
    COMPARISONS,
    CONSTANTS,
    FUNCTIONS,
    OPERATORS,
    Operation,
)

MAX_LENGTH = 20_000
MAX_DEPTH = 120

TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>(?:[^\W\d]|∆)[\w'′\u0300-\u036f]*|`[^`]+`)"
    r"|(?P<symbol>\*\*|[<>=!]=|&&|\|\||\S)"
)
SPELLINGS = {"^": "**", "−": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">="}
SPELLINGS |= {"&": "and", "&&": "and", "|": "or", "||": "or"}
BINDING = {"or": 1, "and": 2, **dict.fromkeys(COMPARISONS, 3), "+": 4, "-": 4, "*": 5, "/": 5, "**": 7}
SIGN_BINDING = 6  # -x**2 is -(x**2)


@dataclass(frozen=True)
class Term:
    """A number, a name, or an operation on earlier terms, with its place in the text."""

    content: float | str | Operation
    operands: tuple[int, ...]
    start: int
    end: int


def parse(text: str, names: Collection[str], functions: Mapping[str, Operation] = FUNCTIONS) -> list[Term]:
    """The last term is the whole expression. `names` take precedence over the built-in constants."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"An expression may have {MAX_LENGTH:,} characters. Split it into definitions.")
    parser = _Parser(text, names, functions)
    parser.expression(0, 0)
    if parser.token.kind != "end":
        raise parser.unexpected("an operator such as + or *")
    return parser.terms


def suggestion(name: str, known: Collection[str]) -> str:
    """A sentence that offers the nearest known name, or lists some."""
    folded = {unicodedata.normalize("NFKC", other).casefold(): other for other in known}
    if close := difflib.get_close_matches(unicodedata.normalize("NFKC", name[:100]).casefold(), folded, 1):
        return f"Did you mean '{folded[close[0]]}'?"
    return f"Known are: {', '.join(list(known)[:50]) or 'none'}{', ...' if len(known) > 50 else ''}."


def fault(
    text: str, position: int, problem: str, remedy: str, code: str = "invalid_expression"
) -> InputError:
    before, after = text[max(position - 30, 0) : position], text[position : position + 30]
    return InputError(f'{problem} at character {position + 1}: "{before}▶{after}". {remedy}', code=code)


@dataclass(frozen=True)
class _Token:
    kind: str
    text: str
    start: int
    end: int


class _Parser:
    """Precedence climbing. Sums and products are loops, so only real nesting counts as depth."""

    def __init__(self, text: str, names: Collection[str], functions: Mapping[str, Operation]) -> None:
        self.text, self.names, self.functions = text, names, functions
        self.terms: list[Term] = []
        self.tokens = (
            _Token(match.lastgroup or "", SPELLINGS.get(match[0], match[0]), *match.span())
            for match in TOKEN.finditer(text)
        )
        self.token = _Token("start", "", 0, 0)
        self.take()

    def take(self) -> _Token:
        taken, self.token = self.token, next(self.tokens, _Token("end", "", len(self.text), len(self.text)))
        self.end = taken.end
        return taken

    def add(self, content: float | str | Operation, start: int, *operands: int) -> int:
        self.terms.append(Term(content, operands, start, self.end))
        return len(self.terms) - 1

    def expression(self, binding: int, depth: int) -> int:
        start = self.token.start
        if depth > MAX_DEPTH:
            problem = f"More than {MAX_DEPTH} levels of nesting"
            raise fault(self.text, start, problem, "Split the expression into definitions.")
        left, compared = self.operand(depth), None
        while BINDING.get(self.token.text, 0) > binding:
            symbol = self.take().text
            right = self.expression(SIGN_BINDING if symbol == "**" else BINDING[symbol], depth + 1)
            if symbol in COMPARISONS and compared is not None:  # a < b < c
                left = self.add(
                    OPERATORS["and"], start, left, self.add(OPERATORS[symbol], start, compared, right)
                )
            else:
                left = self.add(OPERATORS[symbol], start, left, right)
            compared = right if symbol in COMPARISONS else None
        return left

    def operand(self, depth: int) -> int:
        if self.token.kind not in ("number", "name") and self.token.text not in ("+", "-", "("):
            raise self.unexpected("a number, a name or (")
        token = self.take()
        if token.kind == "number":
            return self.add(float(token.text), token.start)
        if token.kind == "name":
            return self.call(token, depth) if self.token.text == "(" else self.name(token)
        if token.text == "(":
            inner = self.expression(0, depth + 1)
            self.close()
            return inner
        inner = self.expression(SIGN_BINDING, depth + 1)
        return self.add(OPERATORS["negate"], token.start, inner) if token.text == "-" else inner

    def name(self, token: _Token) -> int:
        name = token.text.strip("`")
        if name in self.names:
            return self.add(name, token.start)
        if name in CONSTANTS:
            return self.add(CONSTANTS[name], token.start)
        remedy = suggestion(name, [*self.names, "pi"])
        if name in self.functions:
            remedy = f"Write {name}(...) for the function. {remedy}"
        elif name == "e":
            remedy = f"Write exp(x) for a power of Euler's number. {remedy}"
        raise fault(self.text, token.start, f"Unknown name '{name[:100]}'", remedy, "unknown_name")

    def call(self, token: _Token, depth: int) -> int:
        if not (function := self.functions.get(token.text.strip("`"))):
            remedy = (
                "Write * to multiply." if token.text in self.names else suggestion(token.text, self.functions)
            )
            raise fault(
                self.text, token.start, f"Unknown function '{token.text[:100]}'", remedy, "unknown_name"
            )
        operands: list[int] = []
        while not operands or self.token.text == ",":
            self.take()
            operands.append(self.expression(0, depth + 1))
        self.close()
        wanted = function.arguments
        if len(operands) < wanted or (len(operands) > wanted and not function.repeats):
            remedy = f"Give it {wanted}{' or more' if function.repeats else ''}."
            raise fault(self.text, token.start, f"{token.text} has {len(operands)} argument(s)", remedy)
        result = self.add(function, token.start, *operands[:wanted])
        for operand in operands[wanted:]:
            result = self.add(function, token.start, result, operand)
        return result

    def close(self) -> None:
        if self.token.text != ")":
            raise self.unexpected("an operator or )")
        self.take()

    def unexpected(self, wanted: str) -> InputError:
        found = "end" if self.token.kind == "end" else f"'{self.token.text[:100]}'"
        remedy = f"Expected {wanted}."
        if odd := [
            n for n in self.names if n in self.text and not TOKEN.fullmatch(n) and f"`{n}`" not in self.text
        ]:
            remedy += f" Put a name with spaces or symbols in backticks: `{odd[0]}`."
        return fault(self.text, self.token.start, f"Unexpected {found}", remedy)

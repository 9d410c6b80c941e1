"""Random damage to a text or JSON file, for `fuzz.py`."""

import json
import re

HEAD_LINES, MAX_ITEMS, MAX_SEED_BYTES = 1000, 60, 400_000
NUMBERS = re.split(
    " ",
    "0 -0 -1 00 13 24 31 60 61 99 366 0000 9999 99999 -9999 1e9 1e18 1e30 1e154 1e308 -1e308 1e999 1e-320 "
    "2147483648 9223372036854775808 0.0 0.000001 1,5 1,234 1.234,5 .5 5. 1e +1 −1 1_0 nan inf -inf ² ٣ ３ ½",
)
WORDS = re.split(
    " ",
    "time date hour year Hs Tp Tz dir flag station lat lon value unit level tide residual total UTC GMT+10 "
    "UTC-99 UTC+5:99 AEST Z T +24:00 -00:60 AM PM Feb 24:00 23:59:60 0000-00-00 9999-12-31 0001-01-01 "
    "2001-02-29 1/2/3 (m) (cm) (ft) [s] () <1 >9 1-2 2-1 1-1 % sep= MM NA null İ ß 年 "
    "days_since_1900-01-01 seconds_since_0-0-0 hours_since_9999-99-99",
)
MARKS = [*"\n\r\t\v\f\0 ,;|\"'#%:/-+.=()[]{}<>\\*\x1c\x85\xa0\u2028\ufeff", "", "\r\n", '""', "  "]
JSON_VALUES = [
    None,
    True,
    "",
    [],
    {},
    [[]],
    [{}],
    [None],
    {"": None},
    0,
    -1,
    1e308,
    10**400,
    float("nan"),
    "\ud800",
]
NUMBER, TOKEN, MARK = (re.compile(each) for each in (r"\d+(?:\.\d+)?", r"[^\s,;|\"]+", r"\W"))


def shorten(content):
    """The start of a text, or JSON with short lists, so that it is read quickly. Nothing of other files."""
    if b"\0" in content[:1000]:
        return b""
    try:
        content = json.dumps(_with_short_lists(json.loads(content))).encode()
    except (ValueError, RecursionError):
        content = b"".join(content.splitlines(keepends=True)[:HEAD_LINES])
    return content if len(content) <= MAX_SEED_BYTES else b""


def _with_short_lists(value):
    if isinstance(value, dict):
        return {key: _with_short_lists(each) for key, each in list(value.items())[:MAX_ITEMS]}
    return [_with_short_lists(each) for each in value[:MAX_ITEMS]] if isinstance(value, list) else value


def mutate(content, other, rng):
    """One to four changes. `other` is a second seed, to take lines and words from."""
    text, other = (each.decode(errors="surrogateescape") for each in (content, other))
    text = "\n".join(text.split("\n")[: rng.choice((60, 60, 60, HEAD_LINES))])
    for _ in range(rng.choice((1, 1, 2, 2, 3, 4))):
        shares = {_one_token: 6, _one_column: 4, _lines: 4, _long_run: 1, _json_node: 20 * (text[:1] in "[{")}
        (change,) = rng.choices(list(shares), list(shares.values()))
        text = change(text, other, rng) or "\n"
    if rng.random() < 0.03:
        return text.encode(rng.choice(("utf-16", "utf-16-be", "cp1252", "utf-8-sig")), errors="replace")
    return text.encode(errors="surrogateescape")


def _replacement(old, other, rng):
    if rng.random() < 0.03:
        return rng.choice("90") * rng.choice((20, 400))
    new = rng.choice(rng.choice((NUMBERS, NUMBERS, WORDS, MARKS, TOKEN.findall(other[:600]) or MARKS)))
    return rng.choice((new, new, new, old + new, new + old))


def _position(count, rng):
    """Mostly near the start, where the header and the rows that decide the layout are."""
    return int(count * rng.random() ** rng.choice((1, 4, 4)))


def _one_token(text, other, rng):
    lines = text.split("\n")
    line = lines[number := _position(len(lines), rng)]
    if found := list(rng.choice((NUMBER, TOKEN, MARK)).finditer(line)):
        match = rng.choice(found)
        lines[number] = line[: match.start()] + _replacement(match[0], other, rng) + line[match.end() :]
    return "\n".join(lines)


def _long_run(text, _, rng):
    """A piece of a line, many times over: patterns that backtrack take far longer than it is long."""
    at = _position(min(len(text), 3000), rng)
    piece = rng.choice((text[at : at + rng.choice((1, 2, 5, 12))].partition("\n")[0] or "0", *"a 9(", "1 "))
    return text[:at] + piece * (rng.choice((5000, 60_000)) // len(piece.encode(errors="replace"))) + text[at:]


def _one_column(text, other, rng):
    """The same change in most rows, since a single odd row is merely dropped."""
    pattern, new = rng.choice((NUMBER, TOKEN)), _replacement("1", other, rng)
    column, share, keep = _position(12, rng), rng.choice((1, 1, 0.5)), rng.random() < 0.3
    lines = text.split("\n")
    for number in range(_position(len(lines), rng), len(lines)):
        if (found := list(pattern.finditer(line := lines[number]))) and rng.random() < share:
            match = found[column % len(found)]
            lines[number] = line[: match.end() if keep else match.start()] + new + line[match.end() :]
    return "\n".join(lines)


def _lines(text, other, rng):
    lines, others = text.split("\n"), other.split("\n")
    at, count = _position(len(lines), rng), rng.choice((1, 1, 2, 30))
    before, after = lines[:at], lines[at:]
    return "\n".join(
        rng.choice(
            (
                before + after[count:],
                before + after[:1] * count + after,
                before + after[:1] * 20,
                before + after[::-1],
                lines[: 1 + at % 6],
                before + others[at:],
                before + others[:count] + after,
                [*before, after[0][: rng.randrange(len(after[0]) + 1)]],
                [*before, "".join(after[:2]), *after[2:]],
                [line[: 1 + at] for line in lines],
            )
        )
    )


def _json_node(text, other, rng):
    def changed(value):
        if not value or not isinstance(value, list | dict) or rng.random() < 0.25:
            word = rng.choice(NUMBERS + WORDS)
            return rng.choice(
                (rng.choice(JSON_VALUES), rng.choice(JSON_VALUES), word, [value], {word: value})
            )
        keys = list(value) if isinstance(value, dict) else range(len(value))
        key = keys[_position(len(keys), rng)]
        if rng.random() < 0.2:
            removed = value.pop(key)
            if isinstance(value, dict) and rng.random() < 0.5:
                value[rng.choice(WORDS + NUMBERS)] = removed
        else:
            value[key] = changed(value[key])
        return value

    try:
        return json.dumps(changed(json.loads(text)))
    except (ValueError, RecursionError):
        return _one_token(text, other, rng)

"""The words that people put above the columns of a table."""

import re
from typing import NamedTuple

_PAIRS = (
    "source target, source destination, source dest, source dst, source sink, src dst, src dest, "
    "src tgt, src trg, src target, from to, origin destination, origin dest, start end, "
    "sender receiver, sender recipient, parent child, tail head, row col, row column, ego alter, "
    "follower followee, citing cited, first second, left right, von nach, quelle ziel, "
    "source cible, origen destino, origem destino, level0 level1"
)
#: Pairs that are also plausible names of vertices, or of other columns.
_WEAK_PAIRS = "u v, i j, s t, x y, source sink, start end, first second, left right, parent child"
_FILLERS = re.compile(r"(?:node|vertex|vertice|id|name|label|index|idx|no)s?")
_TWIN = re.compile(r"(.*?)(?:(1)|(2)|(a)|(b))")
_GENERIC = re.compile(
    r"(?:node|vertex|edge|name|id|user|item|person|friend|author|actor|employee|manager|gene|"
    r"protein|follower|customer|product|paper|neighbou?r|city|airport|page|word|movie|(?:hash)?tag)+s?"
)
WEIGHT = re.compile(r"(?:edge)?(?:weights?|wt|wgt|w|gewicht|poids|peso)")
TIME = re.compile(r"(?:date|unix)?time(?:stamp)?|stamp|date|year|month|day|ts|unixts|when|epoch")
#: What a column is, by any one word of its heading. The first that fits counts.
_ROLES = {
    "distance": re.compile(
        r"dist(?:ance)?s?|len(?:gth)?s?|costs?|[pq]val(?:ue)?s?|padj|fdr|evalue|dissimilarity|"
        r"divergence|latency|km|miles|met(?:er|re)s|distanz|entfernung"
    ),
    "other": re.compile(
        rf"{TIME.pattern}|type|label|kind|class|group|layer|category|t|created|port|"
        r"(?:e|edge|link|row|rel|tie)?(?:id|key)|index|idx|colou?r|unnamed"
    ),
    "strength": re.compile(
        r"\w*weights?|value|val|counts?|n|num|freq(?:uency)?|strength|capacity|amount|rating|"
        r"similarity|(?:combined)?score"
    ),
}
WEIGHING = ("weight", "strength")
#: Words for an end that is another vertex of the same kind.
_RELATIVE = re.compile(
    r".*(?:source|target|src|dst|dest|from|parent|child|friend|follow|manager|boss|supervisor|"
    r"mentor|partner|neighbo|contact|other|related|cit(?:ed|ing)|ref|reply|sender|rec[ei]|next|"
    r"prev|peer|member|owner|employee).*|to|.?"
)
_PEOPLE = re.compile(r"u|user|customer|person|author|actor|student|buyer|viewer")
_THINGS = re.compile(r"i|item|product|movie|film|paper|book|song|track|course|event|tag|page|group")
OLD_INDEX = re.compile(r"unnamed0[0-9]*")
ROW_NUMBER = re.compile(r"|unnamed0|index|idx|x|(?:edge|row)?(?:id|no|nr|number)|edge|row|obs")


class Ends(NamedTuple):
    source: int
    target: int
    #: The words could hardly be names of vertices.
    certain: bool


def normal(heading: str) -> str:
    """Return a heading in lower case, without spaces, punctuation or a Neo4j type."""
    heading = re.sub(r"(?<=\w):(?:int|long|float|double|string)$", "", heading[:100].lower())
    return re.sub(r"[\W_]+", "", heading)


def _pairs(text: str) -> list[list[str]]:
    return [pair.split() for pair in text.split(", ")]


def end_columns(cells: list[str]) -> Ends | None:
    """Return the columns that `cells` call source and target."""
    words = [normal(cell) for cell in cells[:100]]
    cores = [_FILLERS.sub("", word) for word in words]
    weak = _pairs(_WEAK_PAIRS)
    for pair in [pair for pair in _pairs(_PAIRS) if pair not in weak] + weak:
        for headings in (words, cores):
            if set(pair) <= set(headings):
                first, second = map(headings.index, pair)
                return Ends(first, second, pair not in weak)
    for first, word in enumerate(words):
        if len(word) > 1 and (twin := _TWIN.fullmatch(word)) and (twin[2] or twin[4]):
            other = twin[1] + ("2" if twin[2] else "b")
            if other in words[first:] and not word.isdecimal():
                return Ends(first, words.index(other, first), False)
    for source, target in (pair for pair in _pairs(_PAIRS) if pair not in weak):
        for first, word in enumerate(words):
            what = word.removeprefix(source)
            if what != word and target + what in words and not TIME.fullmatch(what):
                return Ends(first, words.index(target + what), False)
    if len(words) > 1 and all(_GENERIC.fullmatch(word) for word in words[:2]):
        first = len(words) > 2 and words[0] in ("id", "edge", "edgeid")
        return Ends(int(first), first + 1, False)
    return None


def find(pattern: re.Pattern[str], cells: list[str], among: list[int]) -> int | None:
    """Return the first column of `among` whose heading matches."""
    return next(
        (at for at in among if at < len(cells) and pattern.fullmatch(normal(cells[at]))), None
    )


def role(heading: str) -> str:
    """Return "weight", one of `_ROLES`, or "" for a heading that says nothing known."""
    if WEIGHT.fullmatch(whole := normal(heading)):
        return "weight"
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:100]).lower()
    words = [*re.findall(r"[^\W\d_]+", re.sub(r"\b([pqe])[\W_](?=val)", r"\1", spaced)), whole]
    # An index has no heading, and a bare number is a row's.
    if whole in ("", "no", "nr", "number"):
        return "other"
    return next((name for name, known in _ROLES.items() if any(map(known.fullmatch, words))), "")


def name_two_kinds(first: str, second: str) -> bool:
    """Whether the headings of the ends call them different things, as user_id and item_id do."""
    words = normal(first), normal(second)
    one, other = (re.sub(r"(?:ids?|no|nr|number|index|idx|key|s)$", "", word) for word in words)
    kinds = one.removeprefix("source"), other.removeprefix("target")
    if any(_PEOPLE.fullmatch(a) and _THINGS.fullmatch(b) for a, b in (kinds, kinds[::-1])):
        return True
    stems = [re.sub(r"\d+|[ab]$", "", word) for word in (one, other)]
    alike = stems[0] in stems[1] or stems[1] in stems[0] or any(map(_RELATIVE.fullmatch, stems))
    known = (ends := end_columns([first, second])) is not None and ends.certain
    return all(word.endswith("id") for word in words) and not (alike or known)

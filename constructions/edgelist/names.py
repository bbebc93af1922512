"""What a column's name says of its role."""

import re

_SOURCES = "source src from sender actor ego caller origin rater u i head subject initiator author"
_TARGETS = "target tgt trg dst dest destination to receiver recipient alter callee ratee v j tail object"
_SIDES = dict.fromkeys([*_SOURCES.split(), "1", "a"], 0) | dict.fromkeys([*_TARGETS.split(), "2", "b"], 1)
_TIMES = "t ts time times timestamp timestamps datetime date unixtime unixts epoch zeit datum fecha"
_STEPS = "snapshot step timestep frame round wave period tick slice when start begin onset end created sent"
_MEASURES = "weight weights rating score amount count duration dur length delay distance rssi unnamed"
# These are innocent inside a longer name, such as time_index.
_BARE_MEASURES = "w value sign index idx row rowid"
# The nanoseconds in each unit.
UNITS = {
    word: nanoseconds
    for words, nanoseconds in (
        ("ns nanoseconds", 1),
        ("us microseconds", 10**3),
        ("ms millis milliseconds", 10**6),
        ("s sec secs second seconds", 10**9),
        ("min mins minute minutes", 60 * 10**9),
        ("h hr hour hours", 3600 * 10**9),
        ("d day days", 86400 * 10**9),
        ("w week weeks", 604800 * 10**9),
    )
    for word in words.split()
}
UNEVEN_UNITS = frozenset(
    {"month", "months", "quarter", "year", "years", "snapshot", "frame", "round", "wave"}
)


def words(name: str) -> list[str]:
    """`FromNodeId`, `from_node_id` and `From node ID` all give from, node, id."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def is_measure(name: str) -> bool:
    """Whether the name is that of a weight, a duration or a row number, which is no time and no vertex."""
    return not set(words(name)).isdisjoint(_MEASURES.split()) or name.lower() in _BARE_MEASURES.split()


def time_rank(name: str) -> int:
    """2 for a name that says time, 1 for one that suggests it, else 0."""
    found = set(words(name))
    if is_measure(name):
        return 0
    if found & set(_TIMES.split()):
        return 2
    return int(
        any(
            word in _STEPS.split() or word in UNEVEN_UNITS or (word in UNITS and len(word) > 2)
            for word in found
        )
    )


def are_ends(one: str, other: str) -> bool:
    """Whether two names differ just as the ends of an edge do: source and target, id1 and id2."""
    first, second = words(one), words(other)
    if one.isdigit() or len(first) != len(second) or time_rank(one) == 2 or is_measure(one):
        return False
    differences = [(a, b) for a, b in zip(first, second, strict=True) if a != b]
    return len(differences) == 1 and {_SIDES.get(word) for word in differences[0]} == {0, 1}


def names_roles(row: list[str]) -> bool:
    """Whether a row holds a name for the time and a name for an end."""
    return any(map(time_rank, row)) and any(word in _SIDES for name in row for word in words(name))

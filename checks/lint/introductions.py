"""Which symbols a clause introduces or defines, and what kind of number it makes of them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from checks.kernel.terms import TRUE, Var, app, variables
from checks.latex.items import Group, Items, split_at
from checks.latex.links import links_of, sides_and_signs
from checks.latex.symbols import leading_name, whole_name
from checks.lint import wording
from checks.lint.clauses import DEFINES
from checks.lint.facts import Fact
from checks.lint.roles import CLAIMED, Part, Role
from checks.lint.setting import Setting
from checks.lint.statements import Relation
from checks.lint.usage import letters_in

_LISTS = (",", "and", ", and")
_PLURAL = re.compile(r"integers|numbers|reals|real$|constants|positive")
_SAYS_MORE = ("where", "with", "such that", "so that", "satisfying")
_PREPOSITIONS = frozenset(("of", "in", "on", "to", "from", "with", "at", "by"))


def subjects_of(items: Items) -> list[str]:
    """The x of `x`, `x>0`, `0<x`, `0<x<1` and `x=y=z`."""
    sides, signs = sides_and_signs(items)
    if len(signs) > 1 and signs[0].text not in ("=", DEFINES, r"\in"):
        sides = sides[1:-1]
    else:
        sides = sides[:1] if letters_in(sides[0]) else sides[1:2]
    return list(filter(None, map(whole_name, sides)))


def rebind(part: Part, setting: Setting) -> None:
    """Forget what was known of a letter that the clause takes for something new."""
    scope, signs = setting.scope, sides_and_signs(part.clause.items)[1]
    sign = signs[0].text if signs else ""
    ranges = part.role is Role.CONDITION and part.cue.startswith("for")
    is_new = part.role in (Role.LET, Role.CHOSEN) and part.cue not in _SAYS_MORE
    defines = sign == DEFINES or (sign == "=" and part.role is Role.LET)
    is_value = part.role is Role.CONDITION and len(signs) == 1 and sign == "="
    if not (ranges or is_new or defines or is_value) or not (signs or _is_introduced(part)):
        return
    links = links_of(part.clause.items)[:1]
    if is_value and any(
        fact.firm and each.link in links for fact in scope.facts for each in fact.relations[:1]
    ):
        return  # It only recalls a definition.
    is_sure = defines or part.cue.endswith(" all")
    for name in subjects_of(part.clause.items):
        narrows = (
            not is_sure and part.role is not Role.CHOSEN and (ranges or is_value or setting.is_statement)
        )
        if narrows and setting.is_statement:
            scope.facts = [
                each
                for each in scope.facts
                if each.firm or each.role is not Role.CONDITION or name not in each.letters
            ]
            continue
        if ranges:  # What was only said to exist is not what now ranges.
            scope.facts = [
                each
                for each in scope.facts
                if each.firm
                or each.role is not Role.CHOSEN
                or name not in each.letters
                or not each.in_statement
            ]
        before = scope.facts
        scope.rebind(name, setting.number, keep_statement=narrows)
        if not is_sure:
            # It may be the old symbol after all, so a witness must still respect what was said of that.
            kept = set(map(id, scope.facts))
            scope.facts += [
                replace(each, firm=False)
                for each in before
                if id(each) not in kept
                and (each.kinds or not each.plain)
                and (each.in_statement or not ranges)
            ]


def _is_introduced(part: Part) -> bool:
    """Whether a lone symbol is what the sentence introduces, unlike the G of "let v be a vertex of G"."""
    words = part.clause.words.split()
    follows_cue = any(each in words for each in part.cue.split()[:1]) and _PREPOSITIONS.isdisjoint(words[-3:])
    return follows_cue or part.after.startswith(("be ", "denote"))


def kinds_said(part: Part, parts: Sequence[Part], setting: Setting, *, plain: bool) -> Iterator[Fact]:
    """What "let n be a positive integer" and "for integers a and b" say."""
    if part.role is Role.MENTION:
        return
    at = first = last = next(at for at, each in enumerate(parts) if each is part)

    def is_listed(other: int) -> bool:
        return parts[other].role is part.role and bool(subjects_of(parts[other].clause.items))

    while first and parts[first].clause.words in _LISTS and is_listed(first - 1):
        first -= 1
    while last + 1 < len(parts) and parts[last].after in _LISTS and is_listed(last + 1):
        last += 1
    before, after = parts[first].clause.words, parts[last].after
    said = wording.kind_said(part.clause.words, "") or wording.kind_said(
        before if _PLURAL.search(before) and not part.clause.is_relation else "",
        after if last == at or _PLURAL.search(after) else "",
    )
    if said is None:
        return
    kind, sign = said
    role = Role.LET if part.role in CLAIMED else part.role
    firm = not part.is_partial and not wording.ABSURD.search(setting.sentence.text) and not part.conditions
    for name in subjects_of(part.clause.items):
        statement = app(sign, Var(name), 0) if sign else TRUE
        yield Fact(
            statement,
            frozenset([name]),
            role,
            setting.number,
            kinds={name: kind},
            firm=firm,
            plain=plain,
            governs_all=part.governs_all and firm,
        )


def parameters_of(left: Items) -> tuple[str, ...]:
    """The x and y of f(x, y)."""
    name, length = leading_name(left) or ("", 0)
    match left[length:]:
        case (Group("(", inside, ")"),) if name:
            names = tuple(whole_name(each) or "" for each in split_at(inside, ",") if len(each) == 1)
            if all(names) and len(set(names)) == len(split_at(inside, ",")):
                return names
    return ()


def sets_a_new_name(part: Part, setting: Setting) -> bool:
    """Whether the clause starts with `name = term`, for a name that the passage has not met."""
    sides, signs = sides_and_signs(part.clause.items)
    if not signs or signs[0].text != "=" or part.clause.others:
        return False
    left = links_of(part.clause.items)[0].left  # With a sign for its plus-or-minus.
    name = (leading_name(left) or ("",))[0]
    return bool(whole_name(left) or parameters_of(left)) and name not in setting.seen | letters_in(sides[1])


def link_role(
    part: Part, relation: Relation, chain: Sequence[Relation], setting: Setting
) -> tuple[Role, bool]:
    """The role of one link of a clause, and whether it defines its left side."""
    link, role, statement, first = relation.link, part.role, relation.statement, chain[0].link
    is_first = link.sign.place == first.sign.place
    is_name = bool(whole_name(link.left) or parameters_of(link.left))
    sets = link.sign.text == "=" and is_first and is_name and not part.clause.others
    if link.sign.text == DEFINES:
        return Role.LET if role in CLAIMED else role, is_name
    if statement is not None and statement != TRUE and not variables(statement):
        return role if role in (*CLAIMED, Role.SUPPOSE) else Role.ASIDE, False
    if not is_first and role is Role.LET and first.sign.text in ("=", DEFINES) and whole_name(first.left):
        return Role.CLAIM, False
    if not is_first and role is Role.RECALLED and "induct" in part.cue:
        return Role.CLAIM, False  # The hypothesis gives one link of the induction's step.
    if (
        sets
        and "order of growth" not in relation.fault
        and (leading_name(link.left) or ("",))[0] not in letters_in(link.right)
    ):
        is_chosen = (
            role is Role.CHOSEN
            and part.cue.startswith(("choos", "pick"))
            and part.clause.words.endswith(part.cue)
        )
        if role is Role.LET or is_chosen or (role is Role.CLAIM and sets_a_new_name(part, setting)):
            return Role.LET, True
        if role is Role.ASIDE and len(chain) == 1 and not letters_in(link.right):
            return Role.MENTION, False
    return Role.MENTION if setting.is_defining and role in CLAIMED and is_first else role, False

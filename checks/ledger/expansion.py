"""The definitions of one scope, and writing them out."""

from collections.abc import Collection, Iterable

from checks.formulas.definitions import expand
from checks.formulas.keys import key_of, rescaled
from checks.formulas.subscripts import bound, entry_for, family_of, is_generic
from checks.kernel.terms import App, Expr, Var, abstract, all_of, app, is_integer, substitute, variables
from checks.ledger.model import Entry, Ledger, grouped
from checks.ledger.orders import has_order, inside_order
from constructions.errors import InputError


def defined_head(entry: Entry) -> Var | App:
    match entry.relation:
        case App("=", (Var() as symbol, _)):
            return symbol
        case App("=", (App("apply", _) as call, _)) if is_generic(call):
            return call
    raise InputError(f"a definition reads `name = term` or `f(x) = term`, and {entry.text} does not")


def defined_name(entry: Entry) -> str:
    head = defined_head(entry)
    return head.name if isinstance(head, Var) else family_of(head).name


def borrowed_side(name: str, ledger: Ledger) -> tuple[Entry, bool] | None:
    r"""For the name of a \lhs{id} or \rhs{id}: that entry, and whether its right side is meant."""
    side, _, source = name.partition(":")
    if not source:
        return None
    named = ledger.by_id.get(source)
    if named is None or not named.is_link:
        raise InputError(f"\\{side}{{{source}}}: no single relation has that id")
    return named, side == "rhs"


class Expander:
    """Expands the definitions of one scope, and notes those it used. Names in `given` are left alone."""

    def __init__(self, ledger: Ledger, scope: str, given: Collection[str] = ()) -> None:
        self.ledger, self.scope, self.notation = ledger, scope, ledger.scopes[scope].notation
        found = grouped((defined_name(each), each) for each in ledger.visible(scope) if each.is_definition)
        self.entries = {name: entries for name, entries in found.items() if name not in given}
        self.definitions: dict[str, Expr | None] = {}
        self.written: dict[str, Expr | None] = {}
        self.used: dict[str, Entry] = {}

    def __call__(self, tree: Expr) -> Expr:
        return expand(self._in_scope(tree), self._lookup, self.notation, self.written)

    def single_entries(self) -> list[Var]:
        """The defined symbols, such as a_0, that are one entry of a sequence and not its rule."""
        heads = (defined_head(entries[-1]) for name, entries in self.entries.items() if "_" in name)
        pairs = ((head, entry_for(head, self.notation)) for head in heads)
        return [head for head, each in pairs if isinstance(head, Var) and each and not self._is_rule(each)]

    def _in_scope(self, tree: Expr) -> Expr:
        """A side taken from another scope means, by each name, what this scope does."""
        symbols = self.notation.symbols
        return substitute(
            tree, {old: symbols[old.name] for old in variables(tree) if symbols.get(old.name, old) != old}
        )

    def _lookup(self, name: str) -> Expr | None:
        if name not in self.definitions:
            objects = self.ledger.scopes[self.scope].objects
            self.definitions[name] = objects.get(name) or self._side(name) or self._definition(name)
            if self.definitions[name] is None and "_{" in name:
                self._define_family(name)
            # What was proved of every integer need not hold of another value.
            declared = self.notation.symbols.get(name, Var(name))
            is_doubtful = self.definitions[name] and declared.integer and not is_integer(self(declared))
            # A manuscript may write a whole number in a form that does not show it, such as n(n-1)/2.
            if is_doubtful and not any(each.recorded for each in self.used.values()):
                raise InputError(f"{name} is declared an integer, but its definition need not give one")
        return self.definitions[name]

    def _side(self, name: str) -> Expr | None:
        if not (borrowed := borrowed_side(name, self.ledger)):
            return None
        named, is_right = borrowed
        relation = named.relation
        assert relation is not None
        # A side keeps its meaning when the author clears a denominator.
        if named.recorded and not has_order(relation):
            relation = rescaled(relation, named.recorded)
        return self._in_scope(inside_order(relation.args[is_right]))

    def _definition(self, name: str) -> Expr | None:
        if name not in self.entries:
            return None
        *others, entry = self.entries[name]
        assert entry.relation is not None
        # An inner scope's definition replaces an outer one. Between two parents nothing decides.
        for other in (each for each in others if each.scope not in self.ledger.scopes[entry.scope].chain):
            rival = other.relation or entry.relation
            is_replaced = any(other.scope in self.ledger.scopes[each.scope].chain[:-1] for each in others)
            if key_of(rival).exact != key_of(entry.relation).exact and not is_replaced:
                raise InputError(
                    f"{name} is defined both in {other.scope} and in {entry.scope}; "
                    "define it again in the scope that extends the two"
                )
        self.used[entry.id] = entry
        head, body = defined_head(entry), entry.relation.args[1]
        if isinstance(head, App):
            for parameter, sort in reversed(
                list(zip(variables(head), family_of(head).parameters, strict=True))
            ):
                body = bound(parameter, body, self.notation, sort)
        return body

    def _is_rule(self, entry: App) -> bool:
        return is_generic(entry) and not any(each.name in self.entries for each in variables(entry))

    def _define_family(self, name: str) -> None:
        """`a_j = 2^j` gives every entry: a_i is a_j with i put for j."""
        heads = (defined_head(entries[-1]) for entries in self.entries.values())
        pairs = ((head, entry_for(head, self.notation)) for head in heads)
        members = [(head, each) for head, each in pairs if each and family_of(each).name == name]
        if not (rules := [pair for pair in members if self._is_rule(pair[1])]):
            return
        head, generic = rules[-1]
        places = {each: Var(f"{each.name}#place") for each in variables(generic)}
        called = variables(head) if isinstance(head, App) else []
        body = substitute(head, {each: places[each] for each in called})
        for each in (each for each in places if each not in called):
            body = app("at", body, each, places[each])
        self.definitions[name] = _over(body, places.values())
        # An entry with a definition of its own, such as a last one, is outside the rule.
        others = [
            entry
            for other, entry in members
            if other != head and key_of(self(other)).exact != key_of(self(entry)).exact
        ]
        if others:
            apart = (
                App(
                    "or", tuple(app("!=", *pair) for pair in zip(places.values(), each.args[1:], strict=True))
                )
                for each in others
            )
            self.definitions[name] = _over(app("where", body, all_of(apart)), places.values())
            self.written.clear()  # Those took the rule to hold everywhere.


def _over(body: Expr, places: Iterable[Var]) -> Expr:
    for place in reversed(list(places)):
        body = abstract(place, body)
    return body

"""Which environments are statements, and the numbers that LaTeX gives them."""

import re
from collections import Counter
from collections.abc import Sequence

# With their arguments, each of which reaches this module in braces.
DECLARATIONS = {
    r"\newtheorem": "momo",
    r"\spnewtheorem": "momo",
    r"\declaretheorem": "omo",
    r"\numberwithin": "omm",
    r"\counterwithin": "omm",
    r"\newaliascnt": "mm",
    r"\setcounter": "mm",
}
LEVELS = ("chapter", "section", "subsection", "subsubsection", "paragraph", "subparagraph")
_USUAL_NAMES = "theorem lemma proposition corollary definition remark claim fact conjecture assumption"
_USUAL = {name: name.title() for name in _USUAL_NAMES.split()}
_USUAL |= {"thm": "Theorem", "lem": "Lemma", "prop": "Proposition", "cor": "Corollary", "defn": "Definition"}


class Numbers:
    """LaTeX's counters, as far as they number sections and statements."""

    def __init__(self) -> None:
        self.theorems: dict[str, tuple[str, str]] = {}  # The printed name and the counter, "" if none.
        self.values: Counter[str] = Counter()
        self.within = {"subsection": "section", "subsubsection": "subsection"}
        self.aliases: dict[str, str] = {}
        self.lettered = ""

    def declare(self, command: str, arguments: Sequence[str], *, starred: bool) -> None:
        if command == r"\declaretheorem":
            options = dict(re.findall(r"(\w+) ?= ?\{?([^,{}]*)", f"{arguments[0]},{arguments[2]}"))
            shared = options.get("sibling") or options.get("numberlike") or options.get("sharenumber", "")
            within = options.get("numberwithin") or options.get("parent") or options.get("within", "")
            arguments = (arguments[1], shared, options.get("name", arguments[1].title()), within)
            starred = options.get("numbered") == "no"
        if command.endswith("theorem"):
            environment, shared, name, within = arguments
            counter = self.aliases.get(shared, shared) or environment
            self.theorems[environment] = (
                name,
                "" if starred else self.theorems.get(counter, ("", counter))[1],
            )
            if within:
                self.within[environment] = within
        elif command == r"\newaliascnt":
            self.aliases[arguments[0]] = arguments[1]
        elif command != r"\setcounter":
            self.within[arguments[1]] = arguments[2]
        elif re.fullmatch("[0-9]{1,9}", arguments[1]):
            self.values[arguments[0]] = int(arguments[1])

    def _chain(self, counter: str) -> list[str]:
        """The counter and those that reset it, from the inside out."""
        chain = [counter]
        while chain[-1] in self.within and len(chain) <= len(LEVELS):
            chain.append(self.within[chain[-1]])
        return chain

    def step(self, counter: str) -> None:
        if counter == "chapter":
            self.within["section"] = "chapter"
        for other in self.within:
            if counter in self._chain(other)[1:]:
                self.values[other] = 0
        self.values[counter] += 1

    def start_appendix(self) -> None:
        self.lettered = self.within.get("section", "section")
        self.values[self.lettered] = 0

    def is_statement(self, environment: str) -> bool:
        return environment in self.theorems or environment.rstrip("*") in _USUAL

    def next_name(self, environment: str) -> str:
        name, counter = self.theorems.get(environment) or (_USUAL[environment.rstrip("*")], "")
        if not counter:
            return name
        self.step(counter)
        return f"{name} {self.shown(counter)}"

    def shown(self, counter: str) -> str:
        values = [(self.values[part], part == self.lettered) for part in reversed(self._chain(counter))]
        return ".".join(chr(64 + n) if letter and 0 < n <= 26 else str(n) for n, letter in values)

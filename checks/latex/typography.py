"""What the usual commands of running text print, and how to take their arguments without ever failing."""

import re
import unicodedata
from collections.abc import Sequence

from checks.latex.environments import environment_of
from checks.latex.scanner import END_OF_FILE, Lexeme, Stream, is_command, made, spelling
from checks.latex.tokens import PARAGRAPH, Token, commands, joined

LINE_BREAK = "\n"
VERBATIM = "verbatim: "  # Begins a lexeme that holds such text whole. No source scans to this.
_ROW_SPACE = re.compile(r"-?[\d.]*([a-z]{2}|\\[a-z]+)")

# A style with a minus is switched off.
STYLED = {
    **dict.fromkeys(commands("textit textsl underline"), "italic"),
    **dict.fromkeys(commands("textrm textup textnormal"), "-italic"),
    **dict.fromkeys(commands("text textsf textmd mbox hbox fbox centerline"), ""),
    **{r"\textbf": "bold", r"\texttt": "code", r"\textsc": "caps", r"\textsuperscript": "raised"},
    r"\emph": "italic",
}
SWITCHES = {
    **dict.fromkeys(commands("it em sl itshape slshape"), "italic"),
    **dict.fromkeys(commands("rm upshape"), "-italic"),
    **dict.fromkeys(commands("bf bfseries"), "bold"),
    **dict.fromkeys(commands("tt ttfamily"), "code"),
    **dict.fromkeys(commands("sc scshape"), "caps"),
}
_NAMED = (
    "§S ¶P …ldots …dots …textellipsis †dag ‡ddag ©copyright £pounds ßss øo ØO łl ŁL æae ÆAE œoe ŒOE åaa ÅAA "
    "ıi ȷj –textendash —textemdash \\textbackslash •textbullet °textdegree <textless >textgreater |textbar "
    "~textasciitilde ✓checkmark ‘lq ’rq"
)
SYMBOLS = {
    **{"\\" + entry[1:]: entry[0] for entry in _NAMED.split()},
    **{"\\" + character: character for character in "%&#_${}"},
    **dict.fromkeys(commands("; : quad qquad enspace space hfill hfil") | {"\\ "}, " "),
    **{"~": "\N{NO-BREAK SPACE}", r"\,": "\N{NARROW NO-BREAK SPACE}", r"\newline": LINE_BREAK},
    **{r"\LaTeX": "LaTeX", r"\TeX": "TeX", r"\proofname": "Proof", r"\and": LINE_BREAK, "{": "", "}": ""},
}
ACCENTS = dict(
    zip(
        ("\\" + mark for mark in "`'^~=u.\"rHvdck"),
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        strict=True,
    )
)
# Spacing, page layout and bookkeeping, with their arguments. They print no words.
SILENT = {
    **dict.fromkeys(
        commands(
            "noindent indent smallskip medskip bigskip centering raggedright raggedleft newpage clearpage "
            "cleardoublepage vfill maketitle tableofcontents frontmatter mainmatter backmatter sloppy relax "
            "xspace qed unskip ignorespaces ignorespacesafterend phantomsection makeatletter makeatother "
            "sffamily rmfamily mdseries sf allowbreak samepage goodbreak leanok mathlibok notready "
            "printindex makeindex long - / @ !"
        ),
        "",
    ),
    **dict.fromkeys(commands("toprule midrule bottomrule addlinespace footnotemark"), "o"),
    **dict.fromkeys(
        commands(
            "vspace hspace pagestyle thispagestyle pagenumbering bibliographystyle nocite theoremstyle "
            "enlargethispage glsadd markright uses lean proves"
        ),
        "sm",
    ),
    **{r"\addcontentsline": "mmm", r"\markboth": "mm", r"\rule": "omm", r"\captionsetup": "om"},
}
_LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", "`": "‘", "'": "’"}


def with_ligatures(text: str) -> str:
    return re.sub("|".join(_LIGATURES), lambda found: _LIGATURES[found[0]], text)


def accented(command: str, letters: str) -> str:
    base = letters.replace("ı", "i") or " "
    return unicodedata.normalize("NFC", base[0] + ACCENTS[command] + base[1:])


def restyled(styles: frozenset[str], style: str) -> frozenset[str]:
    return styles - {style[1:]} if style.startswith("-") else styles | {style} - {""}


def as_source(lexemes: Sequence[Lexeme]) -> str:
    text = joined(Token(lexeme.text) for lexeme in lexemes)
    return re.sub(r"\\(?:begin|end)\{math\}", "$", text).strip()


def nesting(text: str) -> int:
    """1 for what opens a group or an environment, -1 for what closes one, and otherwise 0."""
    if environment_of(text):
        return 1 if text.startswith(r"\begin") else -1
    return (text == "{") - (text == "}")


def split_at(lexemes: Sequence[Lexeme], mark: str) -> list[list[Lexeme]]:
    """Cut at each `mark` that stands in no group or environment."""
    parts: list[list[Lexeme]] = [[]]
    depth = 0
    for lexeme in lexemes:
        depth += nesting(lexeme.text)
        if lexeme.text == mark and not depth:
            parts.append([])
        else:
            parts[-1].append(lexeme)
    return parts


class Lenient(Stream):
    """An argument that is not there is empty, and what follows stays to be shown."""

    def argument(self, owner: Lexeme) -> list[Lexeme]:
        self.skip_spaces()
        if self.peek() == "{":
            return self.inside(self.pending.pop())
        is_absent = self.peek() in (END_OF_FILE, PARAGRAPH) or nesting(self.peek())
        return [] if is_absent else [self.character(owner)]

    def optional(self, owner: Lexeme) -> list[Lexeme] | None:
        opening = len(self.pending) - 1 - (self.peek() == " ")
        if opening < 0 or self.pending[opening].text != "[":
            return None
        depth = 0
        for closing in reversed(range(opening)):
            text = self.pending[closing].text
            if text == "]" and not depth:
                found = self.pending[opening - 1 : closing : -1]
                del self.pending[closing:]
                return found
            if (depth := depth + nesting(text)) < 0 or text == PARAGRAPH:
                break
        return None

    def inside(self, opener: Lexeme) -> list[Lexeme]:
        """The rest of the group or environment that was just opened. Its closer is taken too."""
        found, depth = [], 1
        while self.pending and (depth := depth + nesting(self.peek())):
            found.append(self.pending.pop())
        del self.pending[-1:]
        return found

    def skip_row_space(self, command: Lexeme) -> None:
        """Take the length after a line break, but not an interval that begins the next row."""
        self.accept("*")
        option = self.optional(command)
        if option is not None and not _ROW_SPACE.fullmatch(spelling(option).replace(" ", "")):
            self.push([*made(command.place, "["), *option, *made(command.place, "]")])

    def skip_penalty(self, command: Lexeme) -> bool:
        r"""Take a setting such as `\postdisplaypenalty=100`, whose sign relates nothing."""
        if not (is_command(command.text) and command.text.endswith("penalty")):
            return False
        self.accept("=")
        self.accept("-")
        while self.peek().isdigit():
            self.pending.pop()
        return True

    def skip_idle_loop(self, command: Lexeme) -> bool:
        r"""Take a loop of LaTeX3 whose body prints nothing, as a blueprint's `\uses` is."""
        ahead = [lexeme.text for lexeme in self.pending[:-7:-1]]
        if ahead != ["_", "map", "_", "inline", ":", "nn"]:
            return False
        rest = Lenient(self.sources, self.pending[-7:-1000:-1])
        size, (_, body) = len(rest.pending), rest.arguments(command, "mm")
        if spelling(body).strip("{} "):
            return False
        del self.pending[len(rest.pending) - size - len(ahead) :]
        return True

    def symbol(self, lexeme: Lexeme) -> str | None:
        """What a character, a named symbol or an accent prints. None for any other command."""
        if lexeme.text in ACCENTS:
            letters = (SYMBOLS.get(each.text, each.text) for each in self.argument(lexeme))
            return accented(lexeme.text, "".join(letters))
        if self.skip_penalty(lexeme):
            return ""
        if lexeme.text in SILENT:
            self.arguments(lexeme, SILENT[lexeme.text])
            return ""
        return SYMBOLS.get(lexeme.text, None if is_command(lexeme.text) else lexeme.text)

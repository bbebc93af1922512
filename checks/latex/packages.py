r"""What the commands of the usual packages print, as far as it bears on meaning. See docs/tex.md.

A row gives commands, their arguments as an xparse signature, and the TeX that stands for them. A name that
has several rows takes the first whose opening mark is next.
"""

from functools import cache

from checks.latex.macros import Macro, tabled

Rows = tuple[tuple[str, str, str], ...]

# Layout, colour, numbering and other spellings. These hold in typed formulas too.
LAYOUT: Rows = (
    ("lefteqn shoveleft shoveright Aboxed", "o m", "#2"),
    (
        "smash mathclap mathllap mathrlap cramped crampedclap smashoperator tcboxmath tcbhighmath",
        "o m",
        "{#2}",
    ),
    ("mathmakebox", "o o m", "{#3}"),
    ("mathmbox vcenter hiderel medmath mathlarger mathsmaller", "m", "{#1}"),
    ("splitfrac splitdfrac", "m m", "#1#2"),
    ("textcolor mathcolor", "o m m", "{#3}"),
    ("color pagecolor rowcolor cellcolor", "o m", ""),
    ("colorbox", "o m m", r"\mbox{#3}"),
    ("fcolorbox", "o m m m", r"\mbox{#4}"),
    ("resizebox", "s m m m", r"\mbox{#4}"),
    ("scalebox raisebox", "m o o m", r"\mbox{#4}"),
    ("adjustbox", "m m", r"\mbox{#2}"),
    ("makebox framebox", "o o m", r"\mbox{#3}"),
    ("parbox", "o o o m m", r"\mbox{#5}"),
    ("llap rlap clap ovalbox shadowbox doublebox", "m", r"\mbox{#1}"),
    ("texorpdfstring", "m m", "#1"),
    ("hypertarget hyperlink", "m m", "{#2}"),
    ("multicolumn", "m m m", "#3"),
    ("tikzmarknode eqnmark eqnmarkbox", "o m m", "{#3}"),
    ("tikzmark vphantom noalign cline noeqref raisetag", "m", ""),
    ("IEEEeqnarraymulticol", "m m m", "#3"),
    ("IEEEyesnumber IEEEnonumber IEEEyessubnumber IEEEnosubnumber", "s", ""),
    ("MoveEqLeft displaybreak allowdisplaybreaks pagebreak nopagebreak linebreak nolinebreak", "o", ""),
    ("ArrowBetweenLines", "s o", ""),
    ("vdotswithin shortvdotswithin", "s m", r"\quad\vdots\quad"),
    ("nonumber notag qedhere IEEEQEDhere IEEEQEDhereeqn protect hline nobreak strut bigstrut", "", ""),
    ("negthinspace negmedspace negthickspace scriptscriptstyle boldmath unboldmath adjustlimits", "", ""),
    ("tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge", "", ""),
    ("medspace thickspace enskip nobreakspace", "", r"\,"),
    ("mathchoice", "m m m m", "{#1}"),
    ("stackon", "o m m", r"\overset{#3}{#2}"),
    ("stackunder", "o m m", r"\underset{#3}{#2}"),
    ("ensurestackMath", "m", "#1"),
    ("setlength addtolength fontsize", "m m", ""),
    ("selectfont aftergroup mathstrut IEEEeqnarraynumspace leavevmode null normalfont normalcolor", "", ""),
    ("cr crcr", "", r"\\"),
    ("slash", "", "/"),
    ("sfrac", "o m o m", r"\frac{#2}{#4}"),
    ("nicefrac cfrac mfrac", "o m m", r"\frac{#2}{#3}"),
    ("xlongequal", "o m", r"\overset{#2}{=}"),
    ("centernot", "", r"\not"),
    ("vcentcolon ordinarycolon", "", ":"),
    ("colonequals Coloneqq", "", r"\coloneqq"),
    ("eqslantless", "", r"\le"),
    ("eqslantgtr", "", r"\ge"),
    ("lneqq lvertneqq", "", r"\lneq"),
    ("gneqq gvertneqq", "", r"\gneq"),
    ("nleqslant nleqq", "", r"\nleq"),
    ("ngeqslant ngeqq", "", r"\ngeq"),
    ("numprint", "m", r"\num{#1}"),
    ("condition", "s o m", r"\quad\text{#3}"),
)

# Text that is struck out, invisible or in the margin, and the marks on new text.
REVISIONS: Rows = (
    ("phantom hphantom sout xout", "m", ""),
    ("uline uuline uwave dashuline dotuline", "m", "{#1}"),
    ("added chadded chhighlight", "o m", "#2"),
    ("replaced chreplaced", "o m m", "#2"),
    ("deleted chdeleted chcomment todo missingfigure marginpar", "o m", ""),
    ("nomenclature", "o m m", ""),
    ("marginnote", "o m o", ""),
    ("pdfcomment pdfmargincomment", "o m", ""),
    ("pdftooltip pdfmarkupcomment", "o m m", "#2"),
    ("fxnote fxwarning fxerror fxfatal", "t* o m m", "#4"),
    ("fxnote fxwarning fxerror fxfatal", "o m", ""),
)

# These win over a preamble's definitions. Those of latexdiff print what was deleted, and \eqalign is
# copied from plain TeX.
FIXED: Rows = (
    ("eqalign displaylines", "m", "#1"),
    ("DIFadd DIFaddFL", "m", "#1"),
    ("DIFdel DIFdelFL", "m", ""),
    ("DIFaddbegin DIFaddend DIFdelbegin DIFdelend DIFmodbegin DIFmodend", "", ""),
    ("DIFaddbeginFL DIFaddendFL DIFdelbeginFL DIFdelendFL", "", ""),
)

# Switches and definitions, in terms of TeX's own.
PROGRAMMING: Rows = (
    ("newboolean provideboolean newbool providebool", "m", r"\expandafter\newif\csname if#1\endcsname"),
    (
        "setboolean setbool",
        "m m",
        r"\ifthenelse{\equal{#2}{true}\or\equal{#2}{True}\or\equal{#2}{TRUE}}\booltrue\boolfalse{#1}",
    ),
    ("booltrue", "m", r"\csname#1true\endcsname"),
    ("boolfalse", "m", r"\csname#1false\endcsname"),
    ("newtoggle providetoggle", "m", r"\newbool{toggle@#1}"),
    ("settoggle", "m m", r"\setbool{toggle@#1}{#2}"),
    ("toggletrue", "m", r"\booltrue{toggle@#1}"),
    ("togglefalse", "m", r"\boolfalse{toggle@#1}"),
    ("iftoggle", "m", r"\ifbool{toggle@#1}"),
    ("nottoggle", "m m m", r"\iftoggle{#1}{#3}{#2}"),
    ("notbool", "m m m", r"\ifbool{#1}{#3}{#2}"),
    ("ifundef", "m m m", r"\ifdef{#1}{#3}{#2}"),
    ("ifcsundef @ifundefined", "m m m", r"\ifcsdef{#1}{#3}{#2}"),
    ("notblank", "m m m", r"\ifblank{#1}{#3}{#2}"),
    ("ifnumequal", "m m", r"\ifthenelse{#1=#2}"),
    ("ifnumgreater", "m m", r"\ifthenelse{#1>#2}"),
    ("ifnumless", "m m", r"\ifthenelse{#1<#2}"),
    ("ifnumcomp", "m m m", r"\ifthenelse{#1#2#3}"),
    ("IfStrEq", "m m", r"\ifthenelse{\equal{#1}{#2}}"),
    ("IfBooleanT", "m m", r"\IfBooleanTF{#1}{#2}{}"),
    ("IfBooleanF", "m m", r"\IfBooleanTF{#1}{}{#2}"),
    ("IfValueTF", "m m m", r"\IfNoValueTF{#1}{#3}{#2}"),
    ("IfValueT IfNoValueF", "m m", r"\IfNoValueTF{#1}{}{#2}"),
    ("IfValueF IfNoValueT", "m m", r"\IfNoValueTF{#1}{#2}{}"),
    ("@ifstar", "m m", r"\@ifnextchar*{\@firstoftwo{#1}}{#2}"),
    ("@firstoftwo", "m m", "#1"),
    ("@secondoftwo", "m m", "#2"),
    ("@gobble", "m", ""),
    ("@empty empty", "", ""),
    ("csdef @namedef", "m", r"\expandafter\def\csname#1\endcsname"),
    ("csuse @nameuse", "m", r"\csname#1\endcsname"),
    ("NewCommandCopy RenewCommandCopy DeclareCommandCopy LetLtxMacro", "m m", r"\let#1#2"),
    # A counter is followed until something steps it.
    ("newcounter", "m o", r"\expandafter\gdef\csname c@#1\endcsname{0}"),
    ("value", "m", r"\csname c@#1\endcsname"),
    ("stepcounter refstepcounter usecounter", "m", r"\@forgetcounter{#1}"),
    ("addtocounter", "m m", r"\@forgetcounter{#1}"),
    (
        "FXRegisterAuthor",
        "m m m",
        "".join(rf"\csdef{{#1{kind}}}{{\fx{kind}}}" for kind in ("note", "warning", "error", "fatal")),
    ),
    ("excludeversion", "", r"\excludecomment"),
    ("includeversion markversion", "", r"\includecomment"),
    ("specialcomment", "m m m", r"\includecomment{#1}"),
    ("processifversion", "m m", r"\begin{#1}#2\end{#1}"),
)

_PHYSICS: Rows = (
    ("qty quantity", "r()", r"\left(#1\right)"),
    ("qty quantity", "r[]", r"\left[#1\right]"),
    ("qty quantity", "r||", r"\left|#1\right|"),
    ("qty quantity Bqty", "m", r"\left\{#1\right\}"),
    ("pqty", "s m", r"\left(#2\right)"),
    ("bqty", "s m", r"\left[#2\right]"),
    ("abs absolutevalue vqty", "s t\\big t\\Big t\\bigg t\\Bigg m", r"\left|#6\right|"),
    ("norm", "s t\\big t\\Big t\\bigg t\\Bigg m", r"\left\|#6\right\|"),
    ("order", "s m", r"\mathcal{O}\left(#2\right)"),
    ("flatfrac", "m m", r"\left.#1\middle/#2\right."),
    ("qq qqtext", "s m", r"\quad\text{#2}\quad"),
    ("qc qcomma", "", r",\quad"),
    *(
        (f"q{word}", "s", rf"\quad\text{{{word}}}\quad")
        for word in ("and", "or", "if", "then", "for", "since")
    ),
)

# Names that are often something else, and so hold only where their package is loaded.
PACKAGES: dict[str, Rows] = {
    "physics": _PHYSICS,
    "commath": (
        ("del", "o m", r"\left(#2\right)"),
        ("sbr", "o m", r"\left[#2\right]"),
        ("cbr set", "o m", r"\left\{#2\right\}"),
        ("abs envert", "o m", r"\left|#2\right|"),
        ("norm enVert", "o m", r"\left\|#2\right\|"),
    ),
    "soul": (("st textst", "m", ""), ("hl ul so caps texthl textul", "m", "{#1}")),
    "changes": (("comment", "o m", ""), ("highlight", "o m", "#2")),
    "easyReview": (
        ("add alert highlight", "m", "#1"),
        ("remove", "m", ""),
        ("replace substitute", "m m", "#2"),
        ("comment", "m m", "#1"),
    ),
    "trackchanges": (
        ("add", "o m", "#2"),
        ("remove note", "o m", ""),
        ("change", "o m m", "#3"),
        ("annote", "o m m", "#2"),
    ),
    "ifdraft": (
        ("ifdraft ifoptiondraft", "", r"\@ifoption{draft}"),
        ("ifoptionfinal", "", r"\@ifoption{final}"),
    ),
    "optional": (("opt", "m m", r"\@ifoption{#1}{#2}{}"),),
    "fixme": (("fixme", "o m", ""),),
    "ed": (("ednote", "m", ""),),
    "witharrows": (("Arrow", "o m o", ""),),
}
PACKAGES["soulutf8"] = PACKAGES["soul"]

_ALWAYS_KNOWN = (
    "amsmath mathtools empheq breqn IEEEtrantools cases cancel bm nicefrac xfrac stackrel siunitx color "
    "xcolor ulem todonotes marginnote pdfcomment ifthen xifthen etoolbox comment version versions xparse "
    "xargs environ"
)
USUAL_PACKAGES = frozenset((*_ALWAYS_KNOWN.split(), *PACKAGES))

# Where these packages are loaded, a \providecommand of the name does nothing.
PROVIDERS = {
    r"\todo": ("todonotes", "changes"),
    r"\sout": ("ulem", "changes"),
    **dict.fromkeys((r"\added", r"\deleted", r"\replaced"), ("changes",)),
}


@cache
def macros_of(rows: Rows) -> dict[str, Macro]:
    macros: dict[str, Macro] = {}
    for names, signature, body in reversed(rows):
        for name in names.split():
            macros["\\" + name] = tabled(signature, body, macros.get("\\" + name))
    return macros

"""What both pages share: templates that escape every string, and a policy that lets nothing else run."""

import base64
import hashlib
import re
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from reports import wording
from reports.page.steps import KINDS

_TEMPLATES = Path(__file__).with_name("templates")


def environment(page: str) -> Environment:
    """`page` names the style and the script that are written into it."""
    templates = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_shown,
    )
    style, script = _read("common.css") + _read(f"{page}.css"), _read("common.js") + _read(f"{page}.js")
    templates.filters["anchor"] = anchor
    templates.globals |= {
        "page": page,
        "wording": wording,
        "KINDS": KINDS,
        "style": Markup(style),
        "script": Markup(script),
        "policy": f"default-src 'none'; img-src data:; style-src {_hash(style)}; script-src {_hash(script)}",
    }
    return templates


def anchor(name: str, kind: str) -> str:
    """An element's id, which differs for different names and needs no quoting in a link."""
    return f"{kind}-" + re.sub("[^A-Za-z0-9-]", lambda found: f"_{ord(found[0]):x}_", name)


def _shown(value: object) -> object:
    """A ledger's sentence may run over several lines. Every other control character is spelled out."""
    return wording.spelled_out(re.sub(r"\r?\n|\t", " ", value)) if type(value) is str else value


def _read(name: str) -> str:
    return (_TEMPLATES / name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    """The browser runs only the style and the script that have these digests."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"

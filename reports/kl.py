"""`starchord kl` as text and as JSON."""

from bounds.censored import Divergences
from bounds.hypotheses import unmet
from constructions.numbers import exact_json
from reports.bounds_numbers import (
    columns,
    enclosure_json,
    hypotheses_json,
    hypothesis_lines,
    readable,
    rounded,
)


def kl_json(found: Divergences) -> dict[str, object]:
    document: dict[str, object] = {
        "optimal": enclosure_json(found.optimal),
        "bound": exact_json(found.bound),
        "constant": None if found.constant is None else enclosure_json(found.constant),
    }
    if policy := found.policy:
        plain, censored = enclosure_json(policy.plain), enclosure_json(policy.censored)
        document["policy"] = {"name": policy.name, "plain": plain, "censored": censored}
    return document | hypotheses_json(found.hypotheses)


def kl_text(found: Divergences) -> str:
    rows = [("best adaptive policy", rounded(found.optimal, 12))]
    if policy := found.policy:
        rows.append((f"{policy.name}, plain", rounded(policy.plain, 12)))
        rows.append((f"{policy.name}, censored", rounded(policy.censored, 12)))
    caveat = " (not claimed here: a hypothesis fails)" if unmet(found.hypotheses) else ""
    rows.append(("paper's bound", readable(found.bound) + caveat))
    lines = ["Transcript divergence KL(T_+ || T_-), in nats", *columns(rows)]
    if found.constant is not None:
        lines.append(
            f"The best policy reaches {rounded(found.constant, 3)} Q Delta^2/(p_- L); the paper allows 128."
        )
    return "\n".join([*lines, "", "Hypotheses of prop:censored-kl", *hypothesis_lines(found.hypotheses)])

"""Every measure, by the name that a ledger uses for it."""

from checks.finite import adversary, components, gadget, histograms, information, windows, witnesses
from checks.finite.measure import Measure

MEASURES: dict[str, Measure] = {
    name: value
    for module in (windows, components, gadget, adversary, information, histograms, witnesses)
    for name, value in vars(module).items()
    if isinstance(value, Measure)
}

"""What the part-at-a-time methods need of a product, and what their user should know."""

from simulator.matching.batch import Settings
from simulator.product.fit import ONLY_FIT
from simulator.product.product import Product
from simulator.units import SAME, SYMBOLS, from_um


def needs_limits(product: Product, settings: Settings) -> str | None:
    if product.has_limits:
        return _needs_mates(product)
    return f"it chooses among the mates that are within limits. Set {_key(product)}.limits"


def needs_target(product: Product, settings: Settings) -> str | None:
    if any(fit.target is not None for fit in product.fits):
        return _needs_mates(product)
    key = _key(product)
    return f"it takes the mate nearest a target. Set {key}.target, or two finite {key}.limits"


def caution(product: Product, settings: Settings) -> str | None:
    mates = [own for c, own in enumerate(product.components) if c != settings.lead]
    remarks = [
        f'The pool of "{own.name}" holds {own.per_assembly} parts, not {settings.pool}, since an '
        "assembly takes so many."
        for own in mates
        if own.per_assembly > settings.pool
    ]
    for f, fit in enumerate(product.fits):
        narrowest = sum((most[f] - least[f]).min() for least, most in product.spans)
        if fit.limits is None and fit.target is None:
            remarks.append(f'The fit "{fit.name}" has no limits or target, so no choice heeds it.')
        elif not (settings.by_reading or fit.grades) and narrowest - SAME > (fit.allowance or 1e99):
            remarks.append(
                f"By bin, every lead part is a miss: a group of bins spans at least "
                f"{from_um(narrowest, product.unit):.6g} {SYMBOLS[product.unit]}, which is wider "
                f'than the limits of "{fit.name}". Use more bins, or set '
                'matching.select_by = "reading".'
            )
    return " ".join(remarks) or None


def _needs_mates(product: Product) -> str | None:
    if len(product.components) > 1:
        return None
    return "it picks mates for a lead component from pools of the others, and there is no other"


def _key(product: Product) -> str:
    return "assembly" if [fit.name for fit in product.fits] == [ONLY_FIT] else "fits.NAME"

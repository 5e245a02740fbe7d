"""An option's premium from its volatility, by Black's formula for options on futures, undiscounted.

It is only ever an estimate, for limits and marks. What a fill cost is the exchange's own figure.
"""

import math
from statistics import NormalDist

from protocol.model.price import SCALE, Price

_DAYS_A_YEAR = 365


def premium(future: Price, strike: Price, volatility: int, days: int, *, is_call: bool) -> Price:
    """`volatility` is a plain fraction, times `SCALE`."""
    sign = 1 if is_call else -1
    spread = volatility / SCALE * math.sqrt(max(days, 0) / _DAYS_A_YEAR)
    if min(future, strike) <= 0 or spread <= 0:
        return max(sign * (future - strike), 0)
    upper, below = math.log(future / strike) / spread + spread / 2, NormalDist().cdf
    return round(sign * (future * below(sign * upper) - strike * below(sign * (upper - spread))))

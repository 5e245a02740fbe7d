"""What an option on a future is worth, by Black's formula."""

from datetime import date
from math import erf, exp, log, pi, sqrt

from protocol.model.price import SCALE, Price
from protocol.venue.contract import Contract
from protocol.venue.matching.book import Valuation

_RATE = 0.07
_DAYS_A_YEAR = 365
_POINT = 0.01
_LOWEST_VOLATILITY, _HIGHEST_VOLATILITY = 1e-4, 5.0
_HALVINGS = 30


def value(option: Contract, future: Price, volatility: float, today: date) -> Valuation:
    years = max(((option.expiry or today) - today).days, 1) / _DAYS_A_YEAR
    forward, strike, way = future / SCALE, option.strike / SCALE, 1 if option.right == "C" else -1
    deviation, discount = max(volatility, _LOWEST_VOLATILITY) * sqrt(years), exp(-_RATE * years)
    d1 = log(forward / strike) / deviation + deviation / 2
    density = discount * exp(-d1 * d1 / 2) / sqrt(2 * pi)
    delta = way * discount * _normal(way * d1)
    premium = forward * delta - way * discount * strike * _normal(way * (d1 - deviation))
    gamma = density / (forward * deviation)
    vega = forward * density * sqrt(years) * _POINT
    theta = (_RATE * premium - forward * density * deviation / (2 * years)) / _DAYS_A_YEAR
    rho = -years * premium * _POINT
    return Valuation(*(round(each * SCALE) for each in (premium, delta, gamma, vega, theta, rho, volatility)))


def implied_volatility(option: Contract, future: Price, premium: Price, today: date) -> float:
    """A premium that no volatility explains gets the nearer end of the range."""
    low, high = _LOWEST_VOLATILITY, _HIGHEST_VOLATILITY
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if value(option, future, middle, today).premium < premium else (low, middle)
    return high


def _normal(x: float) -> float:
    return (1 + erf(x / sqrt(2))) / 2

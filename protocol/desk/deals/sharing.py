"""Dividing whole contracts so that they always add up, and the same input always gives the same result."""

from collections.abc import Mapping, Sequence

from protocol.model.price import Price


def apportion(total: int, weights: Sequence[int]) -> list[int]:
    """By largest remainder. A tie goes to the greater weight, and then to the earlier."""
    whole = sum(weights)
    if not whole:
        return [0] * len(weights)
    parts = [total * weight // whole for weight in weights]
    order = sorted(range(len(weights)), key=lambda place: (-(total * weights[place] % whole), -weights[place]))
    for place in order[: total - sum(parts)]:
        parts[place] += 1
    return parts


def share_fairly(levels: Mapping[Price, int], takes: Sequence[int]) -> dict[Price, list[int]]:
    """How many contracts at each price each taker gets. The takes must add up to the contracts.

    Each gets its proportion of each price, rounded down or one more. The odd contracts go to those who are still
    owed most, which is what makes both rows and columns add up (Ryser's construction). Among equals, a dear one goes
    to whoever has done best so far.
    """
    total, takers = sum(takes), range(len(takes))
    cost = sum(price * quantity for price, quantity in levels.items())
    dearness = {price: price * total - cost for price in levels}
    grid = {price: [quantity * take // total for take in takes] for price, quantity in levels.items()}
    owed = [take - sum(row[taker] for row in grid.values()) for taker, take in enumerate(takes)]
    burden = [sum(row[taker] * dearness[price] for price, row in grid.items()) for taker in takers]
    for price in sorted(levels, key=lambda price: (-abs(dearness[price]), price)):
        row, sign = grid[price], 1 if dearness[price] > 0 else -1
        for taker in sorted(takers, key=lambda taker: (-owed[taker], sign * burden[taker]))[: levels[price] - sum(row)]:
            row[taker] += 1
            owed[taker] -= 1
            burden[taker] += dearness[price]
    return grid


def deal_out(quantities: Sequence[int], takes: Sequence[int]) -> list[list[tuple[int, int]]]:
    """Fill the takers in turn from deals at one price, in the fewest pieces. For each deal: (taker, contracts)."""
    pieces: list[list[tuple[int, int]]] = []
    owed, taker = list(takes), 0
    for left in quantities:
        pieces.append([])
        while left:
            if piece := min(left, owed[taker]):
                pieces[-1].append((taker, piece))
                owed[taker] -= piece
                left -= piece
            else:
                taker += 1
    return pieces

"""A book, order by order."""


def in_queue(book, side, *, at_market=False):
    """As (public id, price, quantity), with the best price first. An order with no limit has no price."""
    if at_market:
        return [(order, None, size) for order, size in book.half(side, at_market=True).queue(0)]
    prices = [level.price for level in book.depth(side, 10**6)]
    return [(order, price, size) for price in prices for order, size in book.half(side).queue(price)]

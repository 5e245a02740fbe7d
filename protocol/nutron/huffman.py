"""LZHUF's adaptive Huffman code, which the writer and the reader reshape in step after every symbol.

The tree lies in flat lists. Its nodes are numbered from the lightest to the root, and siblings are neighbours, so
a node's lowest bit is the bit that leads to it. How ties are broken is part of the format: any other order gives
as good a code, but not the one that the other end is using.
"""

from bisect import bisect_right
from collections.abc import Iterator
from typing import Final

SYMBOLS: Final = 314

_ROOT: Final = 2 * SYMBOLS - 2
_HEAVIEST: Final = 0x8000


class Tree:
    """The code as it stands. Reading or writing a symbol counts it, which may change the code of any other."""

    __slots__ = ("_below", "_leaf", "_parent", "_weight")

    def __init__(self, weight: list[int], below: list[int], parent: list[int], leaf: list[int]) -> None:
        self._weight = weight
        self._below = below  # A branch's first child, or a leaf's `~symbol`, which is negative.
        self._parent = parent
        self._leaf = leaf  # Where each symbol is now.

    def read(self, bits: Iterator[int]) -> int:
        """The next symbol, or EOFError if the bits run out first."""
        below = self._below
        node = below[_ROOT]
        for bit in bits:
            node = below[node + bit]
            if node < 0:
                symbol = ~node
                self._count(symbol)
                return symbol
        raise EOFError

    def write(self, symbol: int) -> tuple[int, int]:
        """The symbol's code, and its length in bits."""
        parent = self._parent
        node = self._leaf[symbol]
        code = length = 0
        while node != _ROOT:
            if node & 1:
                code += 1 << length
            length += 1
            node = parent[node]
        self._count(symbol)
        return code, length

    def copy(self) -> "Tree":
        return Tree(self._weight.copy(), self._below.copy(), self._parent.copy(), self._leaf.copy())

    def _count(self, symbol: int) -> None:
        """Add one to every weight from the symbol up. Most of the time in either direction is spent here."""
        if self._weight[_ROOT] == _HEAVIEST:
            self._halve()
        weight, below, parent, leaf = self._weight, self._below, self._parent, self._leaf
        node = leaf[symbol]
        while node != _ROOT:
            was = weight[node]
            if weight[node + 1] == was:
                # To keep the order, the node first changes places with the last of its equals. A young tree has
                # hundreds of them, and an old one seldom more than one.
                last = node + 1 if weight[node + 2] > was else bisect_right(weight, was, node) - 1
                rising = below[node]
                falling = below[last]
                below[last] = rising
                below[node] = falling
                if rising < 0:
                    leaf[~rising] = last
                else:
                    parent[rising] = parent[rising + 1] = last
                if falling < 0:
                    leaf[~falling] = node
                else:
                    parent[falling] = parent[falling + 1] = node
                node = last
            weight[node] = was + 1
            node = parent[node]
        weight[_ROOT] += 1

    def _halve(self) -> None:
        leaves = sorted(self._leaf)
        tree = _grow([~self._below[node] for node in leaves], [(self._weight[node] + 1) // 2 for node in leaves])
        self._weight, self._below, self._parent, self._leaf = tree._weight, tree._below, tree._parent, tree._leaf


def _grow(symbols: list[int], weights: list[int]) -> Tree:
    """Huffman's construction over symbols given lightest first. A new branch goes after its equals."""
    weight = weights.copy()
    below = [~symbol for symbol in symbols]
    for first in range(0, _ROOT, 2):
        joined = weight[first] + weight[first + 1]
        place = bisect_right(weight, joined)
        weight.insert(place, joined)
        below.insert(place, first)

    parent = [0] * _ROOT
    leaf = [0] * SYMBOLS
    for node, child in enumerate(below):
        if child < 0:
            leaf[~child] = node
        else:
            parent[child] = parent[child + 1] = node
    return Tree(weight, below, parent, leaf)


# Every depth update starts from this tree, and copying it is far cheaper than growing it.
_EVEN: Final = _grow(list(range(SYMBOLS)), [1] * SYMBOLS)


def starting_tree() -> Tree:
    """The tree that a stream begins with, in which every symbol weighs one."""
    return _EVEN.copy()

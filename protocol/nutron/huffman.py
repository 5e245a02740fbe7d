"""LZHUF's adaptive Huffman code, which the writer and the reader reshape in step after every symbol. Compiled.

The tree lies in flat arrays. Its nodes are numbered from the lightest to the root, and siblings are neighbours, so
a node's lowest bit is the bit that leads to it. How ties are broken is part of the format: any other order gives
as good a code, but not the one that the other end is using.
"""

from bisect import bisect_right
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

SYMBOLS: Final = 314

_ROOT: Final = 2 * SYMBOLS - 2
_HEAVIEST: Final = 0x8000
"""The root's greatest weight. Each level of a lopsided tree weighs as the next Fibonacci number, so no code is longer
than 21 bits."""


@final
class Tree:
    """The code as it stands. Reading or writing a symbol counts it, which may change the code of any other."""

    def __init__(self, weight: vec[i64], below: vec[i64], parent: vec[i64], leaf: vec[i64], last: vec[i64]) -> None:
        self._weight = weight
        self._below = below  # A branch's first child, or a leaf's `~symbol`, which is negative.
        self._parent = parent
        self._leaf = leaf  # Where each symbol is now.
        self._last = last  # For each weight below the root's, the last node that weighs no more than that.

    def read(self, word: i64, unread: i64) -> tuple[i64, i64]:
        """The symbol whose code begins the lowest `unread` bits of `word`, and how many of them it leaves."""
        below = self._below
        node = below[_ROOT]
        while node >= 0:
            unread -= 1
            node = below[node + (word >> unread & 1)]
        self._count(~node)
        return ~node, unread

    def write(self, symbol: i64) -> tuple[i64, i64]:
        """The symbol's code, and its length in bits."""
        parent = self._parent
        node = self._leaf[symbol]
        code: i64 = 0
        length: i64 = 0
        while node != _ROOT:
            code |= (node & 1) << length
            length += 1
            node = parent[node]
        self._count(symbol)
        return code, length

    def copy(self) -> "Tree":
        return Tree(self._weight[:], self._below[:], self._parent[:], self._leaf[:], self._last[:])

    def _count(self, symbol: i64) -> None:
        """Add one to every weight from the symbol up. Most of the time in either direction is spent here."""
        if self._weight[_ROOT] == _HEAVIEST:
            self._halve()
        weight, below, parent, leaf, last_of = self._weight, self._below, self._parent, self._leaf, self._last
        node = leaf[symbol]
        while node != _ROOT:
            was = weight[node]
            last = last_of[was]
            if last != node:
                # To keep the order, the node first changes places with the last of its equals.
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
            weight[last] = was + 1
            last_of[was] = last - 1
            node = parent[last]
        weight[_ROOT] += 1
        self._last = append(last_of, _ROOT - 1)

    def _halve(self) -> None:
        leaves = sorted(self._leaf)
        tree = _grow([~self._below[node] for node in leaves], [(self._weight[node] + 1) // 2 for node in leaves])
        self._weight, self._below, self._parent, self._leaf = tree._weight, tree._below, tree._parent, tree._leaf
        self._last = tree._last


def _grow(symbols: list[int], weights: list[int]) -> Tree:
    """Huffman's construction over symbols given lightest first. A new branch goes after its equals."""
    weight = weights.copy()
    below = [~symbol for symbol in symbols]
    for first in range(0, _ROOT, 2):
        joined = weight[first] + weight[first + 1]
        place = bisect_right(weight, joined)
        weight.insert(place, joined)
        below.insert(place, first)

    parent = vec[i64]([0] * _ROOT)
    leaf = vec[i64]([0] * SYMBOLS)
    last: list[int] = []
    for node, child in enumerate(below):
        last += [node - 1] * (weight[node] - len(last))
        if child < 0:
            leaf[~child] = node
        else:
            parent[child] = parent[child + 1] = node
    return Tree(vec[i64](weight), vec[i64](below), parent, leaf, vec[i64](last))


# Every depth update starts from this tree, and copying it is far cheaper than growing it.
_EVEN: Final = _grow(list(range(SYMBOLS)), [1] * SYMBOLS)


def starting_tree() -> Tree:
    """The tree that a stream begins with, in which every symbol weighs one."""
    return _EVEN.copy()

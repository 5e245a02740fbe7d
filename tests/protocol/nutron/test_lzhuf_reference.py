"""The decoder is equal to a plain one on any bytes at all, in any slices. test_compiled.py runs this uncompiled too.

The plain one follows the format a bit at a time, and shares nothing with ours.
"""

from random import Random

import pytest

from protocol.layout import MalformedError
from protocol.nutron.huffman import starting_tree
from protocol.nutron.lzhuf import Decoder, encode


class Node:
    def __init__(self, weight, symbol=None, children=None):
        self.weight, self.symbol, self.children = weight, symbol, children


class PlainTree:
    """Nodes from the lightest to the root. Children and parents are given as places in that list."""

    def __init__(self):
        self.grow([Node(1, symbol) for symbol in range(314)])

    def grow(self, leaves):
        self.nodes = nodes = leaves
        for first in range(0, 626, 2):
            branch = Node(nodes[first].weight + nodes[first + 1].weight, children=(first, first + 1))
            place = len(nodes)
            while nodes[place - 1].weight > branch.weight:
                place -= 1
            nodes.insert(place, branch)
        self.parents = {child: place for place, node in enumerate(nodes) for child in node.children or ()}

    def read(self, bits):
        node = self.nodes[-1]
        while node.children:
            node = self.nodes[place := node.children[next(bits)]]
        if self.nodes[-1].weight == 0x8000:
            self.grow([Node((each.weight + 1) // 2, each.symbol) for each in self.nodes if not each.children])
            place = [each.symbol for each in self.nodes].index(node.symbol)
        self.count(place)
        return node.symbol

    def count(self, place):
        nodes = self.nodes
        while place is not None:
            nodes[place].weight += 1
            last = place
            while last < 626 and nodes[last + 1].weight < nodes[place].weight:
                last += 1
            if last != place:
                nodes[place], nodes[last] = nodes[last], nodes[place]
                self.parents |= {child: each for each in (place, last) for child in nodes[each].children or ()}
            place = self.parents.get(last)


def plain_distance(bits):
    code = first = top = 0
    for count in (0, 0, 1, 3, 8, 12, 24, 16):
        code = 2 * code + next(bits)
        if code - first < count:
            break
        first, top = 2 * (first + count), top + count
    distance = top + code - first
    for _ in range(6):
        distance = 2 * distance + next(bits)
    return distance + 1


def plain_decode(stream, size):
    """The text, or what is wrong with the stream."""
    bits = (byte >> shift & 1 for byte in stream for shift in range(7, -1, -1))
    tree, text = PlainTree(), bytearray()
    try:
        while len(text) < size:
            if (symbol := tree.read(bits)) < 256:
                text.append(symbol)
                continue
            distance = plain_distance(bits)
            for _ in range(symbol - 253):
                text.append(text[-distance] if distance <= len(text) else ord(" "))
    except StopIteration:
        return f"the LZH stream ends after {len(text):,} of its {size:,} bytes"
    return bytes(text) if len(text) == size else f"the LZH stream runs past its stated size of {size:,} bytes"


def decode_in_slices(stream, size, random):
    decoder = Decoder(stream, size)
    steps = (decoder.step(random.choice([1, 2, 59, 500, 4096])) for _ in range(size + 1))
    try:
        return next(text for text in steps if text is not None)
    except MalformedError as error:
        with pytest.raises(MalformedError, match=str(error)):
            decoder.step(1)
        return str(error)


def rows(random):
    fields = [random.randbytes(random.randint(1, 9)) + bytes(random.choice([0, 3, 70])) for _ in range(12)]
    return b"".join(random.choices(fields, k=random.choice([1, 10, 250])))


def spoiled(stream, size, random):
    damaged = bytearray(stream)
    damaged[random.randrange(len(stream))] ^= 1 << random.randrange(8)
    yield bytes(damaged), size
    yield stream[: random.randrange(len(stream))], size
    yield stream[:-1], size
    yield stream, random.randrange(size)
    yield stream, size + random.randint(1, 3)
    yield random.randbytes(random.randint(0, 80)), random.randint(0, 600)
    yield random.choice([b"\0", b"\xff", b"\xff\x8f"]) * random.randint(1, 30), random.randint(0, 600)


@pytest.mark.parametrize("seed", range(12))
def test_good_and_hostile_streams_give_the_plain_decoders_text_or_its_complaint(seed):
    random = Random(seed)
    text = rows(random)
    stream = encode(text)
    assert decode_in_slices(stream, len(text), random) == plain_decode(stream, len(text)) == text
    for hostile, size in spoiled(stream, len(text), random):
        assert decode_in_slices(hostile, size, random) == plain_decode(hostile, size)


def test_a_lopsided_tree_gives_the_same_through_its_longest_codes_and_its_rebuilding():
    random, tree = Random(1), starting_tree()
    symbols = random.choices(range(9), [0.6**rank for rank in range(9)], k=32_300)
    # Every other symbol is still rare, so these have long codes, and each copy has the longest kind of distance.
    symbols += random.sample(range(314), 314)
    far = (f"1111{random.getrandbits(10):010b}" for _ in symbols)
    codes = ["{:0{}b}".format(*tree.write(symbol)) + (next(far) if symbol > 255 else "") for symbol in symbols]
    assert max(map(len, codes)) >= 30
    bits = "".join(codes) + "0" * 7
    stream = int(bits[: len(bits) // 8 * 8], 2).to_bytes(len(bits) // 8)
    size = sum(1 if symbol < 256 else symbol - 253 for symbol in symbols)
    text = plain_decode(stream, size)
    assert len(text) == size
    assert decode_in_slices(stream, size, random) == text

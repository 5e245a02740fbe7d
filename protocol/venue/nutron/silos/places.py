"""The silos, their owners, and the grades and origins of grain. The districts are real; all else is made up."""

from typing import NamedTuple

from protocol.model.price import Price, price

NUMBERS_AN_OWNER = 100_000
HOME = "ZA"


class Owner(NamedTuple):
    sequence: int
    code: str
    name: str
    first_number: int

    @property
    def numbers(self) -> range:
        return range(self.first_number, self.first_number + NUMBERS_AN_OWNER)


class Silo(NamedTuple):
    sequence: int
    code: str
    owner: Owner
    discount: Price

    @property
    def name(self) -> str:
        return f"{self.code.title()} Practice Silo"


class Quality(NamedTuple):
    """A grade or an origin, with what it takes off the price of a ton."""

    description: str
    discount: Price = 0


OWNERS = _VLAKTE, _RANTJIE, _SPRUIT = (
    Owner(1, "VLAKTE", "Vlakte Make-Believe Storage", 700_000),
    Owner(2, "RANTJIE", "Rantjie Imaginary Silos", 800_000),
    Owner(3, "SPRUIT", "Spruit Pretend Grain Stores", 900_000),
)
_DISTRICTS = (
    ("REITZ", _VLAKTE, 245),
    ("BOTHAVILLE", _VLAKTE, 230),
    ("BETHLEHEM", _VLAKTE, 275),
    ("KROONSTAD", _VLAKTE, 210),
    ("HOOPSTAD", _VLAKTE, 295),
    ("COLIGNY", _RANTJIE, 205),
    ("KOSTER", _RANTJIE, 150),
    ("OTTOSDAL", _RANTJIE, 265),
    ("DELMAS", _SPRUIT, 115),
    ("BETHAL", _SPRUIT, 195),
    ("STANDERTON", _SPRUIT, 215),
    ("NIGEL", _SPRUIT, 110),
)
SILOS = {code: Silo(number, code, owner, price(rand)) for number, (code, owner, rand) in enumerate(_DISTRICTS, 11)}
UNACCREDITED = (("KOSTER", "WEAT"), ("DELMAS", "WEAT"))
EXPIRED = (("NIGEL", "WMAZ"),)

GRADES = {
    "WMAZ": {"WM1": Quality("White maize, first grade"), "WM2": Quality("White maize, second grade", price(60))},
    "YMAZ": {"YM1": Quality("Yellow maize, first grade"), "YM2": Quality("Yellow maize, second grade", price(50))},
    "WEAT": {
        "B1": Quality("Bread wheat, first grade"),
        "B2": Quality("Bread wheat, second grade", price(120)),
        "B3": Quality("Bread wheat, third grade", price(240)),
    },
    "SOYA": {"SB1": Quality("Soya beans, first grade")},
    "SUNS": {"FH1": Quality("Sunflower seed, high in oil")},
}
COUNTRIES = {HOME: Quality("SOUTH AFRICA"), "ZM": Quality("ZAMBIA", price(40)), "AR": Quality("ARGENTINA", price(100))}
ORIGINS = {"WMAZ": (HOME, "ZM"), "YMAZ": (HOME, "AR"), "WEAT": (HOME, "AR"), "SOYA": (HOME, "ZM"), "SUNS": (HOME,)}


class Basis(NamedTuple):
    """What makes one certificate's grain as good as another's, and so defines a spot contract (7.11)."""

    product: str
    silo: str
    grade: str
    origin: str

    @property
    def label(self) -> str:
        return " ".join(self)

"""The headings, in English and Afrikaans, by which the columns of a sheet of silo certificates are known."""

import re
from functools import lru_cache

from workstation.store.sheets import Columns, Heading, ranked

AMOUNT_COLUMNS = ("quantity", "tons")
CONTRACT_COLUMNS = ("symbol", "contract", "product", "month")
DATE_COLUMNS = ("issued", "paid", "valid")
FORM_COLUMNS = ("paper", "electronic", "form")


def _each(firsts: str, lasts: str) -> str:
    """Each first word alone, and with each last word after it."""
    return " ".join(first + last for first in firsts.split() for last in ("", *lasts.split()))


_NUMBER = "no nr num number nommer"
# A bare `No` is left out: it usually counts the rows.
_HEADINGS = ranked(
    {
        "certificate": (
            _each("certificate cert silocertificate silocert sertifikaat sert silosertifikaat", _NUMBER),
            _each("receipt siloreceipt kwitansie silokwitansie silobewys", _NUMBER),
            "number nommer",
        ),
        "symbol": ("symbol simbool", "instrument"),
        "contract": (_each("contract kontrak", "code kode"), "contractname future futurescontract termynkontrak"),
        "product": (
            "productcode commoditycode produkkode",
            "product produk",
            "commodity kommoditeit",
            "grain graan crop gewas",
        ),
        "month": (
            "month contractmonth expirymonth deliverymonth futuresmonth maand kontrakmaand leweringsmaand vervalmaand",
            "expiry contractexpiry verval",
            "expirydate vervaldatum",
        ),
        "account": (
            _each("account acc acct clientaccount rekening rek", f"{_NUMBER} code kode id")
            + " clientcode clientno clientnumber clientid kliëntkode klientkode kliëntnommer klientnommer",
            "client kliënt klient customer",
        ),
        "sub-account": (_each("subaccount subacc subacct sub subrekening", f"{_NUMBER} code"),),
        "owner": (
            "ownercode siloownercode eienaarkode",
            "siloowner silooperator storageoperator siloeienaar silooperateur",
            "owner operator eienaar operateur",
            "ownername siloownername",
        ),
        "silo": (
            "silocode locationcode silokode",
            "silo silolocation",
            "location ligging siloligging",
            "siloname locationname silonaam depot plek",
        ),
        "grade": ("gradecode graadkode", "grade graad gradering", "class klas"),
        "origin": ("origincode", "origin countryoforigin oorsprong herkoms landvanoorsprong", "country land"),
        "quantity": (
            "contracts noofcontracts numberofcontracts lots kontrakte aantalkontrakte",
            _each("quantity qty hoeveelheid aantal", "contracts lots kontrakte"),
        ),
        "tons": (
            "tons ton tonnes tonne tonnage tonnemaat metrictons mt",
            " ".join(
                amount + unit
                for amount in ("quantity", "qty", "hoeveelheid", "mass", "massa", "weight", "gewig", "volume", "net")
                for unit in ("t", "mt", "ton", "tons", "tonnes", "intons")
            ),
        ),
        "issued": (
            _each("issued issue uitgereik uitreik", "date on datum op")
            + " dateissued dateofissue datumuitgereik datumvanuitreiking uitreikingsdatum",
        ),
        "paid": (
            _each(
                "storagepaid opbergingbetaal bergingbetaal stoorgeldbetaal", "to upto until till date up uptodate tot"
            ),
            _each("paid paidup betaal opbetaal", "to until till date todate tot") + " storagedate storageto",
        ),
        "valid": (_each("valid datevalid geldig", "to until till tot") + " validity",),
        "depositor": ("depositor originaldepositor deponeerder oorspronklikedeponeerder deposant", "depositorname"),
        "paper": ("paper papier papercertificate",),
        "electronic": ("electronic elektronies electroniccertificate",),
        "form": (
            "paperelectronic paperorelectronic electronicpaper electronicorpaper papierelektronies papierofelektronies",
            "certificatetype certtype",
        ),
    }
)


@lru_cache(maxsize=256)
def _heading(cell: str) -> Heading | None:
    """Words in brackets do not count, except after an amount: `Quantity (kg)` is neither contracts nor tons."""
    if len(cell) > 50:
        return None
    text = cell.lower()
    if whole := _HEADINGS.get(re.sub(r"[\W_]", "", text)):
        return whole
    bare = _HEADINGS.get(re.sub(r"\([^()]*\)|[\W_]", "", text))
    is_other_unit = bare and bare.column in AMOUNT_COLUMNS and bare.rank
    return None if is_other_unit else bare


COLUMNS = Columns(
    _heading,
    needed=(
        *(("certificate",), ("contract", "symbol", "product"), ("account",), ("silo",), ("grade",)),
        *(AMOUNT_COLUMNS, ("issued",), ("paid",)),
    ),
    spare_rows=1000,
    # The export of a full register has some twenty columns, and must fit.
    most_bytes=8 << 20,
)

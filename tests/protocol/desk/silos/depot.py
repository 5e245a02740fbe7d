"""The real station on a quiet grain market, with certificates to keep and trade."""

from protocol.model.price import price
from protocol.model.terms import Side
from tests.protocol.desk.deals.office import Office

REITZ = "WMAZ-REITZ-WM1-ZA"
AT_REITZ = "WMAZ silo=REITZ grade=WM1 origin=ZA"
ADD = (
    "certificate add 700123 WMAZ MAR27 for ABC101 quantity=5 owner=VLAKTE silo=REITZ grade=WM1 origin=ZA "
    "issued=2026-12-01 paid=2027-03-01"
)


class Depot(Office):
    def __init__(self, folder, **manners):
        self.folder = folder
        super().__init__(**manners)

    def start(self):
        super().start()
        self.station.tender_files.folder = self.folder

    def ready(self):
        super().ready().until(lambda: self.station.has_silos)
        return self

    def certificate(self, quantity=10, account="PRAC", status="V", basis="WMAZ", **more):
        number = self.faults.stock_certificate(basis, quantity, account, status, **more)
        self.step()
        return number

    def short(self, quantity, account="PRAC", contract="WMAZ"):
        self.stock(quantity, side="sell", account=account, contract=contract)

    def others(self, side, quantity, premium, basis="WMAZ"):
        self.faults.enter_others_spot_order(basis, Side(side), quantity, price(premium))
        self.settle()

    def spot_orders(self):
        """The live ones, by the exchange's word."""
        return [
            each for each in self.truth.orders(spot=True) if each.state.name not in ("FILLED", "CANCELLED", "EXPIRED")
        ]

"""A plain client that keeps certificates and trades them, writing each message from the rows that it was sent."""

from datetime import timedelta

from protocol.model.price import from_decimal
from protocol.nutron.inputs import silos, spot
from protocol.venue.nutron.parameters import MEMBER
from tests.protocol.venue.nutron.pit import MAIZE, row
from tests.protocol.venue.nutron.post_trade.office import Office

REITZ = {"instrument_name": "WMAZ", "location_code": "REITZ", "grade_code": "WM1", "country_of_origin": "ZA"}
FIRST = "B00001WMAZ"


class Depot(Office):
    def certificate(self, *terms, **more):
        self.pit.faults.stock_certificate(*terms, **more)
        return row(self.hear(), 69)

    def add(self, **changes):
        """White maize at Reitz, for the house."""
        today = self.pit.now.date()
        entry = {
            "certificate_number": 700100,
            "silo_owner_sequence": 1,
            "silo_location_sequence": 11,
            "instrument_sequence": 101,
            "grade_sequence": 201,
            "origin_sequence": 301,
            "member_sequence": 1,
            "status": "N",
            "quantity": 10,
            "issued_date": today - timedelta(days=9),
            "storage_paid_date": today,
            "contract": MAIZE,
        }
        return self.send(silos.AddCertificate(**entry | changes))

    def verify(self, certificate, **changes):
        return self.leg(silos.AddCertificate, certificate, status="V", **changes)

    def bid(self, quantity, premium, **changes):
        terms = {"buy_or_sell": "B", "quantity": quantity, "premium": from_decimal(str(premium))}
        return self.write(
            spot.InsertSpotOrder, **REITZ | terms | {"principal": MEMBER, "principal_agency": "P"} | changes
        )

    def offer(self, certificate, quantity, premium, **changes):
        return self.bid(
            quantity, premium, buy_or_sell="S", silo_receipt_number=certificate.certificate_number, **changes
        )

    def amend(self, layout, order, **changes):
        return self.leg(
            layout, order, **{"order_sequence": order.sequence_number, "order_value": order.premium} | changes
        )

    def report_spot(self, **changes):
        return self.report(layout=spot.ReportSpotDeal, **REITZ | {"contract": "", "quantity": 3} | changes)

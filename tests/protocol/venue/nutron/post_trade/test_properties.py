"""No sequence of messages and faults creates or loses a contract."""

from hypothesis import given, settings
from hypothesis import strategies as st

from protocol.nutron.inputs import cfds, deals
from tests.protocol.venue.nutron.pit import CALL, DELETE, EMPTY, LISTINGS, MAIZE, Pit, codes
from tests.protocol.venue.nutron.post_trade.office import Office, assert_balanced

CONTRACTS = (LISTINGS[0], LISTINGS[1], LISTINGS[4])
KEYS = {8: "sequence_number", 9: "sequence_number", 10: "unmatched_sequence", 132: "deal_sequence"}
OTHER = deals.ReportOtherDeal

WITHIN_THE_FIRM = {
    "split": lambda jan, pick, size, who: jan.split(pick(8), size, who),
    "cumulate": lambda jan, pick, size, who: jan.cumulate(pick(8), pick(8, size)),
    "correct": lambda jan, pick, size, who: jan.about(OTHER, pick(8, -size), who, reason="L"),
    "allocate": lambda jan, pick, size, who: jan.about_cfd(cfds.AllocateCfdTrade, pick(132), who, quantity=size),
    "cross": lambda jan, pick, size, who: jan.report("ABC103", principal=who),
}
OTHERS = {
    "fill": lambda jan, pick, size, who: jan.buy(size, 3594, MAIZE, principal=who),
    "assign": lambda jan, pick, size, who: jan.about(deals.AssignDeal, pick(8), "XYZM"),
    "give up": lambda jan, pick, size, who: jan.about_cfd(cfds.TripartiteCfdTrade, pick(132), "XYZ201"),
    "cancel": lambda jan, pick, size, who: jan.cancel(pick(8)),
    "rebook": lambda jan, pick, size, who: jan.about(OTHER, pick(8), who, origin="U"),
    "accept": lambda jan, pick, size, who: jan.leg(deals.AcceptUnmatchedDeal, pick(10)),
    "delete": lambda jan, pick, size, who: jan.leg(deals.DeleteUnmatchedDeal, pick(10)),
    "edit": lambda jan, pick, size, who: jan.leg(deals.EditReportedDeal, pick(10), principal=who),
    "exercise": lambda jan, pick, size, who: jan.close_option(deals.ExerciseOption, CALL, size),
    "roll": lambda jan, pick, size, who: jan.report(
        who, deals.RollPosition, contract=EMPTY, buy_or_sell="S", position_sequence=1, roll_forward_price=1
    ),
    "wait": lambda jan, pick, size, who: jan.after(2),
}
FAULTS = ("grain-bust", "grain-fail", "grain-recover", "grain-answer decline", "grain-refuse-deal")
STEPS = st.tuples(
    st.sampled_from([*WITHIN_THE_FIRM, "split", "split", *OTHERS, *FAULTS]),
    st.integers(0, 9),
    st.integers(1, 12),
    st.sampled_from(["ABC101", "ABC102", "PRAC"]),
)


def firms_total(truth):
    return sum(position.net for position in truth.positions() + truth.cfd_positions())


@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(st.lists(STEPS, min_size=10, max_size=25), st.booleans(), st.booleans())
def test_positions_are_always_the_sum_of_the_deals_and_the_updates_tell_all(steps, in_place, shuffled):
    pit = Pit(contracts=CONTRACTS, stocked=True, splits_in_place=in_place, shuffles_updates=shuffled)
    pit.type("grain-deal buy 500 npn 3512")
    jan = Office(pit)
    held = {kind: {getattr(each, key): each for each in jan.download(kind)} for kind, key in KEYS.items()}
    ever = {kind: list(rows.values()) for kind, rows in held.items()}
    for name, place, size, who in steps:

        def pick(kind, further=0, place=place):
            """Among stale rows too."""
            return ever[kind][(further - place) % len(ever[kind])]

        total, before = firms_total(pit.truth), (pit.truth.deals(), pit.truth.legs())
        if name in FAULTS:
            pit.type(name)
        heard = jan.hear() if name in FAULTS else (WITHIN_THE_FIRM | OTHERS)[name](jan, pick, size, who)
        for _, body, content in heard:
            if body.kind == 123 and body.data_type in KEYS:
                ever[body.data_type].append(content)
                held[body.data_type][getattr(content, KEYS[body.data_type])] = (
                    None if body.action == DELETE else content
                )
        assert_balanced(pit.truth)
        assert name not in WITHIN_THE_FIRM or firms_total(pit.truth) == total
        assert not codes(heard) or (pit.truth.deals(), pit.truth.legs()) == before
    for kind, rows in held.items():
        assert jan.download(kind) == [row for _, row in sorted(rows.items()) if row]

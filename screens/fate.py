"""What the dealer is told became of a wish. Nothing is said to be sent that was not."""

from protocol.desk import wishes as w
from protocol.desk.dealing import Outcome
from protocol.desk.deals.plans import Plans
from protocol.desk.desk import Desk
from protocol.desk.silos.store import NOT_LODGED


def fate(desk: Desk, wish: w.Wish, outcome: Outcome) -> str:
    review = outcome.review
    if outcome.plans:
        return _of_a_plan(desk.plans, outcome)
    match wish:
        case w.Tender():
            tender = desk.store.reserved[wish.certificates[0]].made
            return f"Tender {tender.tender} is {NOT_LODGED}: nothing was sent. Lodge {tender.file} with the exchange."
        case w.WithdrawTender(number):
            return f"Tender {number} is withdrawn, and its certificates are free. Nothing was sent."
        case w.Import():
            return f"Nothing was sent: {wish.source} has no certificate that is not loaded already."
    return f"Sent: {review.headline}" if outcome.requests else review.words


def _of_a_plan(plans: Plans, outcome: Outcome) -> str:
    """A plan's steps go one at a time and an instruction never goes, so neither is said to be sent."""
    number, headline = outcome.plans[0], outcome.review.headline
    if instruction := plans.instructions.get(number):
        which = f"instruction{'s' * (len(outcome.plans) > 1)} {', '.join(map(str, outcome.plans))}"
        recorded = f"Recorded as {which} for the back office, NOT SENT to the exchange: {headline}"
        return f"Withdrawn: {which}." if instruction.withdrawn else recorded
    plan = plans.all[number]
    if plan.is_running and not headline.startswith("DROP"):
        return f"Released as plan {number}: {plan.title}"
    return f"Plan {number} is {plan.state}: {outcome.review.words}"

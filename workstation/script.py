"""Runs order lines with no screen, and answers each with one JSON object."""

import json
import math
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import anyio
from msgspec.structs import replace

from protocol.desk import grammar, tables
from protocol.desk import wishes as w
from protocol.desk.book_row import book_row
from protocol.desk.dealing import Outcome, Review
from protocol.desk.deals import rows as deal_rows
from protocol.desk.orders import Order
from protocol.desk.parting import what_is_left_undone, what_leaving_means, what_the_basket_left
from protocol.desk.rehearsal import Rehearsal
from protocol.desk.rfq import rows as rfq_rows
from protocol.desk.rfq.wishes import RfqWish
from protocol.desk.risk import rows as risk_rows
from protocol.desk.risk.stated import remarks
from protocol.desk.rules import Concern
from protocol.desk.silos import rows as silo_rows
from protocol.desk.silos.checks import is_stale
from protocol.model import events as e
from protocol.model.events import State
from protocol.model.link import LinkState
from protocol.model.price import to_cents
from protocol.model.text import plural, printable
from protocol.outbox import ANSWER_WAIT, QUEUE_WAIT
from workstation import derivative_answers, passwords, plan_answers
from workstation.config import Settings
from workstation.errors import CommandError
from workstation.running import Running, running
from workstation.store import lines

BOOK_LEVELS = 10
SILO_WAIT = 300.0
_MARGIN_WAIT = 30.0

_FEED_LAG = 0.05
"""The feed tells of an order a moment after the gateway does, and a `show` on the next line should include it."""

Answer = dict[str, Any]


class Options(NamedTuple):
    check: bool
    stop_on_error: bool
    timeout: float
    secondary: bool
    go_on: bool = False


async def run(settings: Settings, descriptor: int, options: Options) -> int:
    """Gives the exit status. However it ends, the dealer is told what is left at the exchange."""
    script = None
    if options.check:
        # On NUTRON the flag belongs to the logon, and logging out would delete orders that this run never sent.
        gateways = {name: replace(each, cancel_on_disconnect=False) for name, each in settings.gateways.items()}
        settings = settings._replace(gateways=gateways)
    secrets = partial(passwords.gather, settings)
    try:
        async with running(settings, secrets, secondary=options.secondary, may_kill=not options.check) as run:
            script = Script(run, descriptor, options)
            await run.attend(script.work)
    finally:
        if script:
            await script.part()
    if run.hung_up:
        raise CommandError(f"Stopped by a signal. {script.progress}")
    return int(script.failed)


class Script:
    def __init__(self, run: Running, descriptor: int, options: Options) -> None:
        self.failed = False
        self.progress = "No line was run."
        self._run = run
        self._station = run.station
        self._descriptor = descriptor
        self._options = options
        self._rehearsal: Rehearsal | None = None
        self._dealt_at = float("-inf")
        run.may_cancel = False
        run.station.only_checks = options.check

    async def work(self) -> None:
        problems = await self._wait_for_links()
        if problems and not self._options.go_on:
            raise CommandError("\n".join([*problems, "Nothing was sent."]))
        await _say(problems)
        if self._options.check:
            self._rehearsal = self._station.rehearsal()
        self._run.may_cancel = not self._options.check
        await self._tell_notices()
        async for line in lines.Lines(self._descriptor):
            if not grammar.is_blank(line.text):
                await self._obey(line)
            if self.failed and self._options.stop_on_error:
                break
        self.failed |= bool(problems)
        self._run.quit()

    async def part(self) -> None:
        said = [*what_leaving_means(self._station), *what_is_left_undone(self._station.desk)]
        said += what_the_basket_left(self._station)
        if problem := self._station.not_recording:
            self.failed = True
            said.append(f"NOT RECORDING: {problem}. Mend that and log on again today, to recover what was not saved.")
        with anyio.move_on_after(1):
            await _say(said)

    async def _wait_for_links(self) -> list[str]:
        """What is wrong with each link that is still not ready."""

        def settled() -> bool:
            states = {link.state for link in self._station.links()}
            if LinkState.STOPPED in states and not self._options.go_on:
                return True
            return states <= {LinkState.READY, LinkState.STOPPED}

        await self._run.until(settled, self._options.timeout)
        waiting = [link for link in self._station.links() if link.state is not LinkState.READY]
        stopped = [link for link in waiting if link.state is LinkState.STOPPED]
        after = "" if stopped else f" after {self._options.timeout:g} s"
        return [
            printable(f"The {link.title} is not ready{after}: {link.problem or f'it is still {link.state}'}.")
            for link in stopped or waiting
        ]

    async def _obey(self, line: lines.Line) -> None:
        self.progress = f"Line {line.number} has no answer: look in `highveld export orders` before you run it again."
        self._run.limits.check()
        try:
            answer = await self._answer(line.text, whole=line.whole)
        except w.InputError as error:
            answer = _failure(str(error))
        self.failed |= not answer["ok"]
        try:
            await lines.write(lines.OUTPUT, json.dumps(answer if answer["ok"] else {**answer, "line": line.number}))
        except OSError as error:
            raise CommandError(f"Cannot write the answers: {error.strerror}. {self.progress}") from None
        self.progress = f"Line {line.number} was the last to run."
        await self._tell_notices()

    async def _tell_notices(self) -> None:
        told = list(self._station.desk.unseen)
        if told and await _say([notice.text for notice in told]):
            # Some may have been taken back meanwhile, and others must not be dismissed in their place.
            self._station.see_notices(len({*map(id, told)} & {*map(id, self._station.desk.unseen)}))

    async def _answer(self, text: str, *, whole: bool) -> Answer:
        desk = self._rehearsal.desk if self._rehearsal else self._station.desk
        if grammar.needs_silos(text) and not await self._run.until(lambda: self._station.has_silos, SILO_WAIT):
            return _failure(f"The certificates have not come in {SILO_WAIT:.0f} s. Check the link.")
        if self._rehearsal:
            self._rehearsal.take_certificates(self._station.desk, self._station.now())
        command, insists = grammar.parse(text, desk)
        if not whole and not isinstance(command, w.Look | w.Wait):
            return _failure("The input ended before this line did, so it may be cut off. End it with a newline.")
        if isinstance(command, w.AllocateFrom):
            command = await anyio.to_thread.run_sync(self._station.fill_in, command)
        elif isinstance(command, w.ImportFrom):
            command = await anyio.to_thread.run_sync(self._station.read_import, command)
        if isinstance(command, w.Look):
            await anyio.sleep_until(self._dealt_at + _FEED_LAG)
        match command:
            case w.Show("templates"):
                return {"ok": True, "rows": deal_rows.templates(self._station.templates())}
            case w.Show("rfqs" | "rfq-quotes" as table):
                rows = rfq_rows.rfqs if table == "rfqs" else rfq_rows.quotes
                return {"ok": True, "rows": rows(self._station.desk, self._station.now())}
            case w.Show("alerts"):
                self._station.attend(w.ReadAlerts())
                return {"ok": True, "rows": tables.TABLES["alerts"].rows(self._station.desk)}
            case w.SetAlert(condition):
                alert, done = self._station.alerting.set(condition)
                said = "checked" if self._rehearsal else "done"
                return {"ok": True, "alert": alert.number, "fired": alert.fired_at is not None, said: done}
            case w.DeleteAlert() | w.ReadAlerts():
                return {"ok": True, "checked" if self._rehearsal else "done": self._station.attend(command)}
            case w.Show("limits"):
                return {"ok": True, "rows": risk_rows.limits(self._station.desk, self._station.now())}
            case w.Show("margin"):
                return await self._margins()
            case w.Show("files") if problem := self._station.files_problem:
                return {"ok": True, "rows": tables.TABLES["files"].rows(self._station.desk), "problem": problem}
            case w.Show(table, containing):
                stale = {"stale": True} if table in tables.OF_SILOS and is_stale(desk) else {}
                return {"ok": True, "rows": tables.TABLES[table].rows(self._station.desk, containing), **stale}
            case w.History(certificate):
                return {"ok": True, "rows": silo_rows.history(self._station.desk, certificate)}
            case w.Trace(deal):
                return {"ok": True, "rows": deal_rows.trace(desk, deal)}
            case w.ShowBook(key):
                if key not in desk.market.books:
                    return _failure(f"No feed carries {desk.market[key].symbol}.")
                return {"ok": True, **book_row(desk.market.books[key], desk.market[key].symbol, BOOK_LEVELS)}
            case w.Load():
                from workstation import basket_answer

                answer = await basket_answer.answer(self._run, command, insists, self._rehearsal)
                self._dealt_at = anyio.current_time()
                return answer
            case w.Wait(seconds):
                await anyio.sleep(0 if self._rehearsal else seconds)
                return {"ok": True}
            case w.KeepTemplate() if not insists and (review := self._station.review_template(command)).cautions:
                return _objection(review)
            case w.Reconnect() | w.LoadPositions() | w.KeepTemplate():
                return await self._attend(command)
        if self._rehearsal:
            return self._rehearse(self._rehearsal, command, insists)
        answer = await self._deal(command, insists)
        self._dealt_at = anyio.current_time()
        return answer

    async def _margins(self) -> Answer:
        station = self._station
        station.want_margins()
        await self._run.until(lambda: not station.awaits_margins, _MARGIN_WAIT)
        return {"ok": True, "rows": tables.TABLES["margin"].rows(station.desk), "remarks": remarks(station.desk)}

    async def _attend(self, command: w.Chore) -> Answer:
        if self._rehearsal:
            if isinstance(command, w.LoadPositions):
                self._rehearsal.desk.apply(self._station.read_positions(command), self._station.now())
            elif isinstance(command, w.KeepTemplate):
                self._station.shares.pretend(command)
            return {"ok": True}
        done = self._station.attend(command)
        if isinstance(command, w.Reconnect) and (problems := await self._wait_for_links()):
            return _failure(" ".join(problems))
        return {"ok": True, "done": done}

    def _rehearse(self, rehearsal: Rehearsal, wish: w.Wish, insists: bool) -> Answer:
        rehearsal.desk.limits = self._station.desk.limits
        review = self._station.review_on(rehearsal.dealer, wish)
        if review.refusal or (review.cautions and not insists):
            return _objection(review)
        rehearsal.pretend(wish, self._station.now())
        answer = {"checked": review.words, "value": None if review.value is None else to_cents(review.value)}
        if review.margin:
            answer["margin_change"] = to_cents(review.margin.after - review.margin.before)
        return {"ok": True, **answer}

    async def _deal(self, wish: w.Wish, insists: bool) -> Answer:
        outcome = self._station.submit(wish, tuple(Concern) if insists else ())
        if not outcome.done:
            return _objection(outcome.review)
        if isinstance(wish, w.CancelAll | w.Kill) or (isinstance(wish, w.Cancel) and wish.ref):
            return await self._all_cancelled(outcome)
        if isinstance(wish, w.Resume):
            return {"ok": True}
        if isinstance(wish, w.Errand):
            desk = self._station.desk
            await self._run.until(lambda: plan_answers.is_still(desk, outcome.plans), math.inf)
            return plan_answers.answer(self._station, wish, outcome.plans)
        if isinstance(wish, RfqWish):
            return await derivative_answers.negotiated(self._run, outcome)
        if isinstance(wish, w.AutoQuote):
            return await derivative_answers.started(self._run, wish, outcome)
        if isinstance(wish, w.Quote):
            return await derivative_answers.quoted(self._run, outcome)
        if isinstance(wish, w.Create):
            return await derivative_answers.created(self._run, outcome)
        return await self._first_answer(wish, outcome)

    async def _first_answer(self, wish: w.Place | w.Cross | w.Amend | w.Cancel, outcome: Outcome) -> Answer:
        blotter = self._station.desk.blotter
        orders = [blotter.orders[number] for number in outcome.orders]
        order = orders[0]
        is_new = isinstance(wish, w.Place | w.Cross)

        def answered() -> bool:
            if is_new:
                # NUTRON never says that the rest of an immediate order has gone, so that takes a moment to be sure of.
                return not any(each.state is State.SENT or _is_ending(each) for each in orders)
            return order.amend is None if isinstance(wish, w.Amend) else order.cancel is None

        # An amend that waits behind an earlier request has no id yet, so it is known by its terms.
        own = [request.client_id for request in outcome.requests if e.orders_in(request)]
        asked, wanted = own[0] if own else "", self._station.wanted(order)
        await self._run.until(lambda: answered() or asked in blotter.doubted, ANSWER_WAIT + QUEUE_WAIT * is_new)
        answer = {"order": order.number, "state": order.state, "filled": order.filled, "leaves": order.leaves}
        if isinstance(wish, w.Cross):
            answer["orders"] = list(outcome.orders)
        if order.state is State.REJECTED and is_new:
            return _failure(f"Order {order.number} was rejected: {order.reason}.", **answer)
        if asked in blotter.refusals:
            owed = " The cancel is still owed, and will be tried again." * order.must_cancel
            return _failure(f"Refused: {blotter.refusals[asked]}.{owed}", **answer)
        if not answered() or order.state is State.IN_DOUBT:
            advice = "No answer came, so it is in doubt. Do not send it again: recovery will settle it."
            return _failure(advice, **answer | {"state": State.IN_DOUBT})
        if isinstance(wish, w.Amend) and (order.client_id != asked if asked else order.terms != wanted):
            return _failure(f"The amend was not made: order {order.number} is {order.state}.", **answer)
        if isinstance(wish, w.Cancel) and order.state is not State.CANCELLED:
            return _failure(f"It was not cancelled: order {order.number} is {order.state}.", **answer)
        return {"ok": True, **answer}

    async def _all_cancelled(self, outcome: Outcome) -> Answer:
        desk = self._station.desk
        blotter = desk.blotter
        orders = [blotter.orders[number] for number in outcome.orders]
        sweeps = [request.client_id for request in outcome.requests if isinstance(request, e.MassCancel)]
        await self._run.until(
            lambda: (
                not (any(order.pending for order in orders) or blotter.unanswered.keys() & sweeps or desk.pulls_owed)
            ),
            ANSWER_WAIT,
        )
        live = [order.number for order in orders if order.live]
        answer = {"cancelled": [order.number for order in orders if order.state is State.CANCELLED], "live": live}
        if live:
            return _failure(f"{plural(len(live), 'order')} still live. `show orders` follows them.", **answer)
        if desk.pulls_owed:
            return _failure(
                f"{plural(desk.pulls_owed, 'quote')} could still trade. See `show rfqs` and `show autoquotes`.",
                **answer,
            )
        return {"ok": True, **answer}


async def _say(messages: list[str]) -> bool:
    """Whether they could be written."""
    with suppress(OSError):
        for message in messages:
            await lines.write(lines.ERRORS, f"highveld: {printable(message)}")
        return True
    return False


def _is_ending(order: Order) -> bool:
    return order.live and order.terms.is_immediate and order.latest is not None and order.latest.from_tables


def _failure(error: str, **details: Any) -> Answer:
    return {"ok": False, "error": error, **details}


def _objection(review: Review) -> Answer:
    if review.refusal:
        return _failure(review.refusal)
    warnings = " ".join(caution.text for caution in review.cautions)
    return _failure(f"Warning: {warnings} To send it anyway, end the line with !", warning=True)

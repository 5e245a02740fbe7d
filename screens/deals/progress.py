"""Plans and instructions: which of their steps stand, by the exchange's word."""

from typing import Any

from protocol.desk.deals import words
from protocol.desk.deals.plans import Instruction, Plan, Run, Status, Step
from protocol.desk.wishes import InputError
from protocol.model.day import clock_time
from protocol.model.events import Portion
from protocol.model.price import rand, spaced
from screens import plan_bar
from screens.parts import Bench
from screens.plan_bar import STATUSES
from screens.views.view import Keys, View
from widgets.lines import Line, Span, boxed, hints, wrapped
from widgets.table import Column, Table

_STATE_INKS = {"done": "gain", "running": "asked", "refused": "loss", "dropped": "muted"}
_Placed = tuple[int, Run, Step]


def number_of(plan: Plan | Instruction) -> int:
    return plan.number if isinstance(plan, Plan) else plan.made.plan


def _title(plan: Plan | Instruction) -> str:
    return plan.title if isinstance(plan, Plan) else plan.made.title


def _state(plan: Plan | Instruction) -> Span:
    if isinstance(plan, Instruction):
        if plan.withdrawn:
            return "withdrawn", "muted"
        return ("! WRONG", "loss strong") if plan.flag else ("instruction", "")
    if plan.is_open and plan.halted:
        return f"! {plan.state.upper()}", "caution strong"
    return str(plan.state), _STATE_INKS.get(plan.state, "caution")


def _done(plan: Plan | Instruction) -> Span:
    return (f"{spaced(plan.counts[Status.DONE])}/{spaced(plan.size)}", "") if isinstance(plan, Plan) else ("", "")


class Progress(View):
    name = "Plans"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._plans = Table[Plan | Instruction](
            [
                Column("plan", 4, lambda plan: (str(number_of(plan)), "muted"), right=True),
                Column("time", 8, lambda plan: (clock_time(plan.time), ""), need=1),
                Column("state", 11, _state),
                Column("done", 5, _done, right=True),
                Column("what", 30, lambda plan: (_title(plan), "")),
            ]
        )
        self._steps = Table[_Placed](
            [
                Column("step", 4, lambda each: (str(each[0]), "muted"), right=True),
                Column(
                    "state",
                    10,
                    lambda each: (f"{STATUSES[each[2].status][0]} {each[2].status}", STATUSES[each[2].status][1]),
                ),
                Column(
                    "what",
                    34,
                    lambda each: (words.task(each[2].task, each[1].subject_of(each[2]), self.desk.market), ""),
                ),
                Column("the exchange's word", 10, lambda each: self._outcome(each[2])),
            ]
        )
        self._portions = Table[Portion](
            [
                Column("account", 10, lambda each: (words.holder(each.account, each.sub_account), "")),
                Column("quantity", 8, lambda each: (spaced(each.quantity), ""), right=True),
                Column("value", 16, lambda each: (rand(each.value), ""), right=True),
            ]
        )
        self._on_steps = False
        self._listed: object = None
        self._opened: Plan | Instruction | None = None
        self._followed: object = None
        self._settled = 0

    @property
    def table(self) -> Table[Any]:
        self._open()
        if not self._on_steps:
            return self._plans
        return self._portions if isinstance(self._opened, Instruction) else self._steps

    @property
    def keys(self) -> Keys:
        return *self._remedies(), ("F4", "deals"), ("←→", "plans" if self._on_steps else "steps"), ("Tab", "view")

    @property
    def number(self) -> int:
        if self._plans.selected is None:
            raise InputError("There is no plan today.")
        return number_of(self._plans.selected)

    def select(self, number: int) -> None:
        self.relist()
        self._on_steps = False
        self._plans.go_to([number_of(plan) for plan in self._plans.items].index(number))

    def relist(self) -> None:
        plans = self.desk.plans
        if self._listed != (self.desk.day, plans.next_number):
            self._listed = (self.desk.day, plans.next_number)
            every: list[Plan | Instruction] = [*plans.all.values(), *plans.instructions.values()]
            self._plans.set_items(sorted(every, key=number_of, reverse=True))

    def switch_list(self) -> None:
        self._on_steps ^= True

    def remove(self) -> None:
        self.offer(f"drop {self.number}")

    def draw(self, width: int, height: int) -> list[Line]:
        self.relist()
        self._open()
        plan = self._opened
        above = min(len(self._plans.items) + 3, max(height // 4, 4)) if plan else height
        empty = "No plan yet today. Each allocation or other request that you release is listed here."
        plans = boxed(
            self._plans.draw(width - 2, above - 2, empty),
            width,
            above,
            ink="edge" if self._on_steps else "active",
            title=(("Plans and instructions", "strong"),),
            corner=((spaced(len(self._plans.items)), "muted"),),
        )
        return [*plans, *self._draw_one(plan, width, height - above)] if plan else plans

    def _draw_one(self, plan: Plan | Instruction, width: int, height: int) -> list[Line]:
        table: Table[Any] = self._steps if isinstance(plan, Plan) else self._portions
        said = self._of_plan(plan, width - 4) if isinstance(plan, Plan) else self._of_instruction(plan, width - 4)
        said = [((" ", ""), *line) for line in said[: max(height - 4, 1)]]
        return boxed(
            [*said, *table.draw(width - 2, height - 2 - len(said), "", focused=self._on_steps)],
            width,
            height,
            ink="active" if self._on_steps else "edge",
            title=(
                (f"{'Plan' if isinstance(plan, Plan) else 'Instruction'} {number_of(plan)} ", "key"),
                (_title(plan), "strong"),
            ),
            corner=(_state(plan),),
            footer=hints(*self._remedies(), ("F4", "deals")),
        )

    def _of_plan(self, plan: Plan, width: int) -> list[Line]:
        self._follow(plan)
        lines, chosen = plan_bar.draw(plan, width), self._steps.selected
        if chosen and chosen[2].reason and chosen[2].reason not in plan.halted and (self._on_steps or plan.size == 1):
            lines += wrapped([(f"Step {chosen[0]}: {chosen[2].reason}.", "caution")], width)
        return lines

    def _of_instruction(self, instruction: Instruction, width: int) -> list[Line]:
        made = instruction.made
        average = words.price(made.price, self.desk.market[instruction.fills[0].instrument])
        said = f" to the exchange: an instruction for the back office, of {words.numbers(made.deals)} at {average}"
        lines = wrapped([(" NOT SENT ", "badge"), (said, "")], width)
        if instruction.flag and not instruction.withdrawn:
            advice = f" {instruction.flag.capitalize()}. Tell the back office, withdraw this, and allocate again."
            lines += wrapped([(" WRONG ", "alarm"), (advice, "loss")], width)
        return [*lines, ()]

    def _remedies(self) -> Keys:
        plan = self._plans.selected
        if isinstance(plan, Instruction):
            return () if plan.withdrawn else (("d", "withdraw"),)
        if plan is None or not plan.is_open:
            return ()
        skip = (("F", "finish without what failed"),) if plan.counts[Status.REFUSED] else ()
        finish = (("f", "finish"), *skip) if plan.halted and not plan.unanswered else ()
        return *finish, ("d", "drop the rest")

    def _outcome(self, step: Step) -> Span:
        if step.status is not Status.DONE:
            return step.reason.removeprefix("refused: "), "loss" if step.status is Status.REFUSED else "muted"
        register = self.desk.register
        number = register.by_reference.get(step.reference, step.result)
        if leg := register.legs.get(number):
            fate = f"matched, as deal {leg.booked_as}" if leg.booked_as else "gone" if leg.gone else "waiting to match"
            return f"leg {number}, {fate}", "muted"
        return f"deal {number}" if number else "", "muted"

    def _open(self) -> None:
        plan = self._plans.selected
        if plan is not self._opened:
            self._opened, self._followed, self._settled = plan, None, 0
            steps = plan.steps if isinstance(plan, Plan) else ()
            self._steps.set_items(())
            self._steps.set_items([(place, *each) for place, each in enumerate(steps, 1)])
            self._portions.set_items(plan.made.portions if isinstance(plan, Instruction) else ())

    def _follow(self, plan: Plan) -> None:
        """Until the dealer takes the keys there, the steps keep in view whatever most needs to be seen."""
        standing, steps = tuple(plan.counts.values()), self._steps.items
        if self._on_steps or standing == self._followed:
            return
        self._followed = standing
        while self._settled < len(steps) and steps[self._settled][2].status is Status.DONE:
            self._settled += 1
        place = self._settled % len(steps)
        if trouble := next((each for each in (Status.REFUSED, Status.IN_DOUBT) if plan.counts[each]), None):
            place = next(at for at in range(place, len(steps)) if steps[at][2].status is trouble)
        self._steps.go_to(place, centred=True)

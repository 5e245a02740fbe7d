"""What Tab offers on the order line."""

from collections.abc import Iterable

from protocol.desk import derivative_grammar
from protocol.desk.alerts import grammar as alert_grammar
from protocol.desk.auto_quotes import grammar as auto_grammar
from protocol.desk.deals import firm_grammar
from protocol.desk.deals import grammar as deal_grammar
from protocol.desk.deals.completions import completions as deal_completions
from protocol.desk.desk import Desk
from protocol.desk.grammar import AMENDABLE, CROSS_WORDS, FLATTEN_WORDS, ONLY, QUALIFIERS, SHOWN, TAKES_A_VALUE, VERBS
from protocol.desk.rfq import grammar as rfq_grammar
from protocol.desk.silos import grammar as silo_grammar
from protocol.model.terms import Peg


def completions(text: str, desk: Desk) -> list[str]:
    """The words that could finish the last word of a line."""
    *before, last = text.lower().split(" ")
    before = [word for word in before if word]
    choices: Iterable[str] = ()
    match before:
        case []:
            choices = VERBS
        case ["certificate" | "tender" | "bid" | "offer", *_]:
            choices = silo_grammar.completions(before, last, desk)
        case ["quote" | "autoquote", *name] | ["create", _, *name] if len(name) < 2:
            choices = [*completions(" ".join(["buy 1", *name, last]), desk), *["pull"] * (before == ["quote"])]
        case ["cancel", *_, "underlying" | "segment" as reach]:
            choices = sorted({getattr(each, reach) for each in desk.market.samples()} - {""})
        case ["cancel", "firm"]:
            choices = [each for each in completions(f"cancel {last}", desk) if each != "firm"]
        case ["alert", *_]:
            choices = alert_grammar.completions(
                before, lambda name: completions(" ".join(["buy 1", *name, last]), desk), desk.market.underlyings
            )
        case ["autoquote", *_]:
            choices = auto_grammar.completions(before)
        case ["rfq", *_]:
            choices = rfq_grammar.completions(
                before, desk, lambda name: completions(" ".join(["buy 1", *name, last]), desk)
            )
        case ["quote" | "create", *_]:
            choices = derivative_grammar.completions(before)
        case ["report", *order] if len(order) in (2, 3) and (found := completions(text.partition(" ")[2], desk)):
            choices = found if len(order) == 2 or order[2].upper() in desk.market.underlyings else ()
        case ["roll" | "exercise" | "abandon", _, *name] if len(name) < 2:
            choices = completions(f"buy {text.partition(' ')[2]}", desk)
        case [verb, *_] if verb in deal_grammar.VERBS or verb in firm_grammar.VERBS:
            choices = deal_completions(before, desk)
        case ["buy" | "sell" | "cross", _] | ["cancel" | "flatten"] | ["show", "book"]:
            symbols = list(dict.fromkeys(each.symbol.split()[0] for each in desk.market.search(last, 200)))[:8]
            choices = ["all", *symbols, "underlying", "segment", "firm", "ref"] if before == ["cancel"] else symbols
        case ["buy" | "sell", _, name] | ["cancel" | "flatten", name] | ["show", "book", name] if (
            name.upper() in desk.market.underlyings
        ):
            choices = dict.fromkeys(
                each.symbol.split()[1] for each in desk.market.search(f"{name} {last}", 200) if " " in each.symbol
            )
        case [*_, "peg"]:
            choices = Peg
        case [*_, "for" | "buyer" | "seller"]:
            choices = sorted({account for account, _ in desk.blotter.positions})
        case [*_, word] if word in TAKES_A_VALUE and before != ["show"]:
            pass
        case ["buy" | "sell", _, _, *_]:
            choices = sorted(QUALIFIERS)
        case ["flatten", _, *_]:
            choices = FLATTEN_WORDS
        case ["cross", _, _, *_]:
            choices = CROSS_WORDS
        case ["amend", _, *_]:
            choices = AMENDABLE
        case ["cancel", "firm", *_]:
            choices = ("quotes",)
        case ["cancel", _] | ["cancel", _, _]:
            choices = ONLY
        case ["show"]:
            choices = SHOWN
    return [str(choice) for choice in choices if choice.lower().startswith(last)]

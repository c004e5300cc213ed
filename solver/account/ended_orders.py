"""How each order came to its end."""

from typing import Literal, NamedTuple

from solver.account.ledger import Ledger
from solver.domain import Order
from solver.plans import Situation, cost_of_lateness

Ending = Literal["finished", "closed_short", "cancelled"]


class EndedOrder(NamedTuple):
    order: Order
    ending: Ending
    made: int  # good units, with those made already
    due: float
    at: float  # its last unit, or when it was closed
    ledger: Ledger
    cost_of_lateness: float = 0

    @classmethod
    def of_the_present(cls, situation: Situation, ledger: Ledger) -> "EndedOrder":
        seconds, order, made = situation.workdays.clock.seconds, situation.order, situation.produced
        at = seconds(situation.finished_at or situation.now)
        return cls(
            order, _ending(order, made), made, seconds(situation.due_at), at, ledger, cost_of_lateness(situation)
        )

    @classmethod
    def of_a_waiting(cls, situation: Situation, order: Order, ledger: Ledger) -> "EndedOrder":
        """`situation` is the last in which it was waiting."""
        seconds, made = situation.workdays.clock.seconds, situation.progress_of(order).units
        return cls(
            order,
            _ending(order, made),
            made,
            seconds(situation.workdays.end_of(order.due)),
            seconds(situation.now),
            ledger,
        )


def _ending(order: Order, made: int) -> Ending:
    return "finished" if made >= order.quantity else "closed_short" if made > order.made else "cancelled"

"""What one request, one connection and one process may ask for. docs/api.md states each."""

from dataclasses import dataclass

from crowdmodel.errors import LimitExceededError


@dataclass(frozen=True, slots=True)
class Limit:
    most: int
    of: str

    def check(self, amount: float) -> None:
        if amount > self.most:
            raise self.exceeded()

    def exceeded(self) -> LimitExceededError:
        return LimitExceededError(f"the limit is {self.most:,} {self.of}")


@dataclass(slots=True)
class Budget:
    """A limit that is used up bit by bit."""

    limit: Limit
    spent: int = 0

    def spend(self, amount: int) -> None:
        self.spent += max(amount, 0)
        self.limit.check(self.spent)


BODY = Limit(4_000_000, "bytes in a request")
OPERATIONS = Limit(50, "operations in a request")
TOKENS = Limit(30_000, "tokens in a document; pass bulk data as variables")
SELECTIONS = Limit(1_000, "fields and fragments written in a document")
DEPTH = Limit(12, "levels of nested fields")
NESTING = Limit(50, "levels of nested fields and fragments together")
ALIASES = Limit(50, "aliases in an operation")
BATCH = Limit(10_000, "items in a list")

SEARCHES = Limit(1_000, "searches in a request")
REPLAYS = Limit(30, "reads of the past in a request")
ANSWER = Limit(200_000, "fields in an answer; ask for fewer, or for pages")

PAGE = Limit(2_000, "items on a page")
SERIES = Limit(2_000, "times in a series")
HISTORY = Limit(10_000, "reports in a flow history; ask for a shorter range")
SUMMARIES = Limit(40_000, "quarter hours in a population history; ask for a shorter range")
TRACED = Limit(1_000_000, "reports behind one answer; ask for a shorter range")
FORECAST_DAYS = Limit(7, "days from `asOf` to the end of a flow forecast")

SUBSCRIPTIONS_A_CONNECTION = Limit(20, "open operations on a connection")
SUBSCRIPTIONS = Limit(1_000, "open subscriptions on a server process")

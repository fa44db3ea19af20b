"""A message that waits to be stored. Its payload, which may hold a login, is not kept."""

from hashlib import blake2b
from typing import NamedTuple, Self

from crowdmodel.instants import Millis
from loaders.messages.message import Message
from loaders.messages.sensors import Observation


class Decoded(NamedTuple):
    address: str
    observations: list[Observation]
    arrival: Millis
    is_retained: bool

    @classmethod
    def of(cls, message: Message, observations: list[Observation]) -> Self:
        return cls(message.address, observations, message.arrival, message.is_retained)

    @property
    def digest(self) -> str:
        """The same for a second delivery."""
        figures = repr([each[1:] for each in self.observations])
        return blake2b(figures.encode(), digest_size=16).hexdigest()

    @property
    def venues(self) -> frozenset[str]:
        return frozenset(each.sensor.place.venue for each in self.observations)

"""The demo's check-in desks and security lanes, which serve one passenger after another."""

from crowdmodel.venue import Venue


class Queues:
    """Each serves at the rate of its way out. Times are in seconds."""

    def __init__(self, venue: Venue) -> None:
        self._seconds_each = {
            door.from_side: 1 / door.service_rate for door in venue.doors if door.service_rate
        }
        self._free_at = dict.fromkeys(self._seconds_each, 0.0)

    def __contains__(self, partition: str) -> bool:
        return partition in self._free_at

    def wait(self, partition: str, time: float) -> float:
        """Until those who have joined by `time` are all served."""
        return max(self._free_at[partition] - time, 0)

    def serve(self, partition: str, reaches_the_front_at: float) -> float:
        """When the next in line leaves. Call it in the order in which people join."""
        leaves_at = max(reaches_the_front_at, self._free_at[partition])
        self._free_at[partition] = leaves_at + self._seconds_each[partition]
        return leaves_at

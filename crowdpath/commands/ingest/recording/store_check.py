"""Whether the store is the right one. With another, every message would be rejected and lost."""

from datetime import tzinfo

from crowdmodel.errors import CrowdpathError, NotFoundError
from graphstore import Store, StoreUnavailableError
from loaders.messages.devices_file import check_places
from loaders.messages.sensors import Devices


class StoreCheck:
    def __init__(self, store: Store, devices: Devices, venue_id: str | None) -> None:
        self._store, self.devices, self._venue_id = store, devices, venue_id
        self._in_file = {sensor.place.venue for sensor in devices.sensors}
        self._has_passed = False
        self.zones: dict[str, tzinfo] = {}
        """Of the venues in the devices file."""

    def unavailable(self) -> StoreUnavailableError | None:
        """Why the store cannot be checked yet. When it first answers, raises if it is wrong."""
        if self._has_passed:
            return None
        try:
            stored = self._stored_ids()
            venues = {id_: self._store.venue(id_) for id_ in self._in_file & stored}
        except StoreUnavailableError as error:
            return error
        check_places(self.devices, venues)
        self.zones.update((id_, venue.zone_info) for id_, venue in venues.items())
        self._has_passed = True
        return None

    def emptied(self) -> StoreUnavailableError | None:
        """Later on, a store that shows no venues is waited for, since it may be being restored."""
        try:
            self._stored_ids()
        except CrowdpathError as error:
            return StoreUnavailableError(str(error))
        return None

    def _stored_ids(self) -> set[str]:
        stored = {venue.id for venue in self._store.venues()}
        if not stored or self._venue_id not in (None, *stored):
            missing = "venue" if self._venue_id is None else f"venue {self._venue_id!r}"
            raise NotFoundError(
                f"there is no {missing} in {self._store.description}; load it first"
            )
        return stored

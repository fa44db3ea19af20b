"""How a server is set up."""

from dataclasses import dataclass, field
from pathlib import Path

from crowdmodel.forecasters import BestPerDoor, Forecaster
from crowdmodel.instants import Millis


@dataclass(frozen=True, kw_only=True)
class Options:
    write_token: str | None = field(default=None, repr=False)
    """Without one, every mutation is refused."""
    read_tokens: tuple[str, ...] = field(default=(), repr=False)
    """With any, queries and subscriptions need one of these, a staff token or the write token."""
    staff_tokens: tuple[str, ...] = field(default=(), repr=False)
    """With any, staff routes and staff-only places need one of these or the write token."""
    allowed_origins: tuple[str, ...] = ()
    """Other sites whose pages may call the API; `*` is any."""
    forecaster: Forecaster = field(default_factory=BestPerDoor)
    horizon: Millis | None = None
    """How far past the data time a forecast goes, instead of the model's default."""
    workers_folder: Path | None = None
    """Where the workers of one server find each other, if there are several."""

"""What a client's token lets it do."""

from enum import Flag, auto

from crowdmodel.errors import CrowdpathError


class Rights(Flag):
    NONE = 0
    READ = auto()
    STAFF = auto()
    """To see staff-only places, and to ask for staff routes."""
    WRITE = auto()

    def require(self, needed: "Rights") -> None:
        if needed not in self:
            raise UnauthenticatedError(_REFUSALS[needed])


class UnauthenticatedError(CrowdpathError):
    """The request lacks the token that it needs."""


_REFUSALS = {
    Rights.READ: "this server needs `Authorization: Bearer` with one of its read tokens",
    Rights.STAFF: "a staff route needs `Authorization: Bearer` with a staff token",
    Rights.WRITE: "a mutation needs `Authorization: Bearer` with the server's write token",
}

"""`--discover`: a `[[counter]]` block for the devices file, for each sensor that is heard."""

from loaders.messages.decoder import Decoder
from loaders.messages.measurements import Kind, Measurement
from loaders.messages.message import Message
from loaders.messages.sensors import device_key

_MOST_BLOCKS = 100_000
_KINDS = {
    Kind.PERIOD: "people in a period",
    Kind.TOTAL: "running totals",
    Kind.PERSON: 'single people, which a built-in format counts only with kind = "person"',
    Kind.HEAD_COUNT: "head counts",
}


class Discovery:
    def __init__(self, decoder: Decoder, venue_id: str | None) -> None:
        self._decoder, self._venue_id = decoder, venue_id or "VENUE"
        self._printed: set[tuple[str, str, tuple[str, ...], bool]] = set()

    def hear(self, message: Message) -> None:
        """Print a block for each of its channels that is new, and not in the devices file."""
        if self._decoder.native_address(message) is not None:
            return
        for format_, each in self._decoder.measurements(message):
            is_door = each.kind is not Kind.HEAD_COUNT
            key = format_, device_key(each.device[0]), each.channel[:1], is_door
            is_new = key not in self._printed and not self._decoder.sensors_of(format_, each)
            if is_new and len(self._printed) < _MOST_BLOCKS:
                self._printed.add(key)
                print(self._block(format_, each), end="\n\n", flush=True)

    def _block(self, format_: str, measurement: Measurement) -> str:
        device, channel, kind, _, values, _ = measurement
        is_door = kind is not Kind.HEAD_COUNT
        figures = zip(("in", "out") if is_door else ("count", "wait"), values, strict=True)
        heard = ", ".join(f"{name} {value:,.15g}" for name, value in figures if value is not None)
        lines = [f"# It sends {_KINDS[kind]}: {heard}", "[[counter]]", _line("format", format_)]
        lines.append(_line("device", *device))
        if channel:
            lines.append(_line("channel", *channel))
        lines.append(_line("venue", self._venue_id))
        if is_door:
            lines += ['door = "DOOR"', 'flip = false  # true if its "in" is the door\'s backward']
        else:
            lines.append('partition = "PARTITION"')
        return "\n".join(lines)


def _line(key: str, value: str, *other_names: str) -> str:
    others = ", ".join(_quoted(name) for name in other_names[:2] if name not in ("", value))
    return f"{key} = {_quoted(value)}" + (f"  # or {others}" if others else "")


def _quoted(text: str) -> str:
    """A TOML string. The text comes from the network, so it stays text on a terminal too."""
    plain = (each.isprintable() and each not in '"\\' for each in text)
    escaped = (each if ok else f"\\U{ord(each):08X}" for each, ok in zip(text, plain, strict=True))
    return f'"{"".join(escaped)}"'

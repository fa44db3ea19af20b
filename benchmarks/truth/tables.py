"""How the figures are printed."""

from typing import NamedTuple

from benchmarks.truth.scoring import Figures

MARKDOWN_HEAD = (
    "| world | people now | ahead | people then | free trips, s | jammed trips, s "
    "| lost by the choice, s | people in interval | trips in interval |\n"
    f"| --- |{' ---: |' * 8}"
)


class Rivals(NamedTuple):
    flow: Figures
    paper: Figures
    blind: Figures

    def flow_loses(self, name: str) -> bool:
        if name not in self.blind:
            return False
        return round(self.flow[name], 1) > round(min(self.paper[name], self.blind[name]), 1)


def as_text(title: str, rivals: Rivals) -> str:
    lines = [f"\n{title:<36}{'flow':>9}{'paper':>9}{'blind':>9}"]
    for name in dict.fromkeys([*rivals.blind, *rivals.flow]):
        cells = "".join(f"{each[name]:9.1f}" for each in rivals if name in each)
        lines.append(f"  {name:<34}{cells}{'  loses' * rivals.flow_loses(name)}")
    return "\n".join(lines)


def as_markdown(title: str, rivals: Rivals, ahead: str) -> str:
    """A row of the table in docs/accuracy.md. `ahead` names one of the figures of people."""

    def errors(name: str) -> str:
        if name not in rivals.blind:
            return ""
        flow, paper, blind = (f"{each[name]:.{each[name] < 9.95:d}f}" for each in rivals)
        return f"{f'**{flow}**' if rivals.flow_loses(name) else flow} / {paper} / {blind}"

    seconds = "seconds, free trips", "seconds, jammed trips", "seconds lost by the choice"
    held = (rivals.flow.get(f"{what} in the 90% interval, %") for what in ("people", "trips"))
    cells = [title, errors("people now"), ahead.removeprefix("people in "), errors(ahead)]
    cells += [*map(errors, seconds), *("" if share is None else f"{share:.0f}%" for share in held)]
    return f"| {' | '.join(cells)} |"

"""A file of positions to reports."""

from pathlib import Path

from tqdm import tqdm

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import SECOND
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue
from loaders.trajectories.fixes import read_fixes, tracks_of
from loaders.trajectories.movements import Movements
from loaders.trajectories.reading import TrajectoryReading
from loaders.trajectories.sampling import door_intervals, head_counts, sampled_flows


def read_trajectories(
    path: Path, venue: Venue, reading: TrajectoryReading | None = None
) -> tuple[FlowReports, PopulationReports]:
    """Every door's flows over the time of the file, and the populations that they start from."""
    reading = reading or TrajectoryReading()
    fixes = read_fixes(path, venue, reading)
    if fixes.is_empty():
        return FlowReports.none().within(venue), PopulationReports.none().within(venue)
    times = fixes["time"].to_numpy()
    first, last = int(times.min()), int(times.max())
    intervals = door_intervals(venue, last - first, reading)

    stay = None if reading.forget_after is None else round(reading.forget_after * SECOND)
    movements = Movements(venue, stay)
    quiet = None if reading.show_progress else True
    with tqdm(
        desc="following", total=len(fixes), unit="", delay=1, leave=False, disable=quiet
    ) as bar:
        for track in tracks_of(fixes, stay):
            movements.follow(track)
            bar.update(len(track))
    if movements.fixes_outside == len(fixes):
        raise InvalidInputError(
            f"{path} has no position inside the venue, whose coordinates are "
            f"{venue.coordinates.value}; check --x-column, --y-column and the levels"
        )
    _tell(movements, reading)

    # The starting populations are stamped on a report time, since flows count from there.
    step = int(min(intervals, default=SECOND))
    start = first // step * step
    flows = sampled_flows(venue, movements, start, last, intervals)
    return flows, head_counts(venue, movements, flows, start)


def _tell(movements: Movements, reading: TrajectoryReading) -> None:
    notes = reading.notes
    if movements.shared_moves:
        notes.inferred(f"moves shared among several paths: {movements.shared_moves:,}")
    if movements.fixes_outside:
        notes.skipped(f"positions in no partition: {movements.fixes_outside:,}")
    if movements.jumps:
        notes.warn(f"moves that no path explains, kept as head counts: {movements.jumps:,}")

from collections import Counter

import numpy as np
import pytest
import shapely

from crowdmodel.instants import MINUTE, SECOND
from crowdmodel.populations.tally import Tally
from crowdmodel.reachability import connected_parts
from crowdmodel.reports import FlowReports
from crowdmodel.venue.plan import CrowdType
from loaders.generated.synthetic import synthetic_reports, synthetic_venue
from loaders.generated.synthetic.crowd import START, synthetic_crowd
from loaders.generated.synthetic.simulation import Counters, simulate
from tests.building import door, room, venue

BUILDING = synthetic_venue(3, unit_interval=5)


def test_a_floor_has_the_papers_measures():
    floor = synthetic_venue(1)
    assert (len(floor.partitions), len(floor.doors)) == (141, 216)
    assert shapely.total_bounds(floor.shapes).tolist() == [0, 0, 1368, 1368]
    assert floor.capacities.tolist() == floor.areas.tolist()


def test_four_stairways_of_20_metres_join_each_two_floors():
    stairs = [each for each in BUILDING.partitions if each.category == "stairs"]
    assert Counter((each.level, each.length_per_level) for each in stairs) == {
        (0, 20): 4,
        (1, 20): 4,
    }
    assert len(connected_parts(BUILDING)) == 1


def test_each_floor_has_14_queues_with_two_doors():
    queues = [
        (partition.level, len(doors))
        for partition, doors in zip(BUILDING.partitions, BUILDING.partition_doors, strict=True)
        if partition.crowd is CrowdType.QUEUE
    ]
    assert Counter(queues) == {(0, 2): 14, (1, 2): 14, (2, 2): 14}


def test_partitions_do_not_overlap_and_doors_are_in_their_walls():
    ground = BUILDING.shapes[[partition.level == 0 for partition in BUILDING.partitions]]
    assert shapely.union_all(ground).area == shapely.area(ground).sum()
    walls = shapely.boundary(BUILDING.shapes)[BUILDING.door_sides]
    assert shapely.distance(walls, shapely.points(BUILDING.door_points)[:, None]).max() == 0


def test_counters_report_in_step_every_one_to_five_unit_intervals():
    flows, _ = synthetic_reports(BUILDING, duration=5 * MINUTE)
    assert set(BUILDING.report_intervals) == {5, 10, 15, 20, 25}
    assert not ((flows.time - START) % (BUILDING.report_intervals[flows.place] * SECOND)).any()
    assert np.bincount(flows.place).tolist() == (300 / BUILDING.report_intervals).tolist()


def test_the_seed_decides_everything():
    def made(seed):
        building = synthetic_venue(1, seed=seed)
        flows, head_counts = synthetic_reports(building, seed=seed)
        return building, flows.counts.tolist(), head_counts.counts.tolist()

    assert made(1) == made(1)
    assert all(one != other for one, other in zip(made(1), made(2), strict=True))


@pytest.mark.parametrize("most_people", [0, 3, 600])
def test_the_reports_add_up_to_the_simulated_people(most_people):
    head_counts, moments = synthetic_crowd(BUILDING, most_people, 10 * MINUTE, seed=0)
    _, flows, populations = zip(*moments, strict=True)
    assert (head_counts.counts <= np.minimum(most_people, BUILDING.capacities)).all()
    assert np.min(populations) >= 0
    assert set(np.sum(populations, axis=1)) == {head_counts.counts.sum()}
    tally = Tally.empty(BUILDING).advanced(FlowReports.joined(flows), head_counts)
    assert tally.populations.tolist() == populations[-1].tolist()


def test_flows_are_poisson_while_there_are_people_to_move():
    hall = venue(room("hall"), door("front", None, "hall"))
    once_a_second = np.array([SECOND])
    counters = Counters(np.array([0]), np.array([[3.0, 1.0]]), once_a_second, once_a_second)
    moments = simulate(hall, np.array([50.0]), counters, 3000 * SECOND, np.random.default_rng(0))
    counts = np.concatenate([moment.flows.counts for moment in moments])
    assert counts.mean(axis=0) == pytest.approx([3, 1], rel=0.05)
    assert counts.var(axis=0) == pytest.approx([3, 1], rel=0.1)

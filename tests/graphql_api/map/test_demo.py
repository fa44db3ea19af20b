from playwright.sync_api import expect

from loaders.generated.demo import TELLING_TRIP, demo_venue
from tests.fixtures.servers import Server


def test_the_page_opens_on_the_demo_with_three_different_routes(visit, tmp_path):
    with Server({"CROWDPATH_DB": str(tmp_path / "demo.db")}, command=("demo",)) as server:
        page = visit(server)
        for box, id in zip(("Start", "Destination"), TELLING_TRIP, strict=True):
            name = demo_venue().partitions[demo_venue().partition_index(id)].name
            expect(page.get_by_role("combobox", name=box)).to_have_value(name)
        expect(page.locator("#lines .line[d^=M]")).to_have_count(3)
        assert len(set(page.locator(".card .distance").all_inner_texts())) == 3
        expect(page.locator("#notice")).to_be_empty()
        page.close()

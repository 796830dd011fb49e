from xml.etree import ElementTree

from matplotlib import pyplot
from matplotlib.figure import Figure

from hybrid.reports.maps.layout import layout


def test_names_are_drawn_as_typed(awkward, tmp_path):
    awkward.save(path := tmp_path / "plan.svg")
    texts = [text.text for text in ElementTree.parse(path).findall(".//{*}text")]
    assert set(awkward.instance.node_of) <= set(texts)
    assert any(text.startswith(awkward.instance.name) for text in texts)
    assert any(text.endswith(awkward.routes[1].vehicle_type) for text in texts)


def test_plot_draws_each_route_and_admits_a_layout(paper):
    axes = Figure().add_subplot()
    assert paper.plot(axes) is axes
    assert [len(line.get_xdata()) for line in axes.lines] == [8, 7, 6]
    assert "laid out from the distances" in axes.get_xlabel()


def test_a_large_plan_numbers_its_routes_and_names_only_the_depot(thousand):
    pyplot.switch_backend("agg")
    axes = thousand.plot()
    pyplot.close(axes.figure)
    labels = [text.get_text() for text in axes.texts if text.get_text()]
    assert labels == [*map(str, range(1, 101)), "depot"]


def test_format_2_draws_each_trip_from_its_depot_to_its_end(day):
    axes = day.plot(Figure().add_subplot())
    names = {
        tuple(at): node.id
        for at, node in zip(layout(day.instance).points, day.instance.nodes, strict=True)
    }
    ends = [
        (names[tuple(line[0])], names[tuple(line[-1])])
        for line in (drawn.get_xydata() for drawn in axes.lines)
    ]
    assert ends == [("dc", "dc"), ("dc", "dc"), ("north", "dc"), ("dc", "deli")]
    assert {"1.1", "1.2", "2", "north"} <= {text.get_text() for text in axes.texts}


def test_pickups_and_transfers_are_marked(cargo):
    axes = cargo.plot(Figure().add_subplot())
    points = layout(cargo.instance).points
    grower, hotel = (tuple(points[cargo.instance.node_of[id]]) for id in ("grower", "hotel"))
    assert (grower, hotel) in [(text.xyann, text.xy) for text in axes.texts]
    assert {"pickup", "transfer"} <= {text.get_text() for text in axes.get_legend().get_texts()}

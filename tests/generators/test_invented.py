import json
import zlib

import numpy as np
import pytest

import engine
from engine.cli.main import main
from engine.export import WRITERS
from engine.generators import GENERATORS
from engine.generators.variants import redrawn, shrunk

INVENTED = "survey", "ligands", "power-grid"

# Recorded, not derived: links hold specifications, so these must never change.
PINNED = {
    "survey": 746603611,
    "survey:n=700,seed=5": 350452434,
    "ligands": 2767598607,
    "ligands:n=700,seed=5": 42095905,
    "power-grid": 2179019874,
    "power-grid:n=700,seed=5": 3097160297,
}


def contents(network):
    """All that a user sees of a network, in Python's own types."""
    links = network.link_frame()
    return (
        network.labels,
        None if network.positions is None else network.positions.tolist(),
        {name: values.tolist() for name, values in network.columns.items()},
        links.assign(weight=links["weight"].round(9)).to_dict("list"),
        network.measured,
        network.unit,
    )


@pytest.mark.parametrize("spec", PINNED)
def test_names_positions_and_columns_stay_the_same_for_ever(spec):
    assert zlib.crc32(json.dumps(contents(engine.generate(spec))).encode()) == PINNED[spec]


@pytest.mark.parametrize("name", INVENTED)
def test_it_says_that_it_is_invented_without_a_warning(name):
    network = engine.generate(name)
    assert "invented" in GENERATORS[name].title
    assert "invented" in network.notices[0]
    assert network.warnings == ()


@pytest.mark.parametrize("name", INVENTED)
def test_every_size_is_connected_and_lists_each_link_once(name):
    for n in [*range(3, 40), 276, 10_000]:
        network = engine.generate(f"{name}:n={n},seed={n}")
        assert (network.nodes, network.components) == (n, 1)
        assert len(network.link_frame()) == network.edges
        if network.measured:  # A measurement that lies on no cycle cannot be checked.
            assert np.diff(network.weights.indptr).min() >= 2


@pytest.mark.parametrize("name", INVENTED)
def test_it_can_be_shrunk_and_drawn_again(name):
    small = shrunk(f"{name}:n=5000,seed=2", 50)
    assert small == f"{name}:n=50,seed=2"
    assert contents(engine.generate(redrawn(small))) != contents(engine.generate(small))


def test_a_baseline_is_as_long_as_the_map_says_and_its_error_grows_with_that():
    survey = engine.generate("survey:300")
    links, places = survey.link_frame(), survey.to_frame()[["x", "y"]]
    steps = places.loc[links["source"]].to_numpy() - places.loc[links["target"]].to_numpy()
    lengths, errors = np.hypot(*steps.T), links["sigma (mm)"].to_numpy()
    assert links["length (m)"].to_numpy() == pytest.approx(lengths, abs=0.5)
    assert links["weight"].to_numpy() == pytest.approx(errors**-2)
    rated = 2 + 1e-6 * 1000 * lengths  # 2 mm + 1 ppm
    assert (rated - 0.06 < errors).all()
    assert (errors < 1.5 * rated + 0.06).all()
    assert not (survey.columns["price"] % 50).any()
    assert not (links["price"] % 10).any()


def test_a_change_of_core_is_less_certain_than_a_change_of_substituent():
    ligands = engine.generate("ligands:300")
    links = ligands.link_frame()
    first, second = (links[end].str.partition("-")[0] for end in ("source", "target"))
    assert ligands.unit == "kcal/mol"
    assert links["sigma (kcal/mol)"][first == second].between(0.1, 0.4).all()
    assert links["sigma (kcal/mol)"][first != second].between(0.5, 1).all()


def test_each_plant_stands_behind_a_transformer_of_its_own_rating():
    grid = engine.generate("power-grid:300")
    plants = grid.columns["generator"] == 1
    assert plants.sum() == 100
    assert ((grid.columns["capacity_pu"] > 0) == plants).all()
    reactances = grid.columns["capacity_pu"][plants] / grid.degrees[plants]
    assert reactances == pytest.approx(0.12, rel=0.005)


@pytest.mark.parametrize("name", INVENTED)
def test_it_survives_every_export_and_a_study_opens_as_it_was(name, tmp_path):
    network = engine.generate(f"{name}:12")
    result = engine.select(network, 2)
    for ending in WRITERS.keys() - {".geojson"}:  # An invented place is nowhere on the globe.
        engine.save(result, tmp_path / f"saved{ending}")
    assert contents(engine.open_study(tmp_path / "saved.study.json").network) == contents(network)
    again = engine.select(engine.read(tmp_path / "saved.graphml"), 2)
    assert again.leaders == result.leaders
    assert again.objective == pytest.approx(result.objective)
    assert again.unit == result.unit


@pytest.mark.parametrize("name", INVENTED)
@pytest.mark.parametrize("command", ["inspect", "select -k 2", "sweep -k 1:2", "link -k 1"])
def test_every_command_takes_it(name, command, capsys):
    main([*command.split(), f"{name}:9", "--json"])
    assert "invented" in json.dumps(json.loads(capsys.readouterr().out))

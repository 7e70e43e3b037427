"""`run`, `sweep` and `compare`: what they take, and what they return."""

import html
import json
import subprocess
import sys
from pathlib import Path

import numpy
import pandas
import pytest
from greedy import Greedy

import swarmlet

MWIS = {"protocol": {"name": "mwis"}}


def command(*arguments):
    program = Path(sys.executable).with_name("swarmlet")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=True).stdout


def test_a_path_gives_what_the_installed_program_prints(project):
    path = project / "configs/warehouse.toml"
    result = swarmlet.run(path, set={"network.delay": [0, 1]}, engine="batch")
    assert result.json == json.loads(command("run", path, "--json", "--set=network.delay=[0,1]"))
    assert result.objective == result.json["oracle"]["objective"]
    assert result.messages.delivered == pandas.DataFrame(result.rounds).delivered.sum()


def test_a_dict_names_files_from_the_working_directory():
    Path("a b.csv").write_text("id,x,y\n007,0,0\n=1+1,5,0\n")
    result = swarmlet.run({"robots.file": "a b.csv", "faults": [], "mobility": None, **MWIS})
    assert sorted(row["id"] for row in result.robots) == ["007", "=1+1"]
    assert pandas.DataFrame(result.robots).x.sum() == 5


@pytest.mark.parametrize(
    "positions, selected",
    [
        (numpy.array([[0, 0], [1, 0], [2, 0]]), ["1", "3"]),
        (numpy.array([0.0, 1.0, 2.0]), ["1", "3"]),
        ([(0, 0, 0), (0, 0, 1), (0, 0, 2)], ["1", "3"]),
        (pandas.DataFrame([[0, 0], [1, 0], [2, 0]]), ["1", "3"]),
        (pandas.DataFrame({"x": [0, 1, 2], "weight": [1, 5, 1]}, index=list("abc")), ["b"]),
        (pandas.DataFrame({"id": [7, 9], "x": [0, 5], "y": 0}, index=[3, 4]), ["7", "9"]),
        ([{"id": "é", "x": 0, "y": 0}], ["é"]),
    ],
)
def test_positions_come_in_many_forms(positions, selected):
    assert swarmlet.run(MWIS, positions=positions).solution == {"selected": selected}


def test_positions_replace_those_of_the_scenario_and_stay_with_the_results(scenario):
    result = swarmlet.run(scenario, positions=[(0, 0), (3, 0)], out="kept")
    assert len(result.robots) == 2
    assert json.loads(command("run", "kept/scenario.toml", "--json"))["digest"] == result.digest


@pytest.mark.parametrize(
    "arguments, words",
    [
        ({"set": {"network.los": 0.1}}, "loss"),
        ({"set": {"seed": object()}}, "cannot hold"),
        ({"positions": numpy.zeros((3, 4))}, "1 to 3 coordinates"),
        ({"positions": [(0, 0), (1,)]}, "differ"),
        ({"positions": []}, "no positions"),
        ({"positions": [(0, float("nan"))]}, "nan"),
        ({"protocol": Greedy}, "an instance"),
        ({"protocol": Greedy(), "engine": "batch"}, "tcp"),
    ],
)
def test_bad_input_is_named(scenario, arguments, words):
    with pytest.raises(swarmlet.InputError, match=words):
        swarmlet.run(scenario, **arguments)


def test_a_swarm_that_does_not_settle_is_a_result(scenario):
    assert not swarmlet.run(scenario, set={"schedule.max_rounds": 2}).stabilized


def test_a_notebook_gets_the_report_as_text_in_a_frame(scenario):
    result = swarmlet.run(scenario)
    shown = result._repr_html_()
    assert shown.count("<") == 2 and html.escape(result.report) in shown
    assert len(repr(result)) < 500


def test_a_sweep_sets_protocols_beside_the_built_in_ones(scenario):
    vary = {"protocol.variant": ["refined"], "network.delay": [[0, 0], [0, 2]]}
    curves = swarmlet.sweep(scenario, {"one": Greedy(), "two": Greedy()}, vary=vary, seeds=2)
    runs = pandas.DataFrame(curves.runs)
    assert len(runs) == 12 and runs.valid.all() and len(curves.summary) == 6
    ratios = runs.groupby("protocol.variant").ratio.mean()
    assert ratios["one"] == ratios["two"] < ratios["refined"]
    alone = swarmlet.run(scenario, Greedy(), set={"seed": 2, "network.delay": [0, 2]})
    assert runs.digest.iloc[-1] == alone.digest


def test_a_sweep_is_extended_unless_its_protocol_has_changed(scenario, capsys):
    swarmlet.sweep(scenario, Greedy(), seeds=1, out="curves")
    assert len(swarmlet.sweep(scenario, Greedy(), seeds=2, out="curves").runs) == 2
    assert "Found 1 of 2" in capsys.readouterr().err
    changed = Greedy()
    changed.setting = 1
    with pytest.raises(swarmlet.InputError, match="different sweep"):
        swarmlet.sweep(scenario, changed, seeds=2, out="curves")


def test_a_comparison_has_a_row_for_each_variant(scenario):
    rows = pandas.DataFrame(swarmlet.compare(scenario, Greedy()).rows).set_index("variant")
    assert list(rows.index) == ["classic", "refined", "mesh", "greedy"]
    assert rows.objective["greedy"] == swarmlet.run(scenario, Greedy()).objective
    assert rows.json_messages.notna().tolist() == [False, False, False, True]


def test_a_script_serves_the_command_line(project):
    agent = f"--agent={sys.executable} {project / 'examples/greedy.py'}"
    printed = command("run", project / "configs/mwis.toml", agent)
    assert "mwis (greedy)" in printed and "(valid)" in printed and "JSON text" in printed

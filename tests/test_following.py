"""Each paper's notebook follows its assumptions: its figures, its scorecard and its asserts."""

import ast
import re
from importlib import import_module

import nbformat
import pytest

from hazlib.io import write_network
from hazlib.lifeline.paper import small_network
from hazlib.publish.contents import CHAPTERS
from hazlib.publish.execute import bundled_environment, execute, read_notebook
from hazlib.publish.pages import claims

every_paper = pytest.mark.parametrize(
    "chapter", [c for c in CHAPTERS if c.package], ids=lambda c: c.stem
)


def assumptions(chapter):
    return import_module(f"hazlib.{chapter.package}.paper").Assumptions


def figures(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    named = {o.get("metadata", {}).get("hazlib", {}).get("figure", ""): o for o in outputs}
    return {name: o.data["image/png"] for name, o in named.items() if re.match(r"fig\d", name)}


@every_paper
def test_one_cell_near_the_top_lists_every_default(chapter):
    code = [cell for cell in read_notebook(chapter.path).cells if cell.cell_type == "code"]
    (cell,) = [cell for cell in code if "parameters" in cell.metadata.get("tags", [])]
    assert code.index(cell) < 4
    call = ast.parse(cell.source).body[-1].value
    typed = {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}
    assert typed == {name: about.default for name, about in assumptions(chapter).about().items()}
    assert any(about.is_file for about in assumptions(chapter).about().values())


@every_paper
def test_each_default_is_plausible_and_has_a_reason(chapter):
    for name, about in assumptions(chapter).about().items():
        assert about.is_plausible(about.default), name
        assert len(about.reason) > 20, name


@every_paper
def test_other_plausible_assumptions_change_the_figures_and_the_scorecard(chapter, tmp_path):
    # The last cell fails if the notebook has used any code kept for the first edition.
    guard = "import sys\nassert not [m for m in sys.modules if m.startswith('hazlib.legacy.')]"
    notebook = read_notebook(chapter.path)
    notebook.cells.append(nbformat.v4.new_code_cell(guard))
    nbformat.write(notebook, path := tmp_path / chapter.path.name)
    first, second = (
        execute(path, bundled_environment(), settings=other.changed())
        for other in assumptions(chapter)().plausible(2, seed=13)
    )
    drawn, again = figures(first), figures(second)
    changed = {name for name in drawn if drawn[name] != again[name]}
    # Each paper's last figure is its result; an earlier one may be a sketch, or printed data.
    assert any(name.startswith(max(drawn)[:4]) for name in changed)
    assert len(changed) >= 2
    values = [[row["computed"] for row in claims(run)] for run in (notebook, first, second)]
    assert values[0] != values[1] != values[2]
    assert len({tuple(row["claim"] for row in claims(run)) for run in (notebook, first)}) == 1


def test_a_readers_network_is_never_called_ours(tmp_path):
    write_network(small_network(), path := tmp_path / "pipes.geojson")
    run = execute(CHAPTERS[3].path, bundled_environment(), settings={"network": str(path)})
    outputs = (output for cell in run.cells for output in cell.get("outputs", []))
    captions = " ".join(o.get("metadata", {}).get("hazlib", {}).get("caption", "") for o in outputs)
    assert "your network" in captions.lower()
    assert "invented" not in captions

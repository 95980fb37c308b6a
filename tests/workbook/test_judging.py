"""Assumptions and verdicts, on a toy paper whose supports are known in closed form."""

import pickle
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pytest
from PIL import Image
from scipy.stats import binomtest

from hazlib import InputError
from hazlib.workbook import (
    Assumed,
    Claim,
    Input,
    assume,
    display,
    hinge_chart,
    judge,
    new_figure,
    own_file,
    show,
    show_assumptions,
    show_fitted,
    verdict_explorer,
)
from hazlib.workbook.judging import wilson_interval


@dataclass(frozen=True, kw_only=True)
class Toy(Assumed):
    paper: ClassVar[int] = 3
    level: float = assume(250.0, "why", unit="gal", between=(100, 500), limits=(10, 5000))
    shape: str = assume("trace", "why", among=("trace", "plane"), also=("dot",))
    rate: float = assume(0.01, "why", between=(0.001, 0.1), log=True)
    seed: int = assume(0, "why", between=(0, 999), limits=(0, 1e9))
    grid: int = assume(30, "why", limits=(5, 200))
    site: tuple = assume((135.0, 35.0), "why")
    network: Any = own_file("yours")


def findings(a):
    every = a.inputs("level", "shape", "rate")
    outcomes = {
        "printed": (False, [Input("Table 1", "printed", "")]),
        "always": (a.level > 0, every),
        "never": (a.level < 0, every),
        "high": (a.level > 300, every),
        "plane": (a.shape == "plane", every),
        "middle": (0.004 < a.rate < 0.025, every),
        "mostly": (a.level > 140, every),
        "absent": (None, every),
    }
    return [Claim(name, "yes", f"{a.level:g}", *rest) for name, rest in outcomes.items()]


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.setattr(display, "display", lambda data, **more: outputs.append(data | more))
    monkeypatch.setattr(display, "_run", dict(display._run))
    return outputs


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"level": -1}, "'level'.*10 to 5000 gal"),
        ({"level": float("nan")}, "'level'.*not a number"),
        ({"level": True}, "'level'.*not a number"),
        ({"level": np.ones(2)}, "'level'.*not a number"),
        ({"shape": "Plane"}, "'shape'.*'trace', 'plane', 'dot'"),
        ({"rate": 0}, "'rate'.*above zero"),
        ({"grid": 7.5}, "'grid'.*whole"),
        ({"site": 135}, "'site'.*of the form"),
        ({"network": "nowhere.csv"}, "'network'.*no file"),
        ({"fitted": "no"}, "'fitted'"),
        ({"levl": 1}, "'levl'; choose from level, shape"),
    ],
)
def test_a_value_that_cannot_be_used_is_refused_by_name(values, cause):
    for make in (Toy, Toy().replace):
        with pytest.raises(InputError, match=cause):
            make(**values)


def test_plausible_sets_fill_the_ranges_and_keep_the_readers_file():
    mine = Toy(network=object(), grid=9, level=4000, fitted=True)
    sets = mine.plausible(40, seed=1)
    assert sets == mine.plausible(40, seed=1) != mine.plausible(40, seed=2)
    assert np.allclose(sorted(s.level for s in sets), np.arange(105, 500, 10), atol=5.5)
    assert sum(s.rate < 0.01 for s in sets) == sum(s.shape == "plane" for s in sets) == 20
    assert {(s.network, s.grid, s.fitted) for s in sets} == {(mine.network, 9, False)}
    assert pickle.loads(pickle.dumps(Toy(level=300))) == Toy(level=300.0)


def test_support_verdicts_and_hinges():
    card = {claim.claim: claim for claim in judge(findings, Toy())}
    exact = {"always": 1, "never": 0, "high": 0.5, "plane": 0.5, "middle": 0.398, "mostly": 0.9}
    assert {name: card[name].support for name in exact} == pytest.approx(exact, abs=2 / 64)
    verdicts = {"printed": "differs", "always": "consistent", "never": "differs"}
    verdicts |= {"high": "depends", "absent": "unchecked"}
    assert {name: card[name].verdict for name in verdicts} == verdicts
    assert card["printed"].support is card["absent"].support is None
    hinges = {"always": (), "high": ("level",), "plane": ("shape",), "middle": ("rate",)}
    assert {name: card[name].hinges_on for name in hinges} == hinges
    assert [name for name in card if card[name].borderline] == ["mostly"]
    assert (card["high"].holds, judge(findings, Toy(level=400))[3].holds) == (False, True)


def test_no_verdict_flips_with_the_sample_unless_it_is_borderline():
    cards = [judge(findings, Toy(), count, seed) for count in (16, 64, 200) for seed in range(5)]
    flipped = [rows for rows in zip(*cards, strict=True) if len({r.verdict for r in rows}) > 1]
    assert flipped
    assert all(row.borderline for rows in flipped for row in rows)


def test_the_interval_is_wilsons():
    expected = binomtest(7, 64).proportion_ci(0.99, "wilson")
    assert wilson_interval(7, 64) == pytest.approx(tuple(expected), rel=1e-3)


def test_luck_is_named_when_nothing_else_explains_the_outcome():
    def lucky(a):
        return [Claim("c", "", "", a.seed % 2 == 0, a.inputs("level", "seed"))]

    assert judge(lucky, Toy())[0].hinges_on == ("seed",)


def test_a_set_that_fails_is_counted_with_a_readers_file_and_raised_without():
    def fussy(a):
        if a.level > 300:
            raise InputError("too few events")
        return findings(a)

    assert "of the 64 sets could be judged" in judge(fussy, Toy(network=object()))[1].note
    with pytest.raises(InputError, match="too few"):
        judge(fussy, Toy())


def test_the_fit_changes_only_what_it_must_and_its_line_runs(shown):
    card = judge(lambda a: findings(a)[3:], Toy(), count=8)
    assert card.fitted.changed().keys() == {"level", "shape"}
    show_fitted(card)
    said, _, code = shown[0]["text/plain"].rpartition("\n")
    assert "They all hold" in said
    names = {"assumed": Toy()}
    exec(code, names)
    assert names["assumed"] == card.fitted
    assert all(claim.holds for claim in findings(names["assumed"])[3:7])
    show_fitted(judge(findings, Toy()))
    assert "The best fails on “never”." in shown[1]["text/plain"]


def test_the_chart_and_the_explorer_show_the_sample():
    card = judge(findings, Toy())
    ax = hinge_chart(card).axes[0]
    rows = [label.get_text() for label in ax.get_yticklabels()]
    high = dict(zip(rows, ax.images[0].get_array()[:, 2], strict=True))
    assert (high["level (gal): 100 to 233"], high["level (gal): 367 to 500"]) == (0, 100)
    explorer = verdict_explorer(card)
    assert "3 of the 6" in explorer.message
    explorer.set(level="400", shape="plane")
    assert "5 of the 6" in explorer.message


def test_a_card_with_nothing_to_sample_says_so(shown):
    card = judge(lambda a: [replace(c, holds=None) for c in findings(a)], Toy())
    show_fitted(card)
    texts = shown[0]["text/plain"], hinge_chart(card).axes[0].texts[0].get_text()
    assert all("No claim" in text for text in (*texts, verdict_explorer(card).message))


def test_a_pair_of_numbers_is_checked_and_may_come_as_a_list():
    assert Toy(site=[140, 36]).site == (140.0, 36.0)
    with pytest.raises(InputError, match="'east' is not a number"):
        Toy(site=("east", 36))


def test_the_search_joins_values_that_no_sampled_set_has_together(shown):
    def narrow(a):
        return [
            Claim("high", "", "", a.level > 470, a.inputs("level")),
            Claim("rare", "", "", a.rate < 0.0014, a.inputs("rate")),
        ]

    card = judge(narrow, Toy())
    assert not card.outcomes.all(axis=1).any()
    assert card.outcome(card.fitted).all()
    assert card.fitted.changed().keys() == {"level", "rate"}
    show_fitted(card)
    assert "together in 0 of the 64" in shown[0]["text/plain"]
    assert "They all hold under the set below" in shown[0]["text/plain"]


def test_the_fitted_report_names_only_a_choice_that_is_narrowed(shown):
    def either(a):
        holds = a.level > (150 if a.shape == "plane" else 420)
        return [Claim("either", "", "", holds, a.inputs("level", "shape"))]

    card = judge(either, Toy())
    assert set(card[0].hinges_on) == {"level", "shape"}
    show_fitted(card)
    assert "In those, level is" in shown[0]["text/plain"]
    assert "shape is" not in shown[0]["text/plain"]


def test_findings_must_be_the_same_claims_under_all_assumptions():
    with pytest.raises(InputError, match="the same claims"):
        judge(lambda a: findings(a)[: 3 if a.level > 300 else 4], Toy())


def test_the_table_records_changes_and_fitted_figures_say_so(shown, tmp_path):
    (mine := tmp_path / "<b>.csv").touch()
    show_assumptions(Toy(level=900, network=str(mine), fitted=True))
    record = shown[0]["metadata"]["hazlib"]["assumptions"]
    assert record["changed"] == {"level": 900, "network": "<b>.csv"}
    assert "outside the plausible range" in shown[0]["text/plain"]
    assert "&lt;b&gt;.csv" in shown[0]["text/html"]
    figure = new_figure()[0]
    show(figure, "Figure 2.", "fig2")
    assert "no evidence" in shown[-1]["text/plain"]
    assert "no evidence" in figure.texts[0].get_text()


def test_a_scan_appears_beside_its_figure_only(shown, tmp_path, monkeypatch):
    monkeypatch.setenv("HAZLIB_DATA", str(tmp_path))
    (tmp_path / "originals").mkdir()
    for name in ("3_fig2.png", "2_fig3.png", "3_fig4_b.JPG"):
        Image.new("RGB", (9, 9)).save(tmp_path / "originals" / name)
    show_assumptions(Toy())
    for name in ("fig2", "fig2_left", "fig3", "fig4_a", "fig4_b", "map"):
        show(new_figure(size=(1, 1))[0], name=name)
    found = [output["metadata"]["hazlib"].get("original") for output in shown[1:]]
    assert found == ["3_fig2.png", "3_fig2.png", None, None, "3_fig4_b.JPG", None]
    assert shown[1]["text/html"].count("<img") == 2
    (tmp_path / "originals/3_fig1.png").write_text("no picture")
    with pytest.raises(InputError, match=r"3_fig1\.png"):
        show(new_figure(size=(1, 1))[0], name="fig1")

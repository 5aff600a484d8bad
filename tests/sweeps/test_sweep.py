"""Sweeps of a bar whose tip moves by force / stiffness."""

import csv
import math
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fendac
from fendac.sweeps.cases import of_samples
from fendac.sweeps.table import FailureProbability
from tests.support.builders import command

BAR = """A bar
PARAMETR
force = 1
stiff = 100

2, 1, 1, 1, 0, 1, 1
1, 2, 1, 1, 0, 0, 0., 0., 0.5
NODCOORD
1, 0, 0.
2, 0, 1.
RESTRAIN
1, 0, 1
LOADCASE
1
2, 0, force
LOADFILE
1 loads/record.csv
NODEHIST
2, 1, 1
ELMNTGRP
1, 1, 1
1, 1., stiff
1, 1, 1, 2
"""
# It ends its process, as the system does when memory runs out.
KILLER = """
import os
from fendac.plugins import transform

@transform
def die(model):
    if model.load_cases[1].values.max() == 13:
        os._exit(1)
"""


@pytest.fixture
def deck(tmp_path):
    (tmp_path / "loads").mkdir()
    (tmp_path / "loads/record.csv").write_text("0,0\n1,1\n")
    (tmp_path / "bar.dat").write_text(BAR)
    return tmp_path / "bar.dat"


def rows_of(folder):
    with open(folder / "sweep.csv", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_grid_gives_a_row_for_each_case_and_a_page(deck, capsys):
    assert command("sweep", deck, "--vary", "force=1,-2", "--vary", "stiff=10:30:3") == 0
    rows = rows_of(deck.with_suffix(".sweep"))
    assert [(row["force"], row["stiff"]) for row in rows] == [(f, k) for f in ("1", "-2") for k in ("10", "20", "30")]
    assert_allclose([float(row["n2_d1"]) for row in rows], [float(r["force"]) / float(r["stiff"]) for r in rows])
    assert {row["status"] for row in rows} == {"completed"} and "6 of 6 cases" in capsys.readouterr().err
    assert '"results":[["greatest_displacement"' in (deck.with_suffix(".sweep") / "sweep.html").read_text()


def test_a_second_call_runs_only_what_is_missing_or_has_changed(deck, tmp_path, monkeypatch):
    monkeypatch.setattr("fendac.sweeps.page.render", lambda *_: "")
    out = tmp_path / "out"
    assert fendac.sweep(deck, out, vary={"force": [1, 2]}).ran == 2
    with open(out / "sweep.jsonl", "a") as journal:
        journal.write('["cut sho')
    again = fendac.sweep(deck, out, vary={"force": [3, 2, 1]})
    assert again.ran == 1 and again.table["n2_d1"] == pytest.approx([0.03, 0.02, 0.01])
    assert fendac.sweep(deck, out, vary={"force": [3]}).ran == 0
    (tmp_path / "loads/record.csv").write_text("0,0\n1,5\n")
    assert fendac.sweep(deck, out, vary={"force": [3]}).table["n2_d1"] == pytest.approx([0.15])


def test_a_bad_case_or_a_killed_worker_costs_only_itself(deck, tmp_path):
    (tmp_path / "killer.py").write_text(KILLER)
    (tmp_path / "cases.csv").write_text("force;stiff\r\n1;10\r\n13;10\r\n2;-5\r\n\r\n4;10\r\n", encoding="utf-16")
    with fendac.load_plugin(tmp_path / "killer.py"):
        table = fendac.sweep(deck, cases=tmp_path / "cases.csv", workers=2).table
    assert table["status"] == ["completed", "killed", "refused", "completed"]
    assert_allclose(table["n2_d1"], [0.1, np.nan, np.nan, 0.4])
    assert table["message"][2].startswith("bar.dat:22:")


def test_files_stand_in_for_the_decks_own_and_their_names_stay_text(deck, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "=1+1.rec").write_text("0,0\n0.5,-7\n1,2\n")
    (tmp_path / "b$_$<i>.rec").write_text("0,0\n1,3\n")
    assert command("sweep", deck, "--files", "record.csv=*.rec", "--result", "peak:n2_d1", "-o", "out", "-q") == 0
    rows = rows_of(tmp_path / "out")
    assert [row["record.csv"] for row in rows] == ["'=1+1.rec", "b$_$<i>.rec"]
    assert_allclose([float(row["peak:n2_d1"]) for row in rows], [0.07, 0.03])
    assert "<i>" not in (tmp_path / "out/sweep.html").read_text()


@pytest.mark.parametrize(
    ("text", "mean", "deviation"),
    [
        ("normal(10,2)", 10, 2),
        ("lognormal(10, 4)", 10, 4),
        ("uniform(1,4)", 2.5, 0.75**0.5),
        ("triangular(0,3,6)", 3, 1.5**0.5),
    ],
)
def test_samples_have_their_mean_and_deviation_and_keep_to_their_seed(text, mean, deviation):
    values = [case["c"] for case in of_samples({"c": text}, 20_000, 1)]
    assert_allclose([np.mean(values), np.std(values)], [mean, deviation], rtol=0.03)
    assert [case["c"] for case in of_samples({"other": text, "c": text}, 5, 1)] == values[:5]
    assert of_samples({"c": text}, 1, 2)[0]["c"] != values[0]


def test_the_interval_of_a_probability_is_wilsons():
    """At its ends, the observed share lies 1.96 standard deviations from the probability."""
    for end in FailureProbability(3, 40, 0).interval:
        assert abs(3 / 40 - end) / math.sqrt(end * (1 - end) / 40) == pytest.approx(1.96, abs=1e-3)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "nothing is varied"),
        (["--vary", "forse=1,2"], "its parameters are force, stiff"),
        (["--vary", "force=1,x"], "'x', which is not a number"),
        (["--vary", "force=1:2"], "FROM:TO:COUNT"),
        (["--vary", "force=1", "--set", "force=2"], "both set and varied"),
        (["--vary", "force=1", "--sample", "FORCE=normal(1,1)", "--count", "2"], "varied twice"),
        (["--sample", "force=normal(1,1)"], "and a count"),
        (["--sample", "force=gauss(1,1)", "--count", "2"], "is not a distribution"),
        (["--sample", "force=lognormal(-1,1)", "--count", "2"], "no lognormal distribution"),
        (["--files", "record.csv=none*.csv"], "there is no file none*.csv"),
        (["--files", f"other.csv={__file__}"], "which are loads/record.csv"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_written(deck, words, message, capsys):
    assert command("sweep", deck, *words) == 2
    assert message in capsys.readouterr().err and not deck.with_suffix(".sweep").exists()


def test_a_users_own_table_is_not_replaced(deck, tmp_path):
    (tmp_path / "sweep.csv").write_text("mine")
    assert command("sweep", deck, "--vary", "force=1", "-o", tmp_path) == 2
    assert (tmp_path / "sweep.csv").read_text() == "mine"


def test_without_dask_the_message_says_what_to_install(deck, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(fendac.FendacError, match=r"extra \[dask\]"):
        fendac.sweep(deck, vary={"force": [1]}, scheduler="tcp://127.0.0.1:1")


def test_a_cluster_needs_no_shared_disk_and_outlives_a_killed_worker(deck, tmp_path):
    import dask
    from distributed import LocalCluster

    def remove_the_inputs(done, total):
        for name in ("bar.dat", "loads/record.csv", "killer.py"):
            (tmp_path / name).unlink(missing_ok=True)

    (tmp_path / "killer.py").write_text(KILLER)
    on_loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(n_workers=1, threads_per_worker=1, local_directory=str(tmp_path), **on_loopback) as cluster,
        fendac.load_plugin(tmp_path / "killer.py"),
    ):
        forces = [1, 2, 13, 4, 5, 6]
        found = fendac.sweep(
            deck, vary={"force": forces}, scheduler=cluster.scheduler_address, progress=remove_the_inputs
        )
    assert found.table["status"] == ["killed" if force == 13 else "completed" for force in forces]
    assert_allclose(found.table["n2_d1"], [0.01, 0.02, np.nan, 0.04, 0.05, 0.06])

"""Sweeps and tables."""

import pickle
import threading
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import scadkit


def test_a_sweep_builds_every_combination_in_order(box):
    seen = []

    def progress(it):
        seen.append((it.done, it.total, it.error, threading.current_thread()))

    built = box.sweep(width=np.arange(10, 30, 10), lid=[False, True]).build_all(progress=progress)
    assert [it.measurements.size for it in built] == [(10, 10, 4), (10, 10, 5), (20, 10, 4), (20, 10, 5)]
    assert (built[1].label, built[1].values["lid"]) == ("width=10-lid=true", True)
    assert seen == [(done, 4, None, threading.main_thread()) for done in (1, 2, 3, 4)]


def test_swept_values_arrive_unchanged(box):
    labels = ["a,b", "1:5", "[", " x ", "", "7", '"', "two\nlines"]
    assert [it.values["label"] for it in box.sweep(label=labels).build_all()] == labels
    sizes = [[1, 2, 3], [0.1, 1e-8 + 1, 1 / 3]]
    model = scadkit.from_source("size = [1, 1, 1]; cube(size);")
    assert [it.values["size"] for it in model.sweep(size=sizes).build_all()] == sizes


def test_bad_sweeps(box):
    with pytest.raises(TypeError, match="list of values"):
        box.sweep(label="abc")
    with pytest.raises(scadkit.Error, match="no values"):
        box.sweep(width=[]).build_all()
    with pytest.raises(scadkit.Error):
        box.sweep(width=[10, 20]).build()


def test_saving_a_table(box):
    Path("orders.csv").write_text("label,width\nAda,30\nBob,40\n")
    paths = box.table("orders.csv").save_all("out", "stl", "off", name="{label}", ascii=True)
    assert paths == [Path("out", name) for name in ("Ada.stl", "Ada.off", "Bob.stl", "Bob.off")]
    assert paths[2].read_text("utf-8").startswith("solid")
    assert scadkit.open(paths[3]).build().measurements.size[0] == 40


def test_a_failure_does_not_stop_the_others():
    model = scadkit.from_source('n = 1; assert(n != 2, "not two"); cube(n);').sweep(n=[1, 2, 3])
    with pytest.raises(scadkit.BatchError, match="n=2: .*not two") as caught:
        model.save_all("out", "stl")
    error = pickle.loads(pickle.dumps(caught.value))
    assert [label for label, _ in error.failures] == ["n=2"] and str(error) == str(caught.value)
    assert error.results == sorted(Path("out").iterdir()) and len(error.results) == 2


def test_an_exception_in_the_callback_stops_the_batch():
    def stop(_):
        raise LookupError

    with pytest.raises(LookupError):
        scadkit.from_source("n = 1; cube(n);").sweep(n=range(1, 2000)).save_all("out", "stl", progress=stop)
    assert 0 < len(list(Path("out").iterdir())) < 1000


def test_arranging_gives_one_result(box):
    built = box.sweep(width=[10, 20, 30]).arrange(35, 100, gap=2).build()
    assert built.measurements.volume == approx(60 * 40)
    assert len(built.meshes) == 3 and built.measurements.size[0] <= 35

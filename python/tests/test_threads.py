"""The GIL, Ctrl-C, threads and processes. Each script runs in a process of its own, so a hang is a failure."""

import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from pytest import approx

PRELUDE = """
import os, signal, threading, time, scadkit
toolkit = scadkit.Toolkit(limits={"steps": 10**18})
endless = toolkit.from_source("n = 0; for (a = [0:9999], b = [0:9999], c = [0:9999]) if (a < 0) cube();")
"""


def run(script):
    code = PRELUDE + textwrap.dedent(script)
    result = subprocess.run([sys.executable, "-c", code], check=False, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


@pytest.mark.parametrize("call", ["build()", "save('a.stl')", "sweep(n=range(50)).save_all('.', 'stl')"])
def test_ctrl_c_stops_a_build_during_which_other_threads_run(call):
    output = run(f"""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        # The timer can only fire if the build has released the GIL.
        threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
        try:
            endless.{call}
        except KeyboardInterrupt:
            # The work has ended once a pause costs no processor time.
            before = 0
            while time.process_time() > before + 0.002:
                before = time.process_time()
                time.sleep(0.5)
            print(toolkit.from_source("cube(2);").build().measurements.size)
    """)
    assert output == "(2.0, 2.0, 2.0)"
    assert not list(Path().iterdir())


def test_threads_share_a_model(box):
    with ThreadPoolExecutor(8) as pool:
        volumes = pool.map(lambda width: box.set(width=width).build().measurements.volume, range(10, 60))
    assert list(volumes) == approx([width * 40 for width in range(10, 60)])


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks by default")
def test_a_forked_process_builds_or_refuses_but_never_hangs():
    output = run("""
        model = toolkit.from_source("n = 1; cube(n);").sweep(n=[1, 2])
        def build_in_child():
            if os.fork() == 0:
                signal.alarm(100)
                try:
                    print(len(model.build_all()), flush=True)
                except RuntimeError as error:
                    print("spawn" in str(error), flush=True)
                os._exit(0)
            os.wait()
        model.parameters()
        build_in_child()
        model.build_all()
        build_in_child()
    """)
    assert output.split() == ["2", "True"]

"""What only a real process shows: pipes, signals, terminals and a full disk."""

import os
import pty
import resource
import select
import signal
import subprocess
import sys
import termios
import time
from contextlib import contextmanager, suppress

import pytest

from tests.support.cli import COMMAND, run, run_process

PIPE = subprocess.PIPE
PATIENCE = 60  # seconds before a hung process fails its test


@contextmanager
def started(*arguments, **streams):
    streams = {"stdin": PIPE, "stdout": PIPE, "stderr": PIPE, **streams}
    with subprocess.Popen([*COMMAND, *map(str, arguments)], bufsize=0, **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def answer(process, line):
    process.stdin.write(line)
    assert select.select([process.stdout], [], [], PATIENCE)[0], "no answer while the pipe is open"
    return process.stdout.readline()


@contextmanager
def terminal():
    """A terminal's descriptor, and a function that returns what it has shown so far."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    shown = bytearray()

    def screen(wait=0.0):
        while select.select([ours], [], [], wait)[0]:
            shown.extend(os.read(ours, 65536))
        return bytes(shown)

    try:
        yield theirs, screen
    finally:
        os.close(ours)
        os.close(theirs)


@pytest.mark.parametrize(
    ("line", "answers"),
    [
        ("cert --jobs 1", [b"v1:S(2v)\n", b"v1:S(3v)\n"]),
        ("cert --jobs 2", [b"v1:S(2v)\n", b"v1:S(3v)\n"]),
        ("recognize", [b"cograph\n", b"cograph\n"]),
        ("dedup", [b"A_\n", b"Bw\n"]),
    ],
)
def test_a_slow_pipe_is_answered_line_by_line(line, answers):
    with started(*line.split()) as process:
        assert [answer(process, record) for record in (b"A_\n", b"Bw\n")] == answers


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_closed_pipe_ends_the_run_in_silence(jobs):
    with started("cert", "--jobs", jobs) as process:
        answer(process, b"A_\n")
        process.stdout.close()
        process.stdin.write(b"A_\n")
        assert process.wait(PATIENCE) == 141
        assert process.stderr.read() == b""


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_while_waiting_for_input(jobs):
    with started("cert", "--jobs", jobs) as process:
        answer(process, b"A_\n")
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130
        assert process.stderr.read() == b"nlc2index: interrupted\n"


def test_ctrl_c_while_the_kernel_loads(kernel):
    program = """
import signal, sys
from nlc2index.cli import main

def interrupt(frame, event, argument):
    if frame.f_code.co_filename == "<internal>":  # nanobind's own code
        sys.setprofile(None)
        print("sent", flush=True)
        signal.raise_signal(signal.SIGINT)

sys.setprofile(interrupt)
sys.exit(main())
"""
    command, variables = [sys.executable, "-c", program, "cert"], {**os.environ, "NLC2INDEX_ENGINE": "kernel"}
    done = subprocess.run(command, input=b"", capture_output=True, env=variables, timeout=PATIENCE)
    if b"sent" not in done.stdout:
        pytest.skip("this nanobind runs no Python code as it starts")
    assert (done.returncode, done.stderr) == (130, b"nlc2index: interrupted\n")


def test_ctrl_c_while_nobody_reads_the_output(tmp_path):
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with suppress(BlockingIOError):
        while True:
            os.write(writing, bytes(4096))
    os.set_blocking(writing, True)
    (tmp_path / "graphs.g6").write_text("DQ\nA_\n")
    flags = "--format", "graph6", "--skip-bad", "--jobs", 1, tmp_path
    with open(reading), open(writing, "w"), started("cert", *flags, stdout=writing) as process:
        assert select.select([process.stderr], [], [], PATIENCE)[0]  # the bad record's warning: it is running
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_part_of_an_output_file(tmp_path, number):
    with started("dedup", "-o", tmp_path / "out.g6") as process:
        deadline = time.monotonic() + PATIENCE
        while not os.listdir(tmp_path) and time.monotonic() < deadline:
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait(PATIENCE) == 128 + number
    assert os.listdir(tmp_path) == []


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_behind_standard_output():
    with open("/dev/full", "wb") as full, started("cert", stdout=full) as process:
        _, err = process.communicate(b"A_\n", PATIENCE)
    assert (process.returncode, err) == (2, b"nlc2index: error: No space left on device\n")


def test_an_output_file_that_does_not_fit_is_left_as_it_was(tmp_path):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    path = tmp_path / "out"
    path.write_text("before")
    quiet = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    outcome = run_process("cert", "-o", path, stdin="A_\n" * 50, preexec_fn=limit_files, env=quiet)
    assert (outcome.status, outcome.err) == (2, f"nlc2index: error: {path}: File too large\n")
    assert (path.read_text(), os.listdir(tmp_path)) == ("before", ["out"])


def test_a_terminal_gets_a_progress_bar():
    with terminal() as (device, screen), started("cert", stderr=device) as process:
        deadline = time.monotonic() + PATIENCE
        while b"graphs/s" not in screen(0.05) and time.monotonic() < deadline:
            answer(process, b"A_\n")
        assert b"graphs/s" in screen()


def test_a_narrow_terminal_gets_the_share_of_a_file(tmp_path):
    (tmp_path / "graphs.g6").write_text("A_\n" * 1000)
    at_once = "from nlc2index import cli; from nlc2index.cli.output import progress as p;"
    at_once += "p._DELAY_SECONDS = p._REDRAW_SECONDS = 0; cli.main()"
    with terminal() as (device, screen), open(tmp_path / "graphs.g6") as file:
        termios.tcsetwinsize(device, (24, 30))
        command = [sys.executable, "-c", at_once, "cert"]
        subprocess.run(command, stdin=file, stdout=PIPE, stderr=device, timeout=PATIENCE, check=True)
        lines = screen(0.05).decode().split("\r")
    assert any(line.startswith("100%|") and "00:00 left" in line for line in lines)
    assert max(map(len, lines)) < 30


def test_a_pipe_gets_no_progress_bar():
    with started("cert") as process:
        answer(process, b"A_\n")
        time.sleep(0.6)
        assert process.communicate(b"A_\n" * 3, PATIENCE) == (b"v1:S(2v)\n" * 3, b"")


def test_a_terminal_gets_the_inputs_own_text_escaped():
    given = b"graph6,name\nBw,\x1b[2Jgone\n"
    with terminal() as (device, screen), started("dedup", stdout=device) as process:
        process.communicate(given, PATIENCE)
        assert screen(0.05) == b"graph6,name\r\nBw,\\x1b[2Jgone\r\n"
    assert run("dedup", stdin=given).out == given.decode()

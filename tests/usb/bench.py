"""What one case works with: adapters, what is at their far ends, and programs in the machine.

All of it is taken away when the case ends, so the next one starts afresh.
"""

import os
import shlex
import socket
import subprocess
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from image import HOLDER
from machine import ENDS_WITH_US, Adapter, Failure, Machine, Result

MODEL = "mitsubishi-wl6700u"
# An emulated machine on a busy computer can miss the model's own time-out.
REPLY_TIMEOUT_MS = 20000
FOLDER = "/tmp/case"
# Any report fails a case. Without the hint, Valgrind 3.19 remarks on TIOCEXCL.
VALGRIND = (
    "valgrind -q --leak-check=full --show-leak-kinds=definite --sim-hints=lax-ioctls "
    f"--log-file={FOLDER}/%p.valgrind"
)


def expect(actual: object, expected: object) -> None:
    if actual != expected:
        raise Failure(f"got {actual!r}, expected {expected!r}")


def expect_in(text: str, *parts: str) -> None:
    for part in parts:
        if part not in text:
            raise Failure(f"{part!r} is not in:\n{text}")


def as_user(user: str, line: str) -> str:
    """`tech` is in the ports' group, and `visitor` is not."""
    return f"cd {FOLDER} && su {user} -c {shlex.quote(f'export HOME={FOLDER}; {line}')}"


class Process:
    """A program in the background of the machine."""

    _numbers = count()

    def __init__(self, machine: Machine, user: str, command: str) -> None:
        self._machine = machine
        self._user = user
        self._files = files = f"{FOLDER}/{next(self._numbers)}"
        program = shlex.quote(f"echo $$ >{files}.pid; exec {command}")
        self._launch(f"sh -c {program}; echo $? >{files}.status")
        self.pid = self._wait_for_number("pid")

    def _launch(self, line: str) -> None:
        self._machine.output(f"({as_user(self._user, line)}) >{self._files}.out 2>&1 &")

    def _has_number(self, kind: str) -> bool:
        return self._machine.run(f"test -s {self._files}.{kind}").status == 0

    def _wait_for_number(self, kind: str) -> int:
        self._machine.wait_until(
            lambda: self._has_number(kind), lambda: f"no {kind} after:\n{self.shown()}"
        )
        return int(self._machine.output(f"cat {self._files}.{kind}"))

    def shown(self) -> str:
        return self._machine.output(f"cat {self._files}.out")

    def wait_for(self, *parts: str) -> None:
        def shows_all() -> bool:
            has_ended = self._has_number("status")
            text = self.shown()
            if has_ended:
                expect_in(text, *parts)
            return all(part in text for part in parts)

        self._machine.wait_until(shows_all, lambda: f"{parts} never came:\n{self.shown()}")

    def stop(self, signal: str = "TERM") -> None:
        if not self._has_number("status"):
            self._machine.run(f"kill -{signal} {self.pid}")
            self._wait_for_number("status")


class Console(Process):
    """A program in tmux, at 80x24."""

    def _tmux(self, arguments: str) -> str:
        return self._machine.output(as_user(self._user, f"tmux -S {self._files}.tmux {arguments}"))

    def _launch(self, line: str) -> None:
        settings = r"set -g remain-on-exit \; set -g status off"
        terminal = "set -g default-terminal screen-256color"
        self._tmux(rf"start \; {settings} \; {terminal} \; new -d -x 80 -y 24 {shlex.quote(line)}")

    def shown(self) -> str:
        return self._tmux("capture-pane -p")

    def press(self, *keys: str) -> None:
        self._tmux(f"send-keys {shlex.join(keys)}")

    def quit(self) -> None:
        self.press("F10")
        expect(self._wait_for_number("status"), 0)

    def stop(self, signal: str = "TERM") -> None:
        super().stop(signal)
        self._tmux("kill-server")


class Bench(ExitStack):
    def __init__(self, machine: Machine, program: str, simulator: Path, valgrind: bool) -> None:
        super().__init__()
        self.machine = machine
        self._program = f"{VALGRIND if valgrind else ''} {program} --timeout {REPLY_TIMEOUT_MS}"
        self._simulator = simulator
        self._adapters = 0
        machine.output(f"rm -rf {FOLDER} && mkdir -m 777 {FOLDER}")
        self.callback(self._expect_no_valgrind_report)

    def _expect_no_valgrind_report(self) -> None:
        if report := self.machine.run(f"cat {FOLDER}/*.valgrind").out:
            raise Failure(f"Valgrind reports:\n{report}")

    def _adapter(self, far_port: int) -> Adapter:
        adapter = Adapter(self.machine, ("FIRST", "SECOND")[self._adapters], far_port)
        self._adapters += 1
        self.callback(adapter.unplug)
        adapter.plug(self._adapters)
        return adapter

    def projector(self, *values: str, model: str = MODEL) -> Adapter:
        """Plugs in an adapter that leads to a simulated projector with these values."""
        command = f"sim -m {model} --state on --listen tcp://127.0.0.1:0".split()
        simulator = self.enter_context(
            subprocess.Popen(
                [
                    *ENDS_WITH_US,
                    self._simulator,
                    *command,
                    *(f"--fault={value}" for value in values),
                ],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={"HOME": "/nonexistent", "PATH": os.defpath},
            )
        )
        self.callback(simulator.kill)
        assert simulator.stdout
        return self._adapter(int(simulator.stdout.readline().split(b":")[-1]))

    def bare_cable(self) -> tuple[Adapter, socket.socket]:
        """Plugs in an adapter whose far end the case reads and writes itself."""
        with socket.create_server(("127.0.0.1", 0)) as listener:
            adapter = self._adapter(listener.getsockname()[1])
            far_end = self.enter_context(listener.accept()[0])
        far_end.settimeout(self.machine.timeout)
        return adapter, far_end

    def run(self, adapter: Adapter, arguments: str, status: int = 0, user: str = "tech") -> Result:
        return self._run(f"-p {adapter.path} {arguments}", status, user)

    def run_site(self, ports: dict[str, str], arguments: str) -> Result:
        """`ports` has the port for each name. No row names its model."""
        rows = " ".join(f"{name},{port}" for name, port in ports.items())
        self.machine.output(f"printf '%s\\n' name,port {rows} >{FOLDER}/site.csv")
        return self._run(f"--projectors site.csv {arguments}", 0, "tech")

    def _run(self, arguments: str, status: int, user: str) -> Result:
        result = self.machine.run(as_user(user, f"{self._program} {arguments}"))
        if result.status != status:
            raise Failure(
                f"{arguments}: status {result.status}, not {status}\n{result.out}{result.err}"
            )
        return result

    def _start(self, user: str, command: str) -> Process:
        process = Process(self.machine, user, command)
        self.callback(process.stop, "KILL")
        return process

    def start(self, adapter: Adapter, arguments: str) -> Process:
        return self._start("tech", f"{self._program} -p {adapter.path} {arguments}")

    def hold(self, adapter: Adapter, way: str, user: str) -> Process:
        holder = self._start(user, f"{HOLDER} {way} {adapter.path}")
        holder.wait_for("holding")
        return holder

    def console(self, adapter: Adapter, options: str = "") -> Console:
        command = f"{self._program} -p {adapter.path} -m {MODEL} {options}"
        console = Console(self.machine, "tech", command)
        self.callback(console.stop, "KILL")
        return console

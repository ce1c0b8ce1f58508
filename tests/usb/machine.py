"""A Debian kernel under QEMU, with a shell to run commands in and FTDI adapters to plug in."""

import json
import re
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from image import installed

# Put before a command, so that it does not outlive a run that is killed.
ENDS_WITH_US = ("setpriv", "--pdeathsig", "KILL")


class Failure(Exception):
    """A case has seen something wrong; the machine can go on to the next."""


@dataclass(frozen=True)
class Result:
    status: int
    out: str
    err: str


class Machine:
    def __init__(
        self, shell: socket.socket, monitor: socket.socket, usb_log: Path, timeout: float
    ) -> None:
        self.usb_log = usb_log
        self.timeout = timeout
        shell.settimeout(2 * timeout)
        monitor.settimeout(timeout)
        self._shell = shell.makefile("rwb")
        self._monitor = monitor.makefile("rwb")
        self.control("qmp_capabilities")
        if self._shell.readline() != b"ready\n":
            raise ConnectionError("the machine did not start")

    def control(self, command: str, **arguments: object) -> None:
        """Gives QEMU an order in its QMP protocol."""
        self._monitor.write(json.dumps({"execute": command, "arguments": arguments}).encode())
        self._monitor.flush()
        for line in self._monitor:
            reply = json.loads(line)
            if "error" in reply:
                raise ConnectionError(f"{command}: {reply['error']}")
            if "return" in reply:
                return
        raise ConnectionError("QEMU has ended")

    def run(self, line: str) -> Result:
        """Runs one line of shell as root."""
        self._shell.write(line.encode() + b"\n")
        self._shell.flush()
        numbers = [self._shell.readline() for _ in range(3)]
        if not all(numbers):
            raise ConnectionError("the machine has stopped")
        status, *sizes = map(int, numbers)
        return Result(status, *(self._shell.read(size).decode(errors="replace") for size in sizes))

    def output(self, line: str) -> str:
        result = self.run(line)
        if result.status != 0:
            raise Failure(f"{line}\nended with status {result.status}:\n{result.out}{result.err}")
        return result.out

    def wait_until(self, condition: Callable[[], object], problem: Callable[[], str]) -> None:
        start = time.monotonic()
        while not condition():
            waited = time.monotonic() - start
            if waited > self.timeout:
                raise Failure(problem())
            # Each look takes processor time from the program that is waited for.
            time.sleep(min(0.1 + waited / 4, 5))


@contextmanager
def boot(work: Path, kernel: Path, initrd: Path, timeout: float) -> Iterator[Machine]:
    """The machine has no network and no disk. Its logs are work/console and work/usb."""
    shell, shell_end = socket.socketpair()
    monitor, monitor_end = socket.socketpair()
    options: list[tuple[str, str | Path]] = [
        ("-accel", "tcg"),
        ("-m", "768"),
        ("-display", "none"),
        ("-kernel", kernel),
        ("-initrd", initrd),
        # The timer check can fail, and stop the kernel, when the computer is busy.
        ("-append", "console=ttyS0 quiet panic=-1 no_timer_check mitigations=off"),
        ("-serial", f"file:{work}/console"),
        ("-chardev", f"socket,id=shell,fd={shell_end.fileno()}"),
        ("-serial", "chardev:shell"),
        ("-chardev", f"socket,id=monitor,fd={monitor_end.fileno()}"),
        ("-mon", "chardev=monitor,mode=control"),
        ("-trace", "usb_serial_*"),
        ("-D", work / "usb"),
    ]
    command: list[str | Path] = [
        installed("qemu-system-x86_64"),
        "-nodefaults",
        "-no-reboot",
        "-usb",
    ]
    with shell_end, monitor_end:
        qemu = subprocess.Popen(
            [*ENDS_WITH_US, *command, *(word for option in options for word in option)],
            stdin=subprocess.DEVNULL,
            pass_fds=[shell_end.fileno(), monitor_end.fileno()],
        )
    with qemu, shell, monitor:
        try:
            yield Machine(shell, monitor, work / "usb", timeout)
        finally:
            qemu.kill()


class Adapter:
    """An emulated FT232, whose cable leads to a TCP port on the host's loopback."""

    _numbers = count()

    def __init__(self, machine: Machine, serial_number: str, far_port: int) -> None:
        self.path = ""
        self._machine = machine
        self._serial_number = serial_number
        self._id = f"adapter{next(self._numbers)}"
        self._usb_socket = 0
        self._usb_address = 0
        self._log_start = 0
        address = {"type": "inet", "data": {"host": "127.0.0.1", "port": str(far_port)}}
        cable = {"type": "socket", "data": {"addr": address, "server": False, "nodelay": True}}
        machine.control("chardev-add", id=self._id, backend=cable)

    def plug(self, usb_socket: int) -> None:
        """Returns once the port is there, with the group and mode that udev would give it."""
        machine = self._machine
        properties = {
            "serial": self._serial_number,
            "port": str(usb_socket),
            "always-plugged": True,
        }
        machine.control(
            "device_add", driver="usb-serial", id=self._id, chardev=self._id, **properties
        )
        self._usb_socket = usb_socket
        device = f"/sys/bus/usb/devices/1-{usb_socket}"
        find = f"cd {device}/*:1.0/ttyUSB*/tty && ls /dev/$(ls)"
        machine.wait_until(
            lambda: machine.run(find).status == 0, lambda: machine.output("dmesg | tail")
        )
        self.path = machine.output(find).strip()
        # QEMU's latency timer starts at 0, and the real chip's at 16 ms.
        self._usb_address = int(
            machine.output(
                f"cd {device}/*:1.0/ttyUSB* && echo 16 >latency_timer && cat {device}/devnum"
            )
        )
        self._log_start = machine.usb_log.stat().st_size
        machine.output(f"chgrp dialout {self.path} && chmod 660 {self.path}")

    def unplug(self) -> None:
        if not self._usb_socket:
            return
        machine = self._machine
        machine.control("device_del", id=self._id)
        is_gone = f"test ! -e /sys/bus/usb/devices/1-{self._usb_socket}"
        self._usb_socket = 0
        machine.wait_until(
            lambda: machine.run(is_gone).status == 0, lambda: "the adapter is still there"
        )

    def requests(self, pattern: str = ".*") -> list[str]:
        """What the driver has told the chip since it was plugged in, in the words of QEMU's log."""
        log = self._machine.usb_log.read_text()[self._log_start :]
        return re.findall(rf"dev 0:{self._usb_address} {pattern}$", log, re.MULTILINE)

    def modem_requests(self) -> list[int]:
        """The kernel sends one of these each time that the port is opened."""
        return [int(value, 16) for value in self.requests(r"got control 0x4001, value (\w+)")]

    def raised_lines(self) -> set[str]:
        # The high byte of a request says which lines to change, and the low byte how.
        levels = 0
        for request in self.modem_requests():
            changed = request >> 8
            levels = levels & ~changed | request & changed
        return {name for name, bit in (("DTR", 1), ("RTS", 2)) if levels & bit}

    def latency(self) -> int:
        name = Path(self.path).name
        return int(self._machine.output(f"cat /sys/bus/usb-serial/devices/{name}/latency_timer"))

    def line(self) -> str:
        """Such as "9600 8N1"."""
        baud = int(self.requests(r"baud rate (\d+)")[-1])
        parity, bits, stop_bits = re.findall(r"\b\w\b", self.requests("parity (.*)")[-1])
        # The chip divides a clock, so its rates are near the standard ones.
        return f"{round(baud / 1200) * 1200} {bits}{parity}{stop_bits}"

    def has_flow_control(self) -> bool:
        return self.requests(r"flow control (\d+)")[-1] != "0"

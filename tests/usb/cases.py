"""The cases. Each runs the installed program, as an ordinary user unless it says otherwise."""

import json
import socket
from collections.abc import Callable
from configparser import ConfigParser
from pathlib import Path

from bench import FOLDER, MODEL, Bench, Process, expect, expect_in
from machine import Adapter, Failure

Case = Callable[[Bench], None]
CASES: list[Case] = []
EVERY_BYTE = bytes(range(256))
XOFF = b"\x13"


def case(function: Case) -> Case:
    CASES.append(function)
    return function


@case
def detect(bench: Bench) -> None:
    adapter = bench.projector()
    found = json.loads(bench.run(adapter, "detect --json").out)
    expect((found["model"], found["baud"], found["port"]), (MODEL, 9600, adapter.path))
    expect(adapter.line(), "9600 8N1")


@case
def status(bench: Bench) -> None:
    adapter = bench.projector("input=dvi", "lamp-expiring")
    shown = json.loads(bench.run(adapter, f"-m {MODEL} status --json").out)
    expected = {"power": "on", "input": "dvi", "lamp-hours": 1843.5, "errors": ["lamp-expiring"]}
    expect({name: shown[name] for name in expected}, expected)


@case
def get(bench: Bench) -> None:
    adapter = bench.projector("brightness=-7", "contrast=21")
    expect(bench.run(adapter, f"-m {MODEL} get brightness contrast").out, "-7\n21\n")


@case
def set_and_read_back(bench: Bench) -> None:
    adapter = bench.projector("brightness=-7")
    [write] = json.loads(bench.run(adapter, f"-m {MODEL} set brightness=12 --json").out)
    expect((write["outcome"], write["value"]), ("confirmed", 12))
    expect(bench.run(adapter, f"-m {MODEL} get brightness").out, "12\n")


@case
def send(bench: Bench) -> None:
    exchange = json.loads(bench.run(bench.projector(), f"-m {MODEL} send 00vLE --json").out)
    frames = [(frame["direction"], bytes.fromhex(frame["hex"])) for frame in exchange["frames"]]
    expect(frames, [("sent", b"00vLE\r"), ("received", b"00vLE184330\r")])


@case
def snapshot(bench: Bench) -> None:
    values = {"contrast": "21", "keystone-v": "-3", "lamp-mode": "low"}
    adapter = bench.projector(*(f"{name}={value}" for name, value in values.items()))
    bench.run(adapter, f"-m {MODEL} snapshot hall.ini")
    saved = ConfigParser()
    saved.read_string(bench.machine.output(f"cat {FOLDER}/hall.ini"))
    expect({name: saved["settings"].get(name) for name in values}, values)
    bench.run(adapter, f"-m {MODEL} diff hall.ini", status=0)


@case
def console(bench: Bench) -> None:
    adapter = bench.projector("input=dvi")
    screen = bench.console(adapter)
    screen.wait_for("link ok", "DVI", "1843 h 30 min")
    screen.press("F4", ":set brightness=12", "Enter")
    screen.wait_for("confirmed")
    screen.quit()
    expect(bench.run(adapter, f"-m {MODEL} get brightness").out, "12\n")


def expect_bytes(far_end: socket.socket, expected: bytes) -> None:
    received = b""
    try:
        while len(received) < len(expected) and expected.startswith(received):
            received += far_end.recv(4096)
    except TimeoutError:
        pass
    expect(received, expected)


class Tap:
    """A tap between two adapters, with the case at the far end of each."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        to_projector, self._projector = bench.bare_cable()
        to_controller, self._controller = bench.bare_cable()
        self.adapters = (to_projector, to_controller)

    def start(self, options: str = "") -> Process:
        to_projector, to_controller = self.adapters
        arguments = f"-m raw {options} tap --plain --from {to_controller.path}"
        process = self._bench.start(to_projector, arguments)
        process.wait_for("side is open", "connected")
        return process

    def expect_clear(self, data: bytes) -> None:
        """An echo or an added byte would show in the round after its own."""
        for round_bytes in (data, b"end\r"):
            self._controller.sendall(round_bytes)
            expect_bytes(self._projector, round_bytes)
            self._projector.sendall(round_bytes[::-1])
            expect_bytes(self._controller, round_bytes[::-1])


@case
def tap_carries_every_byte(bench: Bench) -> None:
    tap = Tap(bench)
    process = tap.start("-b 19200")
    tap.expect_clear(EVERY_BYTE)
    expect([adapter.line() for adapter in tap.adapters], ["19200 8N1"] * 2)
    process.stop()


@case
def parity_leaves_ff_unharmed(bench: Bench) -> None:
    """The kernel marks a parity error as FF 00 and the byte, and so doubles a true FF."""
    tap = Tap(bench)
    process = tap.start("--line 8E1")
    tap.expect_clear(b"\xff\x00A\xff\xff\xff\x00\x00" + EVERY_BYTE + b"\xff" * 5000)
    for adapter in tap.adapters:
        expect(adapter.line(), "9600 8E1")
        expect_in(bench.machine.output(f"stty -F {adapter.path} -a | xargs"), " parmrk inpck ")
    process.stop()


@case
def flow_control_left_on(bench: Bench) -> None:
    tap = Tap(bench)
    for adapter in tap.adapters:
        bench.machine.output(f"stty -F {adapter.path} 1200 crtscts ixon ixoff ixany istrip cstopb")
        earlier_program = bench.hold(adapter, "open", "tech")
        expect(adapter.has_flow_control(), True)
        earlier_program.stop()
    process = tap.start()
    tap.expect_clear(XOFF + EVERY_BYTE + XOFF)
    for adapter in tap.adapters:
        expect((adapter.has_flow_control(), adapter.line()), (False, "9600 8N1"))
    process.stop()


@case
def binary_values(bench: Bench) -> None:
    """To a Hitachi these inputs are 0D, 11, 13 and 00, and these hours are 13 FF."""
    adapter = bench.projector("lamp-hours=65299", model="hitachi")
    for line in ("8N1", "8E1"):
        bench.machine.output(f"stty -F {adapter.path} ixon ixoff icrnl istrip")
        call = f"-m hitachi --line {line}"
        for name in ("hdmi2", "hdbaset", "displayport", "computer1"):
            [write] = json.loads(bench.run(adapter, f"{call} set input={name} --json").out)
            expect((write["outcome"], write["value"]), ("confirmed", name))
        expect(bench.run(adapter, f"{call} get lamp-hours").out, "65299\n")


@case
def site_on_two_adapters(bench: Bench) -> None:
    """Two of the rows name one adapter, whose lock would turn the second away."""
    hall, lab = bench.projector("brightness=-7"), bench.projector("brightness=3")
    bench.machine.output(f"ln -s {hall.path} {FOLDER}/alias")
    ports = {"hall": hall.path, "lab": lab.path, "again": f"{FOLDER}/alias"}

    def brightnesses() -> list[int]:
        rows = json.loads(bench.run_site(ports, "get brightness --json").out)
        return [row["result"]["brightness"] for row in rows]

    expect(brightnesses(), [-7, 3, -7])
    bench.run_site(ports, "--yes set brightness=12")
    expect(brightnesses(), [12, 12, 12])


def expect_busy(bench: Bench, way: str, holder_user: str, user: str, is_named: bool) -> None:
    """The holder's settings must survive the attempt, and the port must work once it has gone."""
    adapter = bench.projector()
    bench.machine.output(f"stty -F {adapter.path} 2400")
    holder = bench.hold(adapter, way, holder_user)
    refusal = bench.run(adapter, f"-m {MODEL} get power", status=3, user=user).err
    expect_in(refusal, f"hold_port (pid {holder.pid})" if is_named else "in use")
    expect(
        (adapter.line(), adapter.raised_lines(), adapter.latency()),
        ("2400 8N1", {"DTR", "RTS"}, 16),
    )
    if way == "exclusive":
        expect_in(bench.machine.run(f"su tech -c ': <{adapter.path}'").err, "busy")
    holder.stop()
    expect(bench.run(adapter, f"-m {MODEL} get power", user=user).out, "on\n")


@case
def port_held_open(bench: Bench) -> None:
    expect_busy(bench, "open", holder_user="tech", user="tech", is_named=True)


@case
def port_held_with_flock(bench: Bench) -> None:
    expect_busy(bench, "flock", holder_user="root", user="tech", is_named=True)


@case
def port_held_exclusively(bench: Bench) -> None:
    """A user cannot see which of root's programs has the port."""
    expect_busy(bench, "exclusive", holder_user="root", user="tech", is_named=False)


@case
def port_held_exclusively_stops_root(bench: Bench) -> None:
    """The kernel would let root open it."""
    expect_busy(bench, "exclusive", holder_user="tech", user="root", is_named=True)


@case
def waiting_for_a_lock_leaks_nothing(bench: Bench) -> None:
    """As with a holder in another container, only an attempt to take the lock reveals it."""
    adapter = bench.projector()
    holder = bench.hold(adapter, "flock", "root")
    bench.machine.output("mount --bind /dev/null /proc/locks")
    bench.callback(bench.machine.output, "umount /proc/locks")
    screen = bench.console(adapter)
    screen.wait_for("in use")
    opens = len(adapter.modem_requests())
    bench.machine.wait_until(lambda: len(adapter.modem_requests()) >= opens + 5, screen.shown)
    descriptors = bench.machine.run(f"ls -l /proc/{screen.pid}/fd").out
    expect_in(descriptors, "/dev/pts/")
    # Two may belong to an attempt that is under way.
    if descriptors.count(adapter.path) > 2:
        raise Failure(f"descriptors are piling up:\n{descriptors}")
    holder.stop()
    screen.wait_for("link ok")
    screen.quit()


@case
def user_outside_the_group(bench: Bench) -> None:
    adapter = bench.projector()
    problem = json.loads(bench.run(adapter, "detect --json", status=3, user="visitor").out)
    expect(problem["problem"], "denied")
    refusal = bench.run(adapter, f"-m {MODEL} status", status=3, user="visitor").err
    expect_in(refusal, "sudo usermod -aG dialout")


@case
def rate_that_the_adapter_lacks(bench: Bench) -> None:
    adapter = bench.projector()
    problem = json.loads(bench.run(adapter, "-b 4000000 detect --json", status=3).out)
    expect(problem["problem"], "refused")
    expect_in(problem["reason"], "4000000")


@case
def line_changes_live(bench: Bench) -> None:
    """Termios has no name for 14400 or 96000."""
    adapter = bench.projector("brightness=-7")
    screen = bench.console(adapter, "-b 14400 --capture live.cap")
    # QEMU's cable holds CTS, DSR and DCD up.
    screen.wait_for("link ok", "14400 8N1", "DTR on, RTS on, CTS on, DSR on, DCD on, RI off")
    screen.wait_for("DTR ●RTS ●CTS ●DSR ●DCD ·RI")
    expect(adapter.line(), "14400 8N1")
    opens = adapter.modem_requests()
    changes = {":baud 96000": "96000 8N1", ":line 7E2": "96000 7E2", ":baud 9600": "9600 7E2"}
    for command, line in changes.items():
        screen.press(command, "Enter")
        screen.wait_for(f"{adapter.path} {line}", "link ok")
        expect(adapter.line(), line)
    screen.press(":baud 4000000", "Enter")
    screen.wait_for("cannot be set to 4000000", f"{adapter.path} 9600 7E2")
    expect(adapter.line(), "9600 7E2")
    screen.press(":get brightness", "Enter")
    screen.wait_for(" -7 ")
    # DTR never dropped, so the port stayed open.
    expect(adapter.modem_requests(), opens)
    screen.quit()
    recorded = bench.machine.output(f"sed -n 's/^# line: //p' {FOLDER}/live.cap")
    expect(recorded.splitlines(), ["14400 8N1", *changes.values()])


@case
def unplug_and_return(bench: Bench) -> None:
    adapter = bench.projector("brightness=-7")
    screen = bench.console(adapter)
    screen.wait_for("link ok")
    first_path = adapter.path
    adapter.unplug()
    screen.wait_for("unplugged")
    adapter.plug(2)
    # It would have another name if the console had kept the dead descriptor.
    expect(adapter.path, first_path)
    screen.wait_for("link ok")
    screen.press("F4", ":set brightness=12", "Enter")
    screen.wait_for("confirmed")
    screen.quit()


@case
def return_under_another_name(bench: Bench) -> None:
    adapter = bench.projector("input=dvi")
    screen = bench.console(adapter)
    screen.wait_for("link ok")
    first_path = adapter.path
    adapter.unplug()
    screen.wait_for("unplugged")
    other = bench.projector()
    expect(other.path, first_path)
    adapter.plug(1)
    screen.wait_for("link ok", adapter.path, "DVI")
    screen.quit()
    expect(other.requests(), [])


@case
def different_adapter_is_offered(bench: Bench) -> None:
    adapter = bench.projector("input=dvi")
    screen = bench.console(adapter)
    screen.wait_for("link ok", "DVI")
    adapter.unplug()
    screen.wait_for("unplugged")
    other = bench.projector("input=s-video")
    offer = ("A different adapter has appeared", "SECOND", f"Ctrl-O Use {Path(other.path).name}")
    screen.wait_for(*offer)
    screen.press("F4", "Enter", ":no other key takes it", "Left")
    screen.wait_for(*offer, "no other key takes it")
    expect(other.requests(), [])
    screen.press("C-o")
    screen.wait_for("link ok", "S-Video")
    screen.quit()


def while_open_and_after(
    bench: Bench, adapter: Adapter, read: Callable[[], object]
) -> list[object]:
    screen = bench.console(adapter)
    screen.wait_for("link ok")
    while_open = read()
    screen.quit()
    return [while_open, read()]


@case
def low_latency_while_open(bench: Bench) -> None:
    adapter = bench.projector()
    expect(while_open_and_after(bench, adapter, adapter.latency), [1, 16])
    expect(adapter.requests(r"got control 0x4009, value (\w+)"), ["0x1", "0x10"])


@case
def low_latency_is_put_back_after_a_signal(bench: Bench) -> None:
    tap = Tap(bench)
    process = tap.start()
    expect([adapter.latency() for adapter in tap.adapters], [1, 1])
    process.stop("TERM")
    expect([adapter.latency() for adapter in tap.adapters], [16, 16])


@case
def dtr_and_rts_are_up_while_open(bench: Bench) -> None:
    adapter = bench.projector()
    # Another program may have left the port either way.
    for hang_up in ("hupcl", "-hupcl"):
        bench.machine.output(f"stty -F {adapter.path} {hang_up}")
        expect(while_open_and_after(bench, adapter, adapter.raised_lines), [{"DTR", "RTS"}, set()])


# Valgrind in an emulator is slow to start, so it gets the few cases that reach the most code.
VALGRIND_CASES: list[Case] = [detect, parity_leaves_ff_unharmed, different_adapter_is_offered]

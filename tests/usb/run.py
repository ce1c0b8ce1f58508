"""Runs the installed program in Debian's kernels, on an emulated FTDI adapter.

`make check-usb` and `make check-valgrind` call this in the build folder; see doc/testing.md.
"""

import argparse
import shutil
import signal
import subprocess
import sys
import textwrap
from collections.abc import Callable
from functools import partial
from hashlib import sha256
from pathlib import Path

import image
from bench import Bench, expect
from cases import CASES, VALGRIND_CASES, Case
from machine import Failure, Machine, boot

LIBRARY_VERSIONS = {"bookworm": "0.1.1", "trixie": "0.1.2"}
# In seconds. Only a failing case waits this long, so they can allow for a very busy computer.
TIMEOUT = 180
VALGRIND_TIMEOUT = 900


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--root", type=Path, required=True, help="the DESTDIR of `make install`")
    parser.add_argument("--program", required=True, help="the program's path within that")
    parser.add_argument("--valgrind", action="store_true")
    parser.add_argument("names", nargs="*", help="releases and cases to run")
    arguments = parser.parse_args()
    known = [*LIBRARY_VERSIONS, *(case.__name__ for case in CASES)]
    for name in set(arguments.names) - set(known):
        parser.error(f"'{name}' is none of: {' '.join(known)}")
    return arguments


def report(name: str, check: Callable[[], None]) -> bool:
    try:
        check()
    except (Failure, KeyError, ValueError, IndexError) as problem:
        print(f"FAIL: {name}")
        # A case's own failure comes before those of its clearing up.
        cause: BaseException | None = problem
        while cause:
            print(textwrap.indent(f"{type(cause).__name__}: {cause}".rstrip(), "    "))
            cause = cause.__context__
        return False
    print(f"PASS: {name}")
    return True


def expect_library(machine: Machine, program: str, release: Path, version: str) -> None:
    """Compares files, because 0.1.2 still gives its version as 0.1.1 when asked."""
    expect((release / "libserialport-version").read_text().split("-")[0], version)
    loaded = f"LD_TRACE_LOADED_OBJECTS=1 {program} | grep -o '/.*libserialport[^ ]*'"
    packaged = sha256((release / "libserialport.so.0").read_bytes()).hexdigest()
    expect(machine.output(f"sha256sum $({loaded})").split()[0], packaged)


def run_case(machine: Machine, case: Case, arguments: argparse.Namespace) -> None:
    with Bench(machine, arguments.program, Path("projcon").resolve(), arguments.valgrind) as bench:
        case(bench)


def run_release(suite: str, cases: list[Case], arguments: argparse.Namespace) -> list[bool]:
    release = Path("usb", suite)
    if not release.exists():
        subprocess.run([Path(__file__).with_name("download"), suite, release], check=True)
    work = Path(f"{arguments.root}-{suite}")
    shutil.rmtree(work, ignore_errors=True)
    holder = Path("tests/usb/hold_port")
    initrd = image.pack(work, arguments.root, release, holder, arguments.valgrind)
    version = LIBRARY_VERSIONS[suite]
    timeout = VALGRIND_TIMEOUT if arguments.valgrind else TIMEOUT
    results = []
    try:
        with boot(work, release / "vmlinuz", initrd, timeout) as machine:
            check = partial(expect_library, machine, arguments.program, release, version)
            results.append(report(f"{suite}: libserialport is {version}", check))
            for case in cases:
                check = partial(run_case, machine, case, arguments)
                results.append(report(f"{suite}: {case.__name__}", check))
    except OSError as problem:
        print(f"FAIL: {suite}: the test machine: {problem}")
        print(image.output_of("tail", "-n", "40", work / "console"))
        results.append(False)
    return results


def main() -> int:
    # A case cannot clear up in a machine that Ctrl-C has ended too.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    arguments = parse_arguments()
    suites = [suite for suite in LIBRARY_VERSIONS if suite in arguments.names] or LIBRARY_VERSIONS
    usual = VALGRIND_CASES if arguments.valgrind else CASES
    cases = [case for case in CASES if case.__name__ in arguments.names] or usual
    results = [result for suite in suites for result in run_release(suite, cases, arguments)]
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())

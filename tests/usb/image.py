"""Packs the test machine's files into an initial RAM disk."""

import re
import shutil
import subprocess
from pathlib import Path

HOLDER = "/bin/hold_port"


def installed(command: str) -> Path:
    found = shutil.which(command)
    if not found:
        raise SystemExit(f"{command} is not installed; doc/testing.md lists the packages.")
    return Path(found)


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def libraries_of(program: Path) -> list[Path]:
    with program.open("rb") as file:
        if file.read(4) != b"\x7fELF":
            return []
    return [Path(name) for name in re.findall(r"(/\S+) \(0x", output_of("ldd", program))]


def valgrind_files() -> list[Path]:
    # Valgrind cannot start without the dynamic loader's symbols.
    notes = output_of("readelf", "--notes", "/lib64/ld-linux-x86-64.so.2")
    folder, name = re.findall(r"Build ID: (..)(\w+)", notes)[0]
    tools = Path("/usr/libexec/valgrind")
    return [
        installed("valgrind"),
        *Path("/usr/bin").glob("valgrind.bin"),
        tools / "memcheck-amd64-linux",
        tools / "vgpreload_core-amd64-linux.so",
        tools / "vgpreload_memcheck-amd64-linux.so",
        tools / "default.supp",
        Path(f"/usr/lib/debug/.build-id/{folder}/{name}.debug"),
    ]


def pack(work: Path, staged: Path, release: Path, holder: Path, with_valgrind: bool) -> Path:
    """`staged` is what `make install` made, and `release` is what `download` made."""
    files = {Path("/", path.relative_to(staged)): path for path in staged.rglob("*")}
    files |= {Path("/modules", path.name): path for path in release.glob("*.ko")}
    files |= {
        Path("/init"): Path(__file__).with_name("init"),
        Path("/bin/busybox"): installed("busybox"),
        Path("/bin/tmux"): installed("tmux"),
        Path(HOLDER): holder,
    }
    borrowed = [
        *Path("/usr/lib/locale/C.utf8").rglob("*"),
        *Path("/lib/terminfo").glob("s/screen*"),
        *Path("/usr/share/terminfo").glob("s/screen-256color"),
        *(valgrind_files() if with_valgrind else []),
    ]
    files |= {path: path for path in borrowed}
    files = {place: source for place, source in files.items() if not source.is_dir()}
    for library in {name for source in files.values() for name in libraries_of(source)}:
        is_under_test = library.name == "libserialport.so.0"
        files[library] = release / library.name if is_under_test else library

    root = work / "root"
    for place, source in files.items():
        copy = root / place.relative_to("/")
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, copy)
    installed("cpio")
    script = "chmod -R a+rX,u+w . && find . | cpio --quiet -o -H newc -R 0:0 >../initrd"
    subprocess.run(script, shell=True, cwd=root, check=True)
    shutil.rmtree(root)
    return work / "initrd"

"""Builds the targets of tests/fuzz/ with libFuzzer and the sanitizers, and runs them. See docs/fuzzing.md."""

from __future__ import annotations

import ast
import importlib
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .targets import BUNDLE

Context = Any  # waf has no type information

TOP = Path(__file__).resolve().parents[2]
HOME = TOP / "tests/fuzz"
LIBRARIES = [
    "LV2",
    "LILV",
    "SERD",
    "SNDFILE",
    "FLAC",
    "MPG123",
    "OGG",
    "SOXR",
    "LIBMYSOFA",
    "CAIRO",
    "M",
    "DL",
]
LANGUAGE_FLAGS = ("-std=", "-D", "-ffp-contract=", "-fno-math-errno", "-fPIC", "-W")
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
GUIDANCE = ["-fsanitize=fuzzer-no-link"]
# Compared values and the depth of the stack depend on addresses and on the scratch folder's name.
REPEATABLE = ["-fno-sanitize-coverage=trace-cmp,stack-depth,indirect-calls"]
COVERAGE = ["-fprofile-instr-generate", "-fcoverage-mapping"]

# What parsed values flow into. A long run has these under the sanitizers too.
CONSUMERS = ["plugin/**/*.c", "dsp/effects/**/*.c", "tools/cli/audio/*.c", "tools/cli/words.c"]
NOT_CONSUMERS = ["**/*_kernel.c", "**/*model.c", "plugin/ui/pane.c", "plugin/ui/drop.c"]

LIMITS = ["-malloc_limit_mb=128", "-rss_limit_mb=2048", "-timeout=300"]
LONGEST_WORD = 24
REPORT_LINES = 60


def add_options(group: Any) -> None:
    group.add_option(
        "--minutes", type=float, default=10, help="fuzz: of CPU time for each target [default: 10]"
    )


@dataclass
class Target:
    name: str
    seeds: Any  # Its module of tests/fuzz/seeds/

    def parsers(self) -> list[Path]:
        return [path for pattern in self.seeds.PARSERS for path in sorted(TOP.glob(pattern))]

    def dictionary(self) -> str:
        text = "".join(path.read_text() for path in self.parsers())
        literals = re.findall(r'"(?:[^"\\\n]|\\.)*"', re.sub(r"#include.*|//.*|'\\?.'", "", text))
        words = {
            ast.literal_eval(literal).encode("utf-8" if "\\u" in literal else "latin-1", "ignore")
            for literal in literals
            if "%" not in literal
        }
        chosen = sorted({*(word for word in words if 0 < len(word) <= LONGEST_WORD), *self.seeds.WORDS})
        return "".join('"' + "".join(f"\\x{byte:02x}" for byte in word) + '"\n' for word in chosen)


def _find_targets() -> list[Target]:
    names = [path.stem.removeprefix("fuzz_") for path in sorted(HOME.glob("fuzz_*.c"))]
    return [Target(name, importlib.import_module(f"tests.fuzz.seeds.{name}")) for name in names]


def _objects(generator: Any) -> dict[Path, str]:
    generator.post()
    tasks = getattr(generator, "compiled_tasks", [])
    return {Path(task.inputs[0].abspath()): task.outputs[0].abspath() for task in tasks}


def _compile(bld: Context, targets: list[Target], is_short: bool) -> dict[Path, str]:
    """The object for each source. What is not instrumented is taken as the product has it."""
    objects = {
        source: made
        for generator in bld.get_all_task_gen()
        for source, made in _objects(generator).items()
        if not source.is_relative_to(TOP / "dsp")
    }
    env = bld.env.derive()
    env.CC = ["clang"]
    # The short pass spends more time on compiling than on running.
    env.CFLAGS = [
        flag for flag in bld.env.CFLAGS if flag.startswith(LANGUAGE_FLAGS) and "FORTIFY" not in flag
    ]
    env.CFLAGS += ["-O0" if is_short else "-O1", "-gline-tables-only", "-fno-omit-frame-pointer", *SANITIZERS]
    env.CFLAGS += ["-Wno-nullability-extension"]  # In serd.h
    parsers = [bld.root.find_node(str(path)) for target in targets for path in target.parsers()]
    others = bld.path.ant_glob(["tests/fuzz/support/*.c", *(f"tests/fuzz/fuzz_{t.name}.c" for t in targets)])
    if not is_short:
        others += [node for node in bld.path.ant_glob(CONSUMERS, excl=NOT_CONSUMERS) if node not in parsers]
    groups = [(parsers, GUIDANCE + (REPEATABLE if is_short else COVERAGE)), (others, [])]
    for number, (sources, flags) in enumerate(groups, 100 if is_short else 200):
        more = {"includes": [".", "dsp/include"], "use": LIBRARIES, "env": env.derive(), "idx": number}
        objects |= _objects(bld(features="c", name=f"fuzz-{number}", source=sources, cflags=flags, **more))
    return objects


class Runner:
    def __init__(self, bld: Context, objects: dict[Path, str], minutes: float | None) -> None:
        """With no minutes, it makes the short pass."""
        self.built = Path(bld.variant_dir)
        self.folder = self.built / "fuzz" / ("long" if minutes is not None else "short")
        self.objects = objects
        self.minutes = minutes
        self.libraries = [str(self.built / name) for name in ("libeffects.a", "lib/libtwiddle.a")]
        for store in LIBRARIES:
            self.libraries += [f"-L{path}" for path in bld.env[f"LIBPATH_{store}"]]
            self.libraries += [f"-l{name}" for name in bld.env[f"LIB_{store}"]]

    def make_archive(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / "all.a").unlink(missing_ok=True)
        members = [made for source, made in self.objects.items() if source.parent != HOME]
        subprocess.run(["ar", "qsTc", self.folder / "all.a", *members], check=True)

    def _link(self, target: Target) -> Path:
        program = self.folder / f"fuzz_{target.name}"
        source = HOME / f"{program.name}.c"
        text = source.read_text() + (HOME / "support/confinement.c").read_text()
        wrapped = re.findall(r"(?:__wrap_|^CONFINE\([^,]+, )(\w+)", text, re.M)
        flags = ["-fsanitize=fuzzer", *SANITIZERS, *(COVERAGE if self.minutes is not None else [])]
        flags += ["-Wl,--as-needed", *(f"-Wl,--wrap={name}" for name in wrapped)]
        inputs = [self.objects[source], str(self.folder / "all.a"), *self.libraries]
        subprocess.run(["clang", *flags, *inputs, "-o", str(program)], check=True)
        return program

    def _environment(self, scratch: str) -> dict[str, str]:
        return {
            **os.environ,
            "TMPDIR": scratch,
            "TWIDDLE_BUNDLE": str(self.built / BUNDLE),
            "LLVM_PROFILE_FILE": f"{scratch}/raw.profile",
            "LSAN_OPTIONS": "print_suppressions=0",
            "UBSAN_OPTIONS": "print_stacktrace=1",
        }

    def _wait(self, process: subprocess.Popen[bytes]) -> None:
        """libFuzzer's own limit is by the clock, and a loaded machine would get less done."""
        while self.minutes is not None and process.poll() is None:
            times = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
            if sum(map(int, times)) >= 60 * self.minutes * os.sysconf("SC_CLK_TCK"):
                process.send_signal(signal.SIGUSR1)
                break
            time.sleep(0.5)
        process.wait()

    def _coverage(self, target: Target, command: list[str], scratch: str) -> str:
        subprocess.run(
            [*command, "-runs=0"], env=self._environment(scratch), capture_output=True, check=False
        )
        profile = f"{scratch}/profile"
        subprocess.run(["llvm-profdata", "merge", f"{scratch}/raw.profile", "-o", profile], check=True)
        export = ["llvm-cov", "export", "-format=lcov", command[0], f"-instr-profile={profile}"]
        total, missed = 0, []
        for name, record in re.findall(
            r"SF:(.*?)\n(.*?)end_of_record", subprocess.check_output(export, text=True), re.S
        ):
            path = Path(name).resolve()
            if path in target.parsers():
                lines = path.read_text().splitlines()
                total += record.count("\nDA:")
                numbers = map(int, re.findall(r"^DA:(\d+),0$", record, re.M))
                missed += [
                    f"{path.relative_to(TOP)}:{number}: {lines[number - 1].strip()}\n" for number in numbers
                ]
        (self.folder / f"{target.name}.missed").write_text("".join(missed))
        return f", {total - len(missed)} of {total} lines"

    def _command(self, target: Target, scratch: str) -> list[str]:
        seeds = []
        for number, seed in enumerate(target.seeds.seeds()):
            seeds.append(Path(scratch, f"seed-{number}"))
            seeds[-1].write_bytes(seed)
        seeds += sorted((HOME / "kept" / target.name).glob("*"))
        Path(scratch, "seeds").write_text(",".join(map(str, seeds)))
        Path(scratch, "words").write_text(target.dictionary())
        command = [str(self._link(target)), *LIMITS, "-close_fd_mask=2", "-print_final_stats=1", "-reload=0"]
        command += [
            f"-seed_inputs=@{scratch}/seeds",
            f"-dict={scratch}/words",
            f"-max_len={target.seeds.LONGEST}",
        ]
        command += [f"-artifact_prefix={self.folder}/{target.name}-"]
        if self.minutes is None:
            return [
                *command,
                "-seed=1",
                "-use_cmp=0",
                f"-runs={len(seeds) + target.seeds.RUNS}",
            ]
        corpus = self.folder / "corpus" / target.name
        corpus.mkdir(parents=True, exist_ok=True)
        return [*command, "-entropic_scale_per_exec_time=1", str(corpus)]

    def run(self, target: Target) -> bool:
        log = self.folder / f"{target.name}.log"
        # Each input is written to a file, which is several times faster in memory.
        with tempfile.TemporaryDirectory(
            dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None
        ) as scratch:
            command = self._command(target, scratch)
            with log.open("wb") as output:
                streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
                with subprocess.Popen(command, env=self._environment(scratch), **streams) as process:
                    self._wait(process)
            text = log.read_text(errors="replace")
            runs = re.search(r"number_of_executed_units: (\d+)", text)
            if process.returncode or not runs:
                report = [line for line in text.splitlines() if not re.match(r"#\d+\t|\tNEW_FUNC", line)]
                print(f"fuzz_{target.name}: FAILED, see {log}", *report[:REPORT_LINES], sep="\n", flush=True)
                return False
            coverage = "" if self.minutes is None else self._coverage(target, command, scratch)
        print(f"fuzz_{target.name}: {runs[1]} inputs{coverage}", flush=True)
        return True


def declare(bld: Context, only: list[str], minutes: float | None) -> None:
    """Call it once the product is declared. With no minutes, it makes the short pass."""
    tools = ["clang"] if minutes is None else ["clang", "llvm-cov", "llvm-profdata"]
    if not all(map(shutil.which, tools)) or not bld.env.WITH_WINDOW:
        bld.fatal(f"fuzz needs {', '.join(tools)} and a build with the window. Run ./waf setup fuzz.")
    every = _find_targets()
    chosen = [target for target in every if not only or any(word in target.name for word in only)]
    if not chosen:
        bld.fatal(f"Nothing matches --only. The targets are {', '.join(target.name for target in every)}.")
    runner = Runner(bld, _compile(bld, every, minutes is None), minutes)

    def run(_: Context) -> None:
        runner.make_archive()
        with ThreadPoolExecutor(bld.jobs) as pool:
            if not all(list(pool.map(runner.run, chosen))):
                bld.fatal("Fuzzing found a fault")

    bld.add_post_fun(run)

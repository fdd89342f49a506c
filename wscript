"""Twiddle's commands and configuration. The targets are in tools/build/targets.py."""

from __future__ import annotations

import logging
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from waflib import Build, ConfigSet, Configure, Context, Options

TOP = Path(Context.run_dir)
sys.path.insert(0, str(TOP))

from tools.build import (  # noqa: E402
    control_tables,
    deb,
    effects,
    fuzz,
    installation,
    manual,
    prerequisites,
    sanitizers,
    soak,
    sound,
    targets,
)
from tools.build.demo import DemoError, run_demo  # noqa: E402
from tools.build.lint import lint  # noqa: E402
from tools.build.run_tests import run_tests  # noqa: E402
from tools.build.turtle import DescriptionError  # noqa: E402

APPNAME = "twiddle"
VERSION = "1.0.0"

# Any command configures the build when it has to, with the options of the last `configure`.
Configure.autoconfig = "clobber"
FOLDER_OPTIONS = {"--prefix", "--bindir", "--libdir", "--lv2dir", "--lv2-user"}
CONFIGURE_OPTIONS = {*FOLDER_OPTIONS, "--no-ui", "--no-ffmpeg", "--no-werror"}

# waf logs its command line, and would print a traceback for a file name that is not UTF-8.
logging.raiseExceptions = False

# Contraction is off so that a sample's value cannot depend on whether a loop's body or its tail made it.
CODE_FLAGS = [
    "-std=c11",
    "-D_GNU_SOURCE=",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fvisibility=hidden",
    "-fPIC",
]
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow"]
SANITIZED = {
    "TWIDDLE_THINNED": "1",
    "LSAN_OPTIONS": f"suppressions='{TOP}/tests/support/known-leaks.txt':print_suppressions=0",
}
TEST_SETTINGS = {
    "address": {"CK_EXCLUDE_TAGS": "hosts traps recordings", "CK_TIMEOUT_MULTIPLIER": "5", **SANITIZED},
    "thread": {"CK_INCLUDE_TAGS": "threads", "CK_TIMEOUT_MULTIPLIER": "10", **SANITIZED},
    "aarch64": {"CK_TIMEOUT_MULTIPLIER": "20"},
}
REQUIRED_LIBRARIES = {
    "LV2": "lv2",
    "LILV": "lilv-0",
    "SERD": "serd-0",
    "SNDFILE": "sndfile >= 1.1.0",
    "FLAC": "flac",
    "MPG123": "libmpg123 >= 1.27",
    "OGG": "ogg",
    "SOXR": "soxr",
    "LIBMYSOFA": "libmysofa",
    "EBUR128": "libebur128",
}
WINDOW_LIBRARIES = {"CAIRO_XLIB": "cairo-xlib", "X11": "x11"}
FFMPEG = "libavformat >= 59.27"  # That of FFmpeg 5.1
OPTIONAL_LIBRARIES = ("cairo", "check", "jack", "fftw3f", "libavutil")


def options(opt: Any) -> None:
    opt.load("compiler_c")
    group = opt.add_option_group("Twiddle")
    group.add_option("--lv2dir", help="where the bundle is installed [default: LIBDIR/lv2]")
    group.add_option(
        "--lv2-user", action="store_true", help="install the bundle into ~/.lv2, the rest into ~/.local"
    )
    group.add_option("--no-ui", action="store_true", help="build without the window, and so without X11")
    group.add_option("--no-ffmpeg", action="store_true", help="build the command without M4A and video")
    group.add_option("--no-werror", action="store_true", help="let compiler warnings pass")
    group.add_option("--input", help="demo: denoise this file")
    group.add_option(
        "--only",
        default="",
        help="test, bench, fuzz, soak, train, score: names; lint: paths; comma-separated",
    )
    group.add_option("--build", choices=list(TEST_SETTINGS), help="test: use this special build")
    fuzz.add_options(group)
    group.add_option("--smoke", action="store_true", help="test, fuzz, train: a short pass, as in CI")
    sound.add_options(group)
    soak.add_options(group)


def init(_: Any) -> None:
    # Otherwise `install --prefix=X` would install wherever the last configure said.
    is_asked = any(word.partition("=")[0] in CONFIGURE_OPTIONS for word in sys.argv)
    builds = [index for index, name in enumerate(Options.commands) if name not in ("setup", "distclean")]
    if is_asked and builds and "configure" not in Options.commands:
        Options.commands.insert(builds[0], "configure")
    if Options.options.build in sanitizers.FLAGS and "test" in Options.commands:  # They take objects from it.
        Options.commands.insert(Options.commands.index("test"), "build")


def setup(ctx: Any) -> None:
    """installs the packages that the commands after it need, or alone, those that --only names"""
    lock = TOP / Options.lockfile
    saved = ConfigSet.ConfigSet(str(lock)) if lock.exists() else None
    needs = {*(Options.commands or _only()), Options.options.build}
    if not (Options.options.no_ui or (saved and "configure" not in needs and saved.options["no_ui"])):
        needs.add("window")
    if "demo" in needs and not Options.options.input:
        needs.add("speech")
    try:
        prerequisites.install(needs)
    except (subprocess.CalledProcessError, OSError) as error:
        ctx.fatal(f"Could not install what is needed: {error}")
    if saved:  # Have the next command look for libraries again.
        saved.hash = 0
        saved.store(str(lock))


def _find_library(conf: Any, store: str, package: str, advice: str | None) -> None:
    name, _, version = package.partition(" ")
    arguments = [package, "--cflags", "--libs"] if version else ["--cflags", "--libs"]
    found = conf.check_cfg(package=name, uselib_store=store, args=arguments, mandatory=False)
    if found is None and advice:
        conf.fatal(f"The library {package} is missing. {advice}")


def _configure_special_builds(conf: Any) -> None:
    release = conf.env
    for name, flags in sanitizers.FLAGS.items():
        conf.setenv(name, release)
        conf.env.append_value("CFLAGS", ["-O1", "-g1", "-fno-omit-frame-pointer", *flags])
        conf.env.append_value("LINKFLAGS", flags)
        conf.env.append_value("DEFINES", ["TWIDDLE_SANITIZED"])
    conf.setenv("aarch64", release)
    conf.env.CC = conf.env.LINK_CC = ["aarch64-linux-gnu-gcc"]
    conf.env.AR = ["aarch64-linux-gnu-ar"]
    conf.env.DEST_CPU = "aarch64"
    conf.env.INCLUDES_CHECK = [str(prerequisites.AARCH64_ROOT / "usr/include")]
    conf.env.LIBPATH_CHECK = [str(prerequisites.AARCH64_ROOT / "usr/lib/aarch64-linux-gnu")]


def _configure_folders(conf: Any) -> None:
    given = conf.options
    if given.lv2_user and given.prefix == "/usr/local":  # So that no part needs root
        conf.env.PREFIX = os.path.expanduser("~/.local")
    conf.env.BINDIR = given.bindir or f"{conf.env.PREFIX}/bin"
    # waf takes any /usr/lib64 as a sign that libraries go there, but Debian has one for the loader alone.
    uses_lib64 = os.path.exists("/usr/lib64/libc.so.6") and not os.path.islink("/usr/lib64")
    conf.env.LIBDIR = given.libdir or f"{conf.env.PREFIX}/lib{'64' if uses_lib64 else ''}"
    lv2dir = "~/.lv2" if given.lv2_user else given.lv2dir or f"{conf.env.LIBDIR}/lv2"
    conf.env.LV2DIR = os.path.abspath(os.path.expanduser(lv2dir))
    conf.msg("Installation prefix", conf.env.PREFIX)
    conf.msg("LV2 folder", conf.env.LV2DIR)


def configure(conf: Any) -> None:
    # Flags from the environment come after ours, and so win.
    conf.env.CFLAGS = ["-O2", "-ftree-vectorize", *CODE_FLAGS, *WARNINGS]
    conf.env.CFLAGS += [] if conf.options.no_werror else ["-Werror"]
    conf.env.LINKFLAGS = ["-Wl,--as-needed"]
    conf.load("compiler_c")
    conf.find_program("serdi", errmsg="serdi, from serd, is missing. Run ./waf setup.")
    conf.env.LIB_M, conf.env.LIB_DL, conf.env.LINKFLAGS_PTHREAD = ["m"], ["dl"], ["-pthread"]

    conf.env.WITH_WINDOW = not conf.options.no_ui
    for store, package in REQUIRED_LIBRARIES.items():
        _find_library(conf, store, package, "Run ./waf setup.")
    for store, package in WINDOW_LIBRARIES.items() if conf.env.WITH_WINDOW else ():
        _find_library(conf, store, package, "Run ./waf setup, or configure with --no-ui.")
    for package in OPTIONAL_LIBRARIES:
        _find_library(conf, package.upper(), package, None)
    if not conf.options.no_ffmpeg:
        _find_library(conf, "FFMPEG", FFMPEG, None)
    if conf.env.LIB_FFMPEG:
        conf.env.FFMPEG = conf.check_cfg(modversion="libavformat").strip()
    for store in ("FFMPEG", "CAIRO"):  # The command loads these when it needs them.
        conf.env[f"INCLUDES_{store}_HEADERS"] = conf.env[f"INCLUDES_{store}"]
    conf.env.DEFINES = []  # The sources ask for none of the HAVE_ macros that the checks leave.

    _configure_folders(conf)
    _configure_special_builds(conf)


def _product(bld: Any) -> None:
    targets.library(bld, VERSION)
    try:
        targets.plugins(bld)
    except DescriptionError as error:
        bld.fatal(f"In ttl/: {error}")
    targets.command(bld, VERSION)


def _require(bld: Any, *stores: str) -> None:
    missing = [store.lower() for store in stores if not bld.env[f"LIB_{store}"]]
    if missing:
        command = "test" if bld.cmd == "build" else bld.cmd
        bld.fatal(f"{command} needs {', '.join(missing)}. Run ./waf setup {command}.")


def _only() -> list[str]:
    return [word for word in Options.options.only.split(",") if word]


def _choose(bld: Any, programs: list[str]) -> list[str]:
    """The programs that --only names, as absolute paths. No other is built."""
    chosen = [path for path in programs if not _only() or any(word in Path(path).name for word in _only())]
    if not chosen:
        bld.fatal(f"Nothing matches --only={Options.options.only}")
    product = ["libtwiddle", "plugin", "twiddle"] if any("unit" not in path for path in chosen) else []
    product += ["window"] if product and bld.variant != "thread" else []  # It has one thread.
    declared = {generator.name for generator in bld.get_all_task_gen()}
    bld.targets = ",".join(sorted({*product, *(Path(path).name for path in chosen)} & declared))
    return [str(Path(bld.variant_dir, path)) for path in chosen]


def _locations(bld: Any) -> dict[str, str]:
    return {
        "TWIDDLE_BUNDLE": f"{bld.variant_dir}/{targets.BUNDLE}",
        "TWIDDLE_COMMAND": f"{bld.variant_dir}/twiddle",
        "TWIDDLE_BUILD": bld.variant_dir,
        "TWIDDLE_SOURCE": str(TOP),
    }


def build(bld: Any) -> None:
    _product(bld)
    if bld.is_install and not Options.options.destdir:
        installation.settle(bld)
    if bld.targets or Options.options.build:  # A test can be built by its name, or for a special build.
        _require(bld, *(("CHECK", "JACK") if Options.options.build else ()))
        targets.unit_tests(bld)
        targets.host_tests(bld)
    if bld.targets:
        targets.benchmarks(bld)


def _test(bld: Any) -> None:
    _require(bld, "CHECK", "JACK")
    emulator = []
    if bld.variant == "aarch64":
        targets.library(bld, VERSION)
        programs = targets.unit_tests(bld)
        emulator = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"]
    else:
        _product(bld)
        unit = targets.unit_tests(bld)
        programs = targets.host_tests(bld) + unit  # The slow ones first, to keep all cores busy
    environment = {**_locations(bld), **TEST_SETTINGS.get(bld.variant, {})}
    if Options.options.smoke:
        environment |= {
            "TWIDDLE_SMOKE": "1",
            "CK_EXCLUDE_TAGS": f"long {environment.get('CK_EXCLUDE_TAGS', '')}",
        }
    if tag := environment.get("CK_INCLUDE_TAGS"):
        programs = [program for program in programs if targets.mentions(bld, program, f'"{tag}"')]
    commands = [[*emulator, program] for program in _choose(bld, programs)]
    bld.add_post_fun(lambda _: run_tests(commands, environment, bld.jobs) or bld.fatal("Tests failed"))


def _bench(bld: Any) -> None:
    _require(bld, "CHECK", "JACK", "FFTW3F", "LIBAVUTIL")
    _product(bld)
    targets.unit_tests(bld)
    targets.host_tests(bld)
    programs = _choose(bld, targets.benchmarks(bld))

    def run(_: Any) -> None:
        failed = [p for p in programs if subprocess.call([p], env={**os.environ, **_locations(bld)})]
        if failed:
            bld.fatal(f"Could not run {', '.join(failed)}")

    bld.add_post_fun(run)


def _soak(bld: Any) -> None:
    _require(bld, "CHECK", "JACK")
    _product(bld)
    targets.unit_tests(bld)
    targets.host_tests(bld)
    program = f"{bld.variant_dir}/{targets.soak(bld)}"
    bld.targets = "plugin,soak"
    bld.add_post_fun(
        lambda _: soak.run(program, Options.options, _only(), _locations(bld)) or bld.fatal("The soak failed")
    )


def _fuzz(bld: Any) -> None:
    _product(bld)
    fuzz.declare(bld, _only(), None if Options.options.smoke else Options.options.minutes)


def _outdated_pages() -> dict[Path, str]:
    return control_tables.outdated_pages(effects.load(TOP / "ttl"), TOP / "docs") | manual.outdated_pages(TOP)


def _lint(bld: Any) -> None:
    _require(bld, "CHECK", "JACK", "FFTW3F", "LIBAVUTIL", "FFMPEG")
    _product(bld)
    bld.targets = "catalog"  # Only the generated headers are needed.
    system = {path for key in bld.env.keys() if key.startswith("INCLUDES_") for path in bld.env[key]}  # noqa: SIM118
    flags = [*CODE_FLAGS, *WARNINGS, "-I.", "-Idsp/include", "-isystem", bld.variant_dir]
    flags += [f"-isystem{path}" for path in sorted(system)]
    flags += ["-DHAVE_CAIRO", f'-DTWIDDLE_VERSION="{VERSION}"', '-DTWIDDLE_LV2DIR=""', '-DTWIDDLE_BINDIR=""']
    outdated = _outdated_pages()
    if outdated and not _only():
        bld.fatal(f"{', '.join(page.name for page in outdated)} and their sources differ. Run ./waf docs.")
    if not lint(_only(), flags, bld.jobs):
        bld.fatal("The linters found faults")


def _demo(bld: Any) -> None:
    _product(bld)
    built = Path(bld.variant_dir)
    command = built / "twiddle" if bld.env.LIB_CAIRO else None
    own_file = Path(Options.options.input).expanduser() if Options.options.input else None

    def run(_: Any) -> None:
        try:
            run_demo(built / targets.BUNDLE, command, built / "demo", own_file)
        except DemoError as error:
            bld.fatal(str(error))

    bld.add_post_fun(run)


def _score(bld: Any) -> None:
    _product(bld)
    command = f"--command={bld.variant_dir}/twiddle"
    bld.add_post_fun(
        lambda _: sound.run("score", Options.options, _only(), command) or bld.fatal("Scoring failed")
    )


def train(ctx: Any) -> None:
    """trains the models of Voice and Denoise, and writes their weights"""
    if not sound.run("train", Options.options, _only()):
        ctx.fatal("Training failed")


def _deb(bld: Any) -> None:
    if not shutil.which("dpkg-shlibdeps"):
        bld.fatal("deb needs dpkg-dev. Run ./waf setup deb.")
    folder = Path(Options.options.destdir or TOP)
    root = Path(bld.variant_dir, "package/root")
    shutil.rmtree(root, ignore_errors=True)
    Options.options.destdir = str(root)
    bld.env.PREFIX, bld.env.BINDIR, bld.env.LV2DIR = "/usr", "/usr/bin", "/usr/lib/lv2"
    bld.env.LIBDIR = deb.library_folder()
    _product(bld)
    bld.add_post_fun(lambda _: print(f"Wrote {deb.pack(root, TOP, VERSION, folder, bld.env.FFMPEG or '')}"))


def dist(ctx: Any) -> None:
    """makes a source archive"""
    ctx.algo = "tar.gz"
    ctx.arch_name = os.path.relpath(Path(Options.options.destdir or TOP, f"{APPNAME}-{VERSION}.tar.gz"), TOP)
    folders = [f"{name}/**" for name in (".ci", "docs", "dsp", "examples", "plugin", "tests", "tools", "ttl")]
    files = [".clang-*", ".gitignore", "LICENSE", "README.md", "pyproject.toml", "waf", "wscript"]
    ctx.files = ctx.path.ant_glob(folders + files, excl=["**/__pycache__", "**/*~"])


def docs(_: Any) -> None:
    """rewrites the tables of controls and presets in docs/ from ttl/, and the command's options"""
    for page, text in _outdated_pages().items():
        page.write_text(text)


class Test(Build.BuildContext):
    """builds and runs the tests"""

    cmd, fun = "test", "_test"
    variant = property(lambda _: Options.options.build or "")


class Bench(Build.BuildContext):
    """builds and runs the benchmarks"""

    cmd, fun = "bench", "_bench"


class Soak(Build.BuildContext):
    """builds, and plays a day of audio through every plugin, and a chain under JACK"""

    cmd, fun = "soak", "_soak"


class Fuzz(Build.BuildContext):
    """builds the fuzzers of our parsers, and runs them"""

    cmd, fun = "fuzz", "_fuzz"


class Demo(Build.BuildContext):
    """builds, and denoises speech through lv2apply"""

    cmd, fun = "demo", "_demo"


class Score(Build.BuildContext):
    """builds, and measures how Denoise, Voice and Tame sound"""

    cmd, fun = "score", "_score"


class Lint(Build.BuildContext):
    """checks the format and runs the linters"""

    cmd, fun = "lint", "_lint"


class Deb(Build.InstallContext):
    """makes a Debian package"""

    cmd, fun = "deb", "_deb"

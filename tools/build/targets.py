"""What the build makes. Sources are found by where they lie, so a new file needs no entry here."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from . import bundle, catalog, effects, kernels, sanitizers

Context = Any  # waf has no type information

BUNDLE = "lv2/twiddle.lv2"
ALLOCATORS = ("aligned_alloc", "malloc", "calloc", "free")


def _make(bld: Context, features: str, name: str, source: list[Any], **more: Any) -> None:
    # A fixed idx keeps the names of object files the same whichever targets a command declares.
    settings = {"target": name, "install_path": None, "idx": 1, **more}
    bld(features=f"c {features}", name=name, source=source, includes=[".", "dsp/include"], **settings)


def _object_index(bld: Context, isa: str | None) -> int:
    return list(kernels.sets(bld.env.DEST_CPU)).index(isa) + 1 if isa else 1


def _quickly_compiled(bld: Context) -> list[str]:
    """For code that spends longer in a sanitizer's compiler than in its tests."""
    return ["-O0"] if bld.variant in sanitizers.FLAGS else []


def _kernel_objects(bld: Context, name: str, isa: str, sources: list[Any], **more: Any) -> str:
    flags = kernels.sets(bld.env.DEST_CPU)[isa] + sanitizers.KERNEL_FLAGS.get(bld.variant, [])
    settings = {"cflags": flags, "defines": [f"TWIDDLE_KERNEL_{isa}"], "idx": _object_index(bld, isa)}
    _make(bld, "", f"{name}-{isa.lower()}", sources, **settings, **more)
    return f"{name}-{isa.lower()}"


def _unless_unwatched(bld: Context, sources: list[Any], isa: str | None = None) -> list[Any]:
    """For what its sanitizer does not watch, a special build takes the object from the release build."""
    return [
        node
        if sanitizers.watches(bld.variant, node.srcpath(), isa)
        else bld.root.find_node(f"{bld.out_dir}/{node.srcpath()}.{_object_index(bld, isa)}.o")
        for node in sources
    ]


def _objects(bld: Context, name: str, sources: list[Any], **more: Any) -> list[str]:
    """Compiles each *_kernel.c once per instruction set, and the rest once."""
    vectorised = [node for node in sources if node.name.endswith("_kernel.c")]
    names = [f"{name}-plain"]
    _make(
        bld,
        "",
        names[0],
        _unless_unwatched(bld, [node for node in sources if node not in vectorised]),
        **more,
    )
    for isa in kernels.sets(bld.env.DEST_CPU) if vectorised else ():
        names.append(_kernel_objects(bld, name, isa, _unless_unwatched(bld, vectorised, isa), **more))
    return names


def _watched_hot_kernels(bld: Context, program: str) -> list[str]:
    """Linked before the library, these take the place of its own."""
    sources = [bld.path.find_node(path) for path, test in sanitizers.HOT_KERNELS.items() if test == program]
    sets = kernels.runnable_sets() if sources and bld.variant == "address" else []
    return [_kernel_objects(bld, f"{program}-watched", isa, sources) for isa in sets]


def _write(bld: Context, folder: str, texts: dict[str, str]) -> list[Any]:
    """Writes only what differs, so that nothing is rebuilt without need."""
    nodes = []
    for name, text in texts.items():
        node = bld.bldnode.make_node(f"{folder}/{name}")
        node.parent.mkdir()
        if not node.exists() or node.read(encoding="utf-8") != text:
            node.write(text, encoding="utf-8")
        nodes.append(node)
    return nodes


def library(bld: Context, version: str) -> None:
    core = _objects(bld, "core", bld.path.ant_glob("dsp/**/*.c", excl=["dsp/effects"]))
    installed = {"target": "lib/twiddle", "use": [*core, "M"], "install_path": "${LIBDIR}"}
    _make(bld, "cstlib", "libtwiddle-static", [], **installed)
    _make(bld, "cshlib", "libtwiddle", [], vnum=version, **installed)
    for weights in bld.path.ant_glob("dsp/effects/*/*.bin"):  # The assembler includes them, unseen by waf.
        for source in weights.parent.ant_glob("*model.c"):
            bld.add_manual_dependency(source, weights)
    modules = _objects(bld, "effects", bld.path.ant_glob("dsp/effects/**/*.c"))
    _make(bld, "cstlib", "effects", [], use=[*modules, "libtwiddle-static"])
    bld.install_files("${PREFIX}/include/twiddle", bld.path.ant_glob("dsp/include/twiddle/*.h"))
    template = bld.path.find_node("dsp/twiddle.pc.in").read()
    text = template.format(prefix=bld.env.PREFIX, libdir=bld.env.LIBDIR, version=version)
    bld.install_files("${LIBDIR}/pkgconfig", _write(bld, "lib", {"twiddle.pc": text}))


def plugins(bld: Context) -> None:
    declared = effects.load(Path(bld.path.abspath(), "ttl"))
    home = "${LV2DIR}/twiddle.lv2"
    bld.install_files(home, _write(bld, BUNDLE, bundle.files(declared, bool(bld.env.WITH_WINDOW))))
    tables = [node for node in _write(bld, "generated", catalog.files(declared)) if node.suffix() == ".c"]
    _make(bld, "", "catalog", [*tables, bld.path.find_node("plugin/catalog.c")])

    def module(name: str, target: str, source: list[Any], libraries: list[str], **more: Any) -> None:
        env = bld.env.derive()
        env.cshlib_PATTERN = "%s.so"
        # Binding at load keeps the dynamic linker off the audio thread. Staying loaded spares the host
        # the unloading of libraries that do not support it, such as cairo and libsoxr's OpenMP.
        env.append_value("LINKFLAGS", ["-Wl,--exclude-libs,ALL", "-Wl,-z,now", "-Wl,-z,nodelete"])
        use = ["catalog", "effects", "LV2", "M", *libraries]
        installed = {"target": f"{BUNDLE}/{target}", "install_path": home}
        _make(bld, "cshlib", name, source, use=use, env=env, **installed, **more)

    readers = ["SNDFILE", "FLAC", "MPG123", "OGG", "SOXR", "LIBMYSOFA"]
    _make(bld, "cstlib", "files", bld.path.ant_glob("plugin/files/**/*.c"), use=readers)
    sources = bld.path.ant_glob(["plugin/shell/**/*.c", "plugin/adapters/**/*.c"])
    module("plugin", "twiddle", sources, ["files", "PTHREAD"])
    quick = _quickly_compiled(bld)
    _make(bld, "cstlib", "typed", bld.path.ant_glob("plugin/typed/*.c"), use=["M"], cflags=quick)
    window = bld.path.ant_glob("plugin/ui/**/*.c")
    if bld.env.WITH_WINDOW and window:
        module("window", "twiddle_ui", window, ["typed", "CAIRO", "CAIRO_XLIB", "X11"], cflags=quick)


def command(bld: Context, version: str) -> None:
    quick = _quickly_compiled(bld)
    host = bld.path.ant_glob("tools/host/**/*.c")
    if host:
        _make(bld, "cstlib", "host", host, use=["LILV", "SERD", "LV2", "PTHREAD", "M"], cflags=quick)
    media = bld.path.ant_glob("tools/cli/media/*.c")
    sources = bld.path.ant_glob("tools/cli/**/*.c", excl=[] if bld.env.LIB_CAIRO else ["**/plot*.c"])
    has_ffmpeg = bool(bld.env.LIB_FFMPEG)
    sources = [node for node in sources if node not in media or (node.name == "absent.c") != has_ffmpeg]
    defines = [
        f'TWIDDLE_VERSION="{version}"',
        *(f'TWIDDLE_{key}="{bld.env[key]}"' for key in ("LV2DIR", "BINDIR")),
    ]
    defines += ["HAVE_CAIRO"] if bld.env.LIB_CAIRO else []
    use = ["host", "files", "typed", "effects", "EBUR128", "DL", "CAIRO_HEADERS", "FFMPEG_HEADERS"]
    if sources:
        compiled = {"defines": defines, "cflags": quick}
        _make(bld, "cprogram", "twiddle", sources, use=use, install_path="${BINDIR}", **compiled)
    bld.install_files("${PREFIX}/share/man/man1", bld.path.ant_glob("docs/*.1"))


def _programs(bld: Context, folder: str, prefix: str, use: list[str], **more: Any) -> list[str]:
    """One program for each PREFIX_NAME.c or folder PREFIX_NAME/, linked with the folder's support/."""
    support = f"{Path(folder).name}-support"
    _make(bld, "", support, _unless_unwatched(bld, bld.path.ant_glob(f"{folder}/support/*.c")), use=use)
    paths = []
    for node in bld.path.ant_glob([f"{folder}/{prefix}_*"], dir=True, excl=["**/*.h"]):
        name = Path(node.name).stem
        if bld.env.WITH_WINDOW or not name.endswith("_window"):
            paths.append(f"{folder}/bin/{name}")
            source = node.ant_glob("**/*.c") if node.isdir() else [node]
            objects = _objects(bld, name, source, use=[support, *use]) + _watched_hot_kernels(bld, name)
            _make(bld, "cprogram", name, [], target=paths[-1], use=[*objects, support, *use], **more)
    return paths


def mentions(bld: Context, program: str, text: str) -> bool:
    """Whether the text is in the program's own sources."""
    place = program.replace("/bin/", "/")
    return any(
        text in node.read(encoding="utf-8") for node in bld.path.ant_glob([f"{place}.c", f"{place}/*.c"])
    )


def unit_tests(bld: Context) -> list[str]:
    _make(bld, "cstlib", "test-support", bld.path.ant_glob("tests/support/*.c"), use=["effects", "CHECK"])
    wrap = ["-Wl," + ",".join(f"--wrap={name}" for name in ALLOCATORS)]
    return _programs(bld, "tests/unit", "test", ["test-support", "PTHREAD"], linkflags=wrap)


def host_tests(bld: Context) -> list[str]:
    use = ["test-support", "host", "files", "SNDFILE", "SOXR", "JACK", "DL", "X11", "CAIRO"]
    return _programs(bld, "tests/host", "test", use, linkflags=["-rdynamic"])


def soak(bld: Context) -> str:
    """It links the support of unit_tests() and host_tests()."""
    use = ["host-support", "test-support", "host", "SNDFILE", "JACK"]
    _make(bld, "cprogram", "soak", bld.path.ant_glob("tests/soak/*.c"), target="tests/soak/bin/soak", use=use)
    return "tests/soak/bin/soak"


def benchmarks(bld: Context) -> list[str]:
    """They link the support of unit_tests() and host_tests()."""
    use = ["host-support", "test-support", "host", "SNDFILE", "FFTW3F", "LIBAVUTIL", "DL"]
    return _programs(bld, "tests/bench", "bench", use)

"""Compile every .pyx under pcgraph/. The metadata is in pyproject.toml."""

import gc
import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# Memoryview support is compiled once, here, and not into every module.
CYTHON_RUNTIME = "pcgraph.core._cython_runtime"
# Fused multiply-adds would make results depend on the SIMD kernel.
COMPILE_FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-wrapv"]
COMPILE_FLAGS += ["-Wno-misleading-indentation"]  # On generated code, the check only takes time.
# Apple's library formats floats from macOS 13.3 on, and Python may target an older version.
CPP_FLAGS = ["-std=c++17", *(["-mmacosx-version-min=13.3"] if sys.platform == "darwin" else [])]
# Cython's shortcuts for Python calls and ints are slow to compile, and no kernel makes either.
LEAN_MACROS = [
    (f"CYTHON_{name}", "0")
    for name in ("UNPACK_METHODS", "USE_PYLONG_INTERNALS", "FAST_THREAD_STATE")
]
BOUNDS_CHECKS = os.environ.get("PCGRAPH_BOUNDS_CHECKS") == "1"
JOBS = os.cpu_count() or 1

# Most of the C that Cython writes handles Python objects. Optimising it would double the build and
# gain nothing. Such glue is a `def`, a type's slot or a helper of Cython's, with no C loop in it.
GLUE = re.compile(
    r"(?m)^static (?![^(\n]*CYTHON_INLINE)"
    r"(?=[^(\n;=]*\b(?:__pyx_(?:p[wf]|[gs]etprop|tp|pymod|gb)_|__Pyx_)\w*\([^;{]*\{$)"
    r"((?:.*\n)+?\}$)"
)
C_LOOP = re.compile(r"for \(__pyx_t_|while \(1\)")
GLUE_MACRO = """#ifdef __clang__
#pragma clang diagnostic ignored "-Wignored-attributes" /* Some glue was declared inline. */
#define PCG_GLUE __attribute__((optnone))
#else
#define PCG_GLUE __attribute__((optimize("Og")))
#endif
"""

gc.set_threshold(1_000_000)  # Cython would spend a third of its time looking for garbage.


def with_glue_marked(code: str) -> str:
    def marked(function: re.Match[str]) -> str:
        return function[0] if C_LOOP.search(function[0]) else f"static PCG_GLUE {function[1]}"

    banner, _, rest = code.partition("\n")  # Cython knows its files by their first line.
    if rest.startswith(GLUE_MACRO):
        return code
    return f"{banner}\n{GLUE_MACRO}{GLUE.sub(marked, rest)}"


class BuildExtensions(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or JOBS

    def build_extensions(self) -> None:
        for extension in self.extensions:
            if extension.language == "c++":
                extension.extra_compile_args = [*extension.extra_compile_args, *CPP_FLAGS]
        # Longest first, so that no core is left with a large module at the end.
        self.extensions.sort(key=lambda each: -os.path.getsize(each.sources[0]))
        super().build_extensions()

    def build_extension(self, extension: Extension) -> None:
        source = Path(extension.sources[0])
        if (marked := with_glue_marked(code := source.read_text("utf-8"))) != code:
            source.write_text(marked, "utf-8")
        super().build_extension(extension)


def find_extensions() -> list[Extension]:
    """List the modules; PCGRAPH_BUILD_ONLY=pcgraph/life narrows a developer's build."""
    prefixes = tuple(os.environ.get("PCGRAPH_BUILD_ONLY", "pcgraph").split())
    # Cython tracks the headers that a module names, but not those that they include.
    headers = sorted(map(str, Path("pcgraph").rglob("*.h")))
    modules = [
        Extension(
            ".".join(source.with_suffix("").parts),
            [str(source)],
            include_dirs=["."],
            depends=headers,
            define_macros=LEAN_MACROS,
            extra_compile_args=COMPILE_FLAGS,
        )
        for source in sorted(Path("pcgraph").rglob("*.pyx"))
        if str(source).startswith(prefixes)
    ]
    runtime = Extension(CYTHON_RUNTIME, ["build/_cython_runtime.c"], extra_compile_args=["-g0"])
    return [*modules, runtime] if "pcgraph/core".startswith(prefixes) else modules


if __name__ == "__main__":
    Path("build").mkdir(exist_ok=True)
    setup(
        cmdclass={"build_ext": BuildExtensions},
        ext_modules=cythonize(
            find_extensions(),
            build_dir="build/checked" if BOUNDS_CHECKS else "build/cython",
            nthreads=JOBS,
            shared_utility_qualified_name=CYTHON_RUNTIME,
            compiler_directives={
                "language_level": 3,
                "boundscheck": BOUNDS_CHECKS,
                "initializedcheck": BOUNDS_CHECKS,
                "wraparound": False,
                "cdivision": True,
                "auto_pickle": False,
                "binding": False,
            },
        ),
    )

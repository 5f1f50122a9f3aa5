"""Each tokenizer kernel, between guard pages, against a reading of one byte at a time."""

import platform
import shutil
import subprocess
from pathlib import Path

import pytest

from pcgraph.core._simd import available_kernels
from support import ROOT

DRIVER = Path(__file__).with_name("tokenizer_driver.c")


def kernels_that_agree(folder, compiler, *flags, emulator=()):
    for tool in (compiler, *emulator):
        if not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")
    program = folder / "driver"
    build = [compiler, "-O2", "-Wall", "-Werror", *flags, "-I", ROOT, DRIVER, "-o", program]
    subprocess.run(build, check=True)
    done = subprocess.run([*emulator, program], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.split()


def test_this_cpus_kernels_agree_and_stay_between_guard_pages(tmp_path):
    has_own_avx512 = "avx512_vbmi2" in Path("/proc/cpuinfo").read_text()
    assert kernels_that_agree(tmp_path, "cc") == available_kernels()[: 2 + has_own_avx512]


@pytest.mark.skipif(platform.machine() in ("aarch64", "arm64"), reason="tested natively")
def test_the_neon_kernel_agrees_under_emulation(tmp_path):
    found = kernels_that_agree(
        tmp_path, "aarch64-linux-gnu-gcc", "-static", emulator=["qemu-aarch64"]
    )
    assert found == ["portable", "neon"]

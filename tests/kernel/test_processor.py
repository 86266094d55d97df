from importlib import import_module
from pathlib import Path

import pytest


def test_avx2_is_found_where_linux_finds_it(kernel):
    if not (description := Path("/proc/cpuinfo")).exists():
        pytest.skip("this is not Linux")
    module = import_module(f"nlc2index.kernel._{kernel.VECTORS}")
    flags = set(description.read_text().split())
    assert module.processor_runs_avx2() == (flags >= {"avx2", "bmi1", "bmi2", "popcnt"})

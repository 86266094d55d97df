"""The kernel shares a process with compiled modules that another compiler built."""

import subprocess
import sys

import pytest

KERNEL_THEN_RDKIT = """
import nlc2index.engine.compiled
from rdkit import Chem

try:
    Chem.MolFromSmiles("C").GetAtomWithIdx(5)
except RuntimeError:
    print("caught")
"""


def test_a_module_that_is_loaded_after_the_kernel_can_throw_an_exception(kernel, tmp_path):
    pytest.importorskip("rdkit")
    done = subprocess.run(
        [sys.executable, "-c", KERNEL_THEN_RDKIT], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stdout) == (0, "caught\n")

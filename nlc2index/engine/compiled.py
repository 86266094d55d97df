"""The kernel engine: the compiled module that suits this processor, in the shape of `Engine`."""

from __future__ import annotations

import os
import signal
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from nlc2index.core.errors import Cause, SetupError
from nlc2index.engine.results import KINDS, Canonical, Certified
from nlc2index.engine.signals import held

if TYPE_CHECKING:
    from types import ModuleType

    from nlc2index.core.graph import Labels
    from nlc2index.engine.interface import Certify, ClassTable, Described, Packed


def _load() -> tuple[str, ModuleType]:
    """The AVX2 module where it can run, else the portable one. NLC2INDEX_VECTORS forces either."""
    forced = os.environ.get("NLC2INDEX_VECTORS")
    if forced not in (None, "", "portable", "avx2"):
        raise SetupError(f"NLC2INDEX_VECTORS must be portable or avx2, not {forced!r}")
    if forced != "avx2":
        portable = _import_portable()
        if forced or not portable.processor_runs_avx2():
            return "portable", portable
    try:
        return "avx2", import_module("nlc2index.kernel._avx2")
    except ModuleNotFoundError:
        if forced:
            raise
        return "portable", portable


def _import_portable() -> ModuleType:
    """Import the module for any processor. If the install could not build it, the error says why."""
    try:
        return import_module("nlc2index.kernel._portable")
    except ModuleNotFoundError as error:
        from nlc2index.kernel.build_log import explanation

        raise ModuleNotFoundError(explanation() or str(error), name=error.name) from None


NAME = "kernel"
# nanobind runs Python code as it starts, and discards any exception that a signal's handler raises there.
with held(signal.SIGINT, signal.SIGTERM):
    VECTORS, native = _load()

scan: Callable[..., tuple[int, int, Cause | None]] = native.scan
decode_run: Callable[[bytes, int], tuple[int, bytes]] = native.decode_run
pack: Callable[[Iterable[Mapping[Hashable, Iterable[Hashable]]]], bytes] = native.pack
pack_labelled: Callable[..., Packed | None] = native.pack_labelled
certificate: Callable[[bytes, Labels | None], str] = native.certificate
describe: Callable[..., Described] = native.describe
class_table: Callable[[], ClassTable] = native.ClassTable
select_lines: Callable[[bytes, bytes], bytes] = native.select_lines


def certify(
    text: bytes,
    labels: Sequence[Labels | None] | None,
    want: int,
    timeout: float | None = None,
    interrupted: Callable[[], bool] | None = None,
    *,
    memo: object = None,
) -> Certified:
    return Certified(*native.certify(text, labels, int(want), timeout, interrupted, memo))


def certify_with_memo() -> Certify:
    return partial(certify, memo=native.Memo())


def canonical(
    record: bytes,
    labels: Labels | None,
    symmetry: bool,
    timeout: float | None,
    generators: bool = False,
    classes_only: bool = False,
) -> Canonical:
    certificate, kind, *rest = native.canonical(record, labels, symmetry, timeout, generators, classes_only)
    return Canonical(certificate, KINDS[kind], *rest)

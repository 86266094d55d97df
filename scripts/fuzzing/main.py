"""Fuzzes the readers of files, the parser of certificates and the kernel's parser of records.

An input whose outcome is new joins the corpus. Each finding is shrunk, and printed as bytes to paste into
tests/formats/test_findings.py. The exit status is 1 if there is any. The sanitisers end the process at a
fault, so --sanitised keeps the last input in build/last-input.
"""

import argparse
import itertools
import random
import re
import time
import traceback
from pathlib import Path

from scripts.fuzzing.mutation import mutated
from scripts.fuzzing.targets import TARGETS

_SLOW_SECONDS = 2
_PARTICULARS = re.compile(r"""'.*'|".*"|0x..|\d+""", re.DOTALL)
_SHRINKING_TRIES = 300


def fuzz(name, seed, last=None):
    """Yields once an input: None, or for a finding of a new kind, that kind and a small input."""
    target, first_inputs = TARGETS[name]
    rng, first = random.Random(seed), first_inputs()
    corpus, outcomes = list(first), set()
    mutants = (mutated(rng.choice(rng.choice((first, corpus))), corpus, rng) for _ in itertools.count())
    for data in itertools.chain(first, mutants):
        if last:
            last.write_bytes(data)
        outcome, is_finding = _attempt(target, data)
        is_new = outcome not in outcomes
        outcomes.add(outcome)
        if is_new and not is_finding:
            corpus.append(data)
        yield (outcome, _shrunk(target, data, outcome)) if is_new and is_finding else None


def _attempt(target, data):
    """The kind of outcome, and whether it is a finding."""
    started = time.process_time()
    try:
        outcome = _PARTICULARS.sub("", target(data))
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        cause = _PARTICULARS.sub("", str(error))[:80]
        return f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}: {cause}", True
    return ("slow", True) if time.process_time() - started > _SLOW_SECONDS else (outcome, False)


def _shrunk(target, data, outcome):
    tries, size = 0, 0 if outcome == "slow" else len(data) // 2
    while size and tries < _SHRINKING_TRIES:
        for start in reversed(range(0, len(data), size)):
            smaller, tries = data[:start] + data[start + size :], tries + 1
            if _attempt(target, smaller)[0] == outcome:
                data = smaller
        size //= 2
    return data


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"{', '.join(TARGETS)} (default: all)")
    parser.add_argument("--seconds", type=float, default=30, help="processor time for each (default: 30)")
    parser.add_argument("--seed", type=int, default=0, help="the same seed tries the same inputs")
    parser.add_argument("--last", type=Path, metavar="FILE", help="write each input here before it is tried")
    # scripts/fuzz acts on this option, and takes it away, before it imports this module.
    parser.add_argument("--sanitised", action="store_true", help="build and use a kernel with the sanitisers")
    args = parser.parse_args()
    if unknown := set(args.targets) - set(TARGETS):
        parser.error(f"there is no target {unknown.pop()}")
    findings = 0
    for name in args.targets or TARGETS:
        deadline = time.process_time() + args.seconds
        for count, finding in enumerate(fuzz(name, args.seed, args.last), 1):
            if finding:
                findings += 1
                print(f"{name}: {finding[0]}\n    {finding[1]!r}", flush=True)
            if time.process_time() > deadline:
                print(f"{name}: {count:,} inputs", flush=True)
                break
    return int(findings > 0)

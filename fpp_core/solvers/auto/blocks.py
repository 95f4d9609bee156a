"""A site's demands as blocks of eight, which the processor adds in one step.

Neighbouring demands have neighbouring numbers, so a site's fill few blocks. An entry holds a block's number, and below
it a bit for each of the site's demands in that block. The two intrinsics are compiled into anneal.py, whose cache
does not notice a change here: change that file too.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from fpp_core.base.arrays import Ints
from fpp_core.base.compiled import kernel
from fpp_core.solvers.covering.links import Links

WIDTH = 8


@kernel
def blocks_of(links: Links, demands: int) -> tuple[Ints, Ints]:
    """Return where each site's entries start, and the entries. A far demand j stands at `demands + j`."""
    start, entries = np.zeros(len(links.start), np.int64), np.empty(len(links.demand), np.uint32)
    entry_of = np.full(2 * demands // WIDTH + 1, -1, np.int64)
    for site in range(len(links.split)):
        end = start[site]
        for pair in range(links.start[site], links.start[site + 1]):
            block, bit = divmod(links.demand[pair] + demands * (pair >= links.split[site]), WIDTH)
            if entry_of[block] < start[site]:
                entry_of[block], entries[end] = end, block << WIDTH
                end += 1
            entries[entry_of[block]] |= 1 << bit
        start[site + 1] = end
    return start, entries[: start[-1]].copy()


@intrinsic  # type: ignore[untyped-decorator]
def block_sum(_: Any, values: Any, entries: Any, first: Any, end: Any) -> Any:
    """Add up the float32 `values` that `entries[first:end]` name. Numba does not find these vector steps itself."""

    def write(context: Any, build: Any, signature: Any, given: Any) -> Any:
        value_at, entry_at = (context.make_array(signature.args[n])(context, build, given[n]).data for n in (0, 1))
        word = ir.IntType(32)
        words, floats = ir.VectorType(word, WIDTH), ir.VectorType(ir.FloatType(), WIDTH)
        bits = words([1 << lane for lane in range(WIDTH)])
        total = cgutils.alloca_once_value(build, floats(None))
        with cgutils.for_range(build, given[3], start=given[2]) as loop:
            entry = build.load(build.gep(entry_at, [loop.index]))
            spread = build.shuffle_vector(build.insert_element(words(None), entry, word(0)), words(None), words(None))
            block = build.gep(build.bitcast(value_at, floats.as_pointer()), [build.lshr(entry, word(WIDTH))])
            named = build.icmp_unsigned("==", build.and_(spread, bits), bits)
            build.store(
                build.fadd(build.load(total), build.select(named, build.load(block, align=4), floats(None))), total
            )
        lanes = [build.extract_element(build.load(total), word(lane)) for lane in range(WIDTH)]
        while len(lanes) > 1:
            lanes = [build.fadd(a, b) for a, b in zip(lanes[: len(lanes) // 2], lanes[len(lanes) // 2 :], strict=True)]
        return lanes[0]

    return types.float32(values, entries, types.int64, types.int64), write


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, entries: Any, first: Any) -> Any:
    """Start loading a site's entries, without waiting for them."""

    def write(context: Any, build: Any, signature: Any, given: Any) -> None:
        entry_at, word = context.make_array(signature.args[0])(context, build, given[0]).data, ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = cgutils.get_or_insert_function(build.module, kind, "llvm.prefetch.p0")
        first_byte = build.bitcast(build.gep(entry_at, [given[1]]), cgutils.voidptr_t)
        for line in (0, 64):
            build.call(function, [build.gep(first_byte, [word(line)]), word(0), word(3), word(1)])

    return types.void(entries, types.int64), write

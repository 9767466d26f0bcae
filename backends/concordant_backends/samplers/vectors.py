"""A vector of 64-bit words for numba, so that the kernel's use of SIMD does not rest on the optimiser."""

from __future__ import annotations

import operator
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from concordant_backends.samplers.convention import WORDS

Function = TypeVar("Function")
ONES, ZERO = np.uint64(2**64 - 1), np.uint64(0)
_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, WORDS)


class VectorType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="ConcordantVector")


class VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


register_model(VectorType)(VectorModel)
vector = VectorType()


def _binary(function: Any, instruction: str) -> None:
    type_callable(function)(lambda context: lambda a, b: vector if a == vector and b == vector else None)
    lower_builtin(function, VectorType, VectorType)(
        lambda context, builder, _, args: getattr(builder, instruction)(*args)
    )


for _function, _instruction in {
    operator.xor: "xor",
    operator.and_: "and_",
    operator.or_: "or_",
    operator.add: "add",
    operator.mul: "mul",
    operator.lshift: "shl",
    operator.rshift: "lshr",
}.items():
    _binary(_function, _instruction)


def _address(builder: Any, args: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(args[0], [args[1]]), kind.as_pointer())


def _load(typing: Any, pointer: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(builder, args, _VECTOR), align=8)

    return vector(pointer, types.int64), generate


def _store(typing: Any, pointer: Any, index: Any, value: Any) -> Any:
    """Store a vector or one word at an offset from a pointer, with no check of bounds or alignment."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(builder, args, args[2].type), align=1)
        return context.get_dummy_value()

    return types.void(pointer, types.int64, value), generate


def _splat(typing: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(ir.Constant(_VECTOR, None), args[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), WORDS), None))

    return vector(types.uint64), generate


def _any_set(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = builder.icmp_unsigned("!=", args[0], ir.Constant(_VECTOR, None))
        return builder.icmp_unsigned("!=", builder.bitcast(lanes, ir.IntType(WORDS)), ir.IntType(WORDS)(0))

    return types.boolean(vector), generate


def _ones_in(typing: Any, value: Any) -> Any:
    """The number of bits that are set in each word."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(builder.module.declare_intrinsic(f"llvm.ctpop.v{WORDS}i64", fnty=kind), args)

    return vector(vector), generate


load, store, splat, any_set, ones_in = map(intrinsic, (_load, _store, _splat, _any_set, _ones_in))


def inlined(function: Function) -> Function:
    """A part of the kernel. It becomes part of its caller, so that vectors stay in registers."""
    compiled: Function = njit(error_model="numpy", forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)(
        function
    )
    return compiled


@inlined
def split(square: Any, parts: int, row: Any) -> None:
    """Leave each part the lanes in which the row has 0, and put the others in as many new parts."""
    for part in range(parts):
        lanes = load(square, part * WORDS)
        store(square, part * WORDS, lanes ^ lanes & row)
        store(square, (parts + part) * WORDS, lanes & row)

"""The squared distance as an operation of PyTorch or JAX.

The solver works on plain numbers, and gives the library the value and its first derivatives. A
library is looked up only when the caller has passed one of its arrays, so neither is ever imported.
"""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._deform import gradient
from ._options import Cost, Options
from ._settings import Initial
from ._shape import Shape
from ._sources import ShapeLike

# The libraries are optional, so their types cannot be named.
_Array: TypeAlias = Any
# From plain copies of the library's arrays to the value, and then the derivative in each.
_Solve: TypeAlias = Callable[..., list[NDArray[np.float64]]]


def loss(
    x: ShapeLike,
    y: ShapeLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    cost: Cost = "cgw",
    *,
    like: tuple[Shape | None, Shape | None] = (None, None),
    initial: Initial = None,
    **options: Unpack[Options],
) -> _Array:
    """The squared distance, as a scalar of the library whose arrays are given.

    PyTorch's autograd and `jax.grad` differentiate it once, in those of `x`, `y`, `a` and `b` that
    are their arrays. It works under `jax.jit` and `jax.vmap`. For `cgw`, give a `length`: the
    default one moves with the shapes, and the derivatives hold it fixed.

    `like` holds a shape for `x` and one for `y`, or `None`, whose weights, labels, features and
    bonds go with those points. The other arguments are those of `gradient`.
    """
    given: dict[str, Any] = {"x": x, "y": y, "a": a, "b": b}
    jax, torch = sys.modules.get("jax"), sys.modules.get("torch")
    of_jax = [name for name in given if jax and isinstance(given[name], jax.Array)]
    of_torch = [name for name in given if torch and isinstance(given[name], torch.Tensor)]
    if of_jax and of_torch:
        raise ValueError(f"{of_jax[0]} is JAX's and {of_torch[0]} is PyTorch's; use one library")
    names = of_jax + of_torch
    arrays = [given.pop(name) for name in names]

    def solve(*plain: ArrayLike) -> list[NDArray[np.float64]]:
        numbers = given | dict(zip(names, plain, strict=True))
        for name, shape in zip("xy", like, strict=True):
            if shape is not None:
                numbers[name] = shape.moved(numbers[name])
        found = gradient(**numbers, cost=cost, initial=initial, **options)
        slopes = [getattr(found, name) for name in names]
        if any(slope is None for slope in slopes):
            raise ValueError(
                "there is no derivative in the weights under match_bonds or partial, or once the "
                "time has run out; give a and b as NumPy arrays"
            )
        return [np.asarray(found.solution.squared_distance), *slopes]

    if of_jax:
        return _in_jax(solve, arrays)
    if of_torch:
        return _torch_function().apply(solve, *arrays)[0]
    return solve()[0][()]


def _in_jax(solve: _Solve, arrays: list[_Array]) -> _Array:
    jax = sys.modules["jax"]
    dtype = jax.numpy.result_type(float, *arrays)

    def typed(*plain: ArrayLike) -> list[NDArray[Any]]:
        return [outcome.astype(dtype) for outcome in solve(*plain)]

    def outcomes(*arrays: _Array) -> list[_Array]:
        # Outside a callback, errors and warnings keep their types.
        if not any(isinstance(array, jax.core.Tracer) for array in arrays):
            return [jax.numpy.asarray(outcome) for outcome in typed(*arrays)]
        shapes = [(), *(array.shape for array in arrays)]
        layout = [jax.ShapeDtypeStruct(shape, dtype) for shape in shapes]
        return list(jax.pure_callback(typed, layout, *arrays, vmap_method="sequential"))

    def with_tangent(arrays: list[_Array], steps: list[_Array]) -> tuple[_Array, _Array]:
        value, *slopes = outcomes(*arrays)
        return value, sum((slope * step).sum() for slope, step in zip(slopes, steps, strict=True))

    squared_distance = jax.custom_jvp(lambda *arrays: outcomes(*arrays)[0])
    squared_distance.defjvp(with_tangent)
    return squared_distance(*(array.astype(dtype) for array in arrays))


@cache
def _torch_function() -> _Array:
    torch = sys.modules["torch"]

    class SquaredDistance(torch.autograd.Function):  # type: ignore[misc, name-defined]
        @staticmethod
        def forward(solve: _Solve, *tensors: _Array) -> tuple[_Array, ...]:
            first = next((each for each in tensors if each.is_floating_point()), torch.zeros(()))
            outcomes = solve(*(tensor.detach().cpu().double().numpy() for tensor in tensors))
            return tuple(first.new_tensor(outcome) for outcome in outcomes)

        @staticmethod
        def setup_context(context: _Array, inputs: _Array, outputs: _Array) -> None:
            # The derivatives stay in the graph, so that differentiating them reaches `backward`.
            context.set_materialize_grads(False)
            context.save_for_backward(*outputs[1:])
            context.devices = [tensor.device for tensor in inputs[1:]]

        @staticmethod
        def backward(context: _Array, scale: _Array, *of_slopes: _Array) -> tuple[_Array, ...]:
            if any(each is not None for each in of_slopes):
                raise NotImplementedError("multigw.loss has first derivatives only")
            slopes = zip(context.saved_tensors, context.devices, strict=True)
            return None, *(None if scale is None else (scale * s).to(on) for s, on in slopes)

    return SquaredDistance

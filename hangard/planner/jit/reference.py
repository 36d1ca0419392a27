"""Pass a named tuple to compiled functions by its address.

numba spreads a tuple of arrays over seven arguments for each array, at every call. With dozens of
arrays that takes longer than small functions' own work, and most of the time of compiling them.

The tuple's arrays take no negative index: numba's test for one at every access costs a sixth of
the annealing's time. With `HANGARD_CHECK_KERNELS`, such an index is out of bounds.
"""

import operator
from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

Tuple = TypeVar("Tuple")


def by_reference(value: Tuple) -> Tuple:
    """In a kernel: the same fields, behind one pointer that is valid until the kernel returns."""
    return value


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.target

    def field(self, name: str) -> Any:
        """The type of a field. One that is a named tuple itself stays behind a pointer too."""
        kind = self.target[self.target.fields.index(name)]
        if isinstance(kind, types.Array):
            return _IndexedFromStart(kind)
        return Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


class _IndexedFromStart(types.Array):  # type: ignore[misc]
    def __init__(self, plain: Any) -> None:
        self.plain = plain
        super().__init__(plain.dtype, plain.ndim, plain.layout, name=f"IndexedFromStart({plain})")


class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: Reference) -> None:
        pointer = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.field(name) if name in reference.target.fields else None


def _take_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0])


def _read_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    address = cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    return address if isinstance(reference.field(name), Reference) else builder.load(address)


def _with_unsigned_index(operation: Any, *more: Any) -> None:
    """Compile the operation as numba does for an index that cannot be negative."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, index, *rest = signature.args
        unsigned = types.uintp
        if isinstance(index, types.UniTuple):
            unsigned = types.UniTuple(unsigned, len(index))
        plain = signature.replace(args=(array.plain, unsigned, *rest))
        cast = context.cast(builder, arguments[1], index, unsigned)
        return context.get_function(operation, plain)(builder, (arguments[0], cast, *arguments[2:]))

    for index in types.Integer, types.UniTuple:
        lower_builtin(operation, _IndexedFromStart, index, *more)(lower)


_with_unsigned_index(operator.getitem)
_with_unsigned_index(operator.setitem, types.Any)
register_model(_IndexedFromStart)(models.ArrayModel)
register_model(Reference)(_Pointer)
infer_getattr(_Fields)
type_callable(by_reference)(lambda context: lambda value: Reference(value))
lower_builtin(by_reference, types.BaseNamedTuple)(_take_address)
lower_getattr_generic(Reference)(_read_field)

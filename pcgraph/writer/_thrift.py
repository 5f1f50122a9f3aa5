"""Thrift's compact encoding, as far as Parquet's footer needs it.

A struct is a dict from field numbers to `Field`s, and what is decoded encodes to the same bytes.
"""

import io
from dataclasses import dataclass
from typing import Any

_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST = range(1, 10)
_STRUCT = 12
_FIXED_SIZES = {_TRUE: 0, _FALSE: 0, _BYTE: 1, _DOUBLE: 8}


@dataclass
class Field:
    kind: int
    value: Any  # Of a list: a Field that has the elements' kind and a list of them.


def decode(stream: io.BytesIO, kind: int = _STRUCT) -> Any:
    if kind in _FIXED_SIZES:
        return stream.read(_FIXED_SIZES[kind])
    if kind in (_I16, _I32, _I64):
        zigzag = _read_varint(stream)
        return (zigzag >> 1) ^ -(zigzag & 1)
    if kind == _BINARY:
        return stream.read(_read_varint(stream))
    if kind == _LIST:
        size, element = divmod(stream.read(1)[0], 16)
        size = _read_varint(stream) if size == 15 else size
        return Field(element, [decode(stream, element) for _ in range(size)])
    if kind != _STRUCT:
        raise ValueError(f"Thrift type {kind} is not expected in a Parquet footer")
    fields, number = {}, 0
    while header := stream.read(1)[0]:
        step, kind = divmod(header, 16)
        number = number + step if step else decode(stream, _I16)
        fields[number] = Field(kind, decode(stream, kind))
    return fields


def encode(value: Any, kind: int = _STRUCT) -> bytes:
    if kind in _FIXED_SIZES:
        return bytes(value)
    if kind in (_I16, _I32, _I64):
        return _varint((value << 1) ^ (value >> 63))
    if kind == _BINARY:
        return _varint(len(value)) + bytes(value)
    if kind == _LIST:
        size = len(value.value)
        header = bytes([16 * min(size, 15) + value.kind]) + (_varint(size) if size >= 15 else b"")
        return header + b"".join(encode(element, value.kind) for element in value.value)
    parts, previous = [], 0
    for number, field in value.items():
        if 0 < number - previous < 16:
            parts.append(bytes([16 * (number - previous) + field.kind]))
        else:
            parts.append(bytes([field.kind]) + encode(number, _I16))
        parts.append(encode(field.value, field.kind))
        previous = number
    return b"".join(parts) + b"\0"


def _read_varint(stream: io.BytesIO) -> int:
    number = shift = 0
    while (byte := stream.read(1)[0]) >= 128:
        number, shift = number | (byte - 128) << shift, shift + 7
    return number | byte << shift


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)

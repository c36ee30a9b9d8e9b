// Takes one value over into a variable whose type may have changed.
#pragma once

#include "devices/value.hpp"

namespace hashigo {

/// How a simple value lies in memory, and what its number means.
struct Encoding {
  Type type = Type::bit;
  /// In bytes. Only a string's differs from its type's.
  Offset width = size_of(type);
  /// Unknown for a device, and for a variable that was stored without it.
  DataType::Kind kind = DataType::Kind::unknown;

  static Encoding of(const DataType& simple) { return {simple.storage, simple.size, simple.kind}; }
  /// It has no name.
  ValueRef value_at(Offset offset) const;

  bool operator==(const Encoding&) const = default;
};

/// A time keeps its length, and a number its value. False, with the target as it was, if it does not fit.
bool carry_value(const Encoding& from, const std::uint8_t* source, const Encoding& to, std::uint8_t* target);

}  // namespace hashigo

// Where a value lies, to the bit, so that two names can be told to share memory: K4M0 and M3, D0:i32 and D1,
// a variable and its device.
#pragma once

#include "engine/forces.hpp"

namespace hashigo::monitor {

/// Counted in bits from the start of memory. A bit device has a whole byte.
struct BitSpan {
  std::uint64_t first = 0;
  std::uint64_t end = 0;

  static BitSpan of(Extent bytes) {
    return {8 * std::uint64_t{bytes.offset}, 8 * std::uint64_t{bytes.end()}};
  }
  static BitSpan of(Offset byte, unsigned bit) {
    return {8 * std::uint64_t{byte} + bit, 8 * std::uint64_t{byte} + bit + 1};
  }
  static BitSpan of(const ValueRef& value) {
    return value.shape == ValueRef::Shape::bit_of_word ? of(value.offset, value.bits) : of(value.extent());
  }

  bool overlaps(BitSpan other) const { return first < other.end && other.first < end; }
};

/// The names of those that hold any part of a value of the PLC.
inline std::vector<std::string> forces_on(const std::vector<Force>& forces, const ValueRef& value) {
  std::vector<std::string> names;
  for (const Force& force : forces) {
    if (BitSpan::of(force.target).overlaps(BitSpan::of(value))) names.push_back(force.target.name);
  }
  return names;
}

}  // namespace hashigo::monitor

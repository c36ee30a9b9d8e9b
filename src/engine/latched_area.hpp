// Latched values by name rather than by place, so that they outlive a change of program.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "engine/name_pairing.hpp"
#include "engine/value_carry.hpp"
#include "protocols/bytes.hpp"

namespace hashigo {

/// Some values of one type in a row.
struct LatchedArea {
  /// "D#", "Table[#]" or "Speed". A # stands for each value's number, and an @ for that in octal.
  VariableName name;
  int first = 0;
  Encoding encoding;
  Bytes data{};
  bool is_variable = false;
  /// A cold reset leaves it.
  bool is_persistent = false;
  /// The program has no place for it.
  bool is_unused = false;

  int count() const { return static_cast<int>(data.size() / encoding.width); }
  std::string name_of(int index) const;
  /// It has no name, and its offset is within `data`.
  ValueRef value(int index) const { return encoding.value_at(static_cast<Offset>(index) * encoding.width); }
  const std::uint8_t* at(int index) const { return &data[static_cast<std::size_t>(index) * encoding.width]; }
  std::uint8_t* at(int index) { return &data[static_cast<std::size_t>(index) * encoding.width]; }
  Number get(int index) const { return value(index).read(data.data()); }
  std::string text_of(int index) const { return value(index).format(get(index)); }
  /// As on ValueRef.
  void set(int index, const Number& number) { value(index).write(data.data(), number); }
  bool is_zero(int index) const;
  /// Whether it differs at most in its values.
  bool has_shape_of(const LatchedArea& other) const;

  bool operator==(const LatchedArea&) const = default;
};

using Latches = std::vector<LatchedArea>;

/// For each area of some latches, the positions of the areas that have its name in others.
using AreaPairs = std::vector<std::vector<std::size_t>>;

/// An area that `is_taken` marks is paired only with one that has just its name, and no other list.
AreaPairs pair_areas(const Latches& source, const Latches& target, const std::vector<bool>& is_taken = {});

/// Gets a value of the source, and the positions of its area and of itself in the target. Says whether it has
/// dealt with that value.
using TakeLatch = std::function<bool(const LatchedArea& from, int index, std::size_t area, int place)>;

/// Offers `take` each value of `source` that has a place in `target`. Returns the rest, and what `take`
/// leaves.
Latches offer_latches(const Latches& source, const Latches& target, const AreaPairs& pairs,
                      const TakeLatch& take);

/// Gives each value of `target` that `source` has too the value there. Returns the values of `source` that
/// have no place, or do not fit its type.
Latches copy_latches(const Latches& source, Latches& target, const AreaPairs& pairs);

}  // namespace hashigo

// What a PLC keeps with its power off, by name rather than by place, so that it outlives a change of program.
#pragma once

#include <string>
#include <vector>

#include "engine/plc.hpp"

namespace hashigo {

/// Some values of one type in a row.
struct LatchedArea {
  /// "D#", "Table[#]" or "Speed". A # stands for each value's number, and an @ for that in octal.
  std::string name;
  int first = 0;
  Type type = Type::bit;
  Bytes data{};
  /// The bytes in each value. Only a string's differs from its type's.
  int width = static_cast<int>(size_of(type));
  bool is_variable = false;

  int count() const { return static_cast<int>(data.size()) / width; }
  std::string name_of(int index) const;
  /// It has no name, and its offset is within `data`.
  ValueRef value(int index) const;
  Number get(int index) const { return value(index).read(data.data()); }
  /// As on ValueRef.
  void set(int index, const Number& number) { value(index).write(data.data(), number); }
  bool is_zero(int index) const;

  bool operator==(const LatchedArea&) const = default;
};

using Latches = std::vector<LatchedArea>;

/// Whether a write there may change what latches_of gives.
bool affects_latches(const Program& program, Extent written);

/// The same program always gives the same areas, in the same order.
Latches latches_of(const Plc& plc);

/// Gives each value of `target` that `source` has too the value there. Returns the names of the values in
/// `source` that are not 0 and have no place in `target`, or do not fit its type.
std::vector<std::string> copy_latches(const Latches& source, Latches& target);

/// Returns the names of what was left out, as above.
std::vector<std::string> restore_latches(Plc& plc, const Latches& stored);

/// For a change of program: gives each variable the value of the one that had its name. A pointer follows
/// what it pointed to.
void carry_variables(const Program& before, const Memory& old_memory, const Program& after, Memory& memory);

}  // namespace hashigo

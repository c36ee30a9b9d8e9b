// The variables of a program, by the names that the outside uses: Speed, MAIN.count, Delay.Q, Table[3].
#pragma once

#include <deque>
#include <functional>

#include "devices/value.hpp"

namespace hashigo {

/// A simple variable, or a row of them in an array.
struct Leaf {
  /// For a row, with a # in place of its index.
  std::string name;
  const DataType* type = nullptr;
  Offset offset = 0;
  Range numbers{0, 0};
  bool is_retained = false;
  bool is_persistent = false;
  bool is_hidden = false;
  /// On a device, or a constant.
  bool is_placed = false;
  int bit = -1;
  /// The variable of `Variables::globals` that it is, or is a part of.
  const Member* global = nullptr;

  Extent extent() const { return {offset, static_cast<Offset>(numbers.count()) * type->size}; }
};

/// Types point at each other, so it is shared, never copied.
struct Variables : std::enable_shared_from_this<Variables> {
  Variables() = default;
  Variables(const Variables&) = delete;
  Variables& operator=(const Variables&) = delete;
  ~Variables() = default;

  std::deque<DataType> types;
  /// The globals, and a block for each program. Their offsets are from the start of memory.
  DataType globals{DataType::Kind::structure};
  /// Where those that are on no device lie.
  Extent area;

  /// Nothing if the name does not start with a variable. Throws Problem if it then goes wrong.
  std::optional<ValueRef> resolve(const Model& model, std::string_view name) const;
  /// Whether a name that `resolve` takes is that of a constant, or of a part of one.
  bool is_constant(const Model& model, std::string_view name) const;
  /// Whether the program could write to a place that it does not name.
  bool has_pointers() const;
  /// With `only_kept`, it leaves out what is neither retained nor persistent.
  void for_each_leaf(const std::function<void(const Leaf&)>& visit, bool only_kept = false) const;
};

/// A device or a variable; `variables` may be null. Throws Problem.
ValueRef resolve_value(const Model& model, const Variables* variables, std::string_view name);

}  // namespace hashigo

// Which variable of a changed program is which of the old one. A global's name is not enough: it gains the
// name of its list when a second list declares a namesake, and loses it again when that goes.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "devices/data_type.hpp"

namespace hashigo {

struct VariableName {
  /// "Count", or "Totals.Count".
  std::string shown;
  /// Always with its list: "Totals.Count". Empty for what is no global, and where the list is not known.
  std::string listed{};

  /// For that global, or for the part of it that is called `name`.
  static VariableName of(const Member& global, const std::string& name);

  bool operator==(const VariableName&) const = default;
};

/// For each of `before`, its position in `after`, if it has one. Neither may hold a name twice.
std::vector<std::optional<std::size_t>> pair_names(std::span<const VariableName> before,
                                                   std::span<const VariableName> after);

}  // namespace hashigo

// Finding values of a PLC by going through all of them.
#pragma once

#include "language/review/uses.hpp"

namespace hashigo::monitor {

/// Of a program with more, a list of all leaves the rest out.
inline constexpr std::size_t most_listed_variables = 100'000;

/// The devices and variables that two memories of one program disagree on.
std::vector<std::string> names_that_differ(const Program& program, const Memory& a, const Memory& b);
/// The same for two programs of one model, whose variables can only be compared by name: it lists all of
/// `program`'s.
std::vector<std::string> names_that_may_differ(const Program& program, const Memory& a, const Memory& b);

/// All its variables, and each device that it names or can reach: by an index, or as part of a table.
std::vector<std::string> names_within_reach(const Program& program, const std::vector<review::Use>& uses);
/// Each element and member counts.
std::size_t count_variables(const Program& program);

/// In order. Those that only an index or a long run reaches are left out.
std::vector<Address> devices_in_use(const Model& model, const std::vector<review::Use>& uses,
                                    DeviceKind kind);

}  // namespace hashigo::monitor

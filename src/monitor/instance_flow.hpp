// The power flow of the ladder, where the source of a function block shows that of one chosen instance.
#pragma once

#include "monitor/atlas.hpp"
#include "monitor/scan_trace.hpp"

namespace hashigo::monitor {

using ChosenInstances = std::vector<const Instances::Entry*>;

/// For each row from `first` to before `end`, as ladder::flow_of. A block that has none chosen shows the
/// rungs of its first instance, and the lines that any has reached. `trace` may be null unless one of them
/// shares a body.
std::vector<std::string> flows_of(const Atlas& atlas, std::size_t first, std::size_t end,
                                  const ladder::Sight& sight, const ChosenInstances& chosen,
                                  const ScanTrace* trace);

}  // namespace hashigo::monitor

// Why the scan did not come to a statement: a jump, a step, an IF, a call that was not made, or a task.
#pragma once

#include "monitor/atlas.hpp"
#include "monitor/scan_trace.hpp"

namespace hashigo::monitor {

struct Detour {
  /// As docs/monitor-api.md names the causes; empty for a rung that just has no power.
  std::string_view kind;
  /// The jump, the call and so on.
  std::optional<StatementIndex> statement{};
  std::string name{};
  const Instances::Entry* instance = nullptr;
};

/// From the nearest cause outwards: a subroutine is not called, since a jump passes over its CALL.
std::vector<Detour> detours_around(const Atlas& atlas, const ScanTrace& trace, StatementIndex index,
                                   const Instances::Entry* instance);

inline ScanTrace::Instance place_of(const Instances::Entry* instance) {
  return instance == nullptr ? std::nullopt : std::optional(instance->variables);
}

}  // namespace hashigo::monitor

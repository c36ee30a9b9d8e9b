#include "monitor/instance_flow.hpp"

#include <algorithm>

namespace hashigo::monitor {
namespace {

std::string flow_in(const Instances::Entry& instance, const ladder::Row& row, const ladder::Sight& sight,
                    const ScanTrace* trace) {
  const auto is_its_own = [&](StatementIndex index) {
    const UnitBody* body = sight.program.body_at(index);
    return body != nullptr && !body->is_shared() && body->variables == instance.variables;
  };
  std::string idle{'0', sight.is_running ? '1' : '0'};
  if (!row.rung) {
    const auto has_run = [&](StatementIndex index) {
      if (is_its_own(index)) return sight.has_reached(index);
      return trace != nullptr && trace->turn_of(index, instance.variables) != 0;
    };
    if (row.statements.empty() || std::ranges::any_of(row.statements, has_run)) idle.front() = '1';
    return idle;
  }
  if (is_its_own(row.rung->first)) return flow_of(*row.rung, sight);
  for (const ladder::Rung& twin : row.twins) {
    if (is_its_own(twin.first)) return flow_of(twin, sight);
  }
  // Nothing calls this instance.
  idle.resize(row.rung->slots, '0');
  return idle;
}

}  // namespace

std::vector<std::string> flows_of(const Atlas& atlas, std::size_t first, std::size_t end,
                                  const ladder::Sight& sight, const ChosenInstances& chosen,
                                  const ScanTrace* trace) {
  std::vector<std::string> flows;
  const auto& rows = atlas.diagram.rows();
  for (std::size_t number = first; number < std::min(end, rows.size()); ++number) {
    const ladder::Row& row = rows[number];
    const auto instance = std::ranges::find(chosen, row.block, &Instances::Entry::block);
    flows.push_back(instance == chosen.end() ? flow_of(row, sight) : flow_in(**instance, row, sight, trace));
  }
  return flows;
}

}  // namespace hashigo::monitor

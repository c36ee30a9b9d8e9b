#include "monitor/push_buttons.hpp"

#include <algorithm>

#include "host/live_plc.hpp"
#include "monitor/bit_span.hpp"
#include "text/problem.hpp"

namespace hashigo::monitor {
namespace {

bool is_same_input(const PlantValue& a, const PlantValue& b) {
  return a.station == b.station && BitSpan::of(a).overlaps(BitSpan::of(b));
}

}  // namespace

std::vector<Stimulus> PushButtons::push(const Plant& plant, const PlantValue& input, int client) {
  const Plc& plc = plant.plc(input.station);
  const Terminal terminal = plant.terminal(input.name, DeviceKind::input, input.station);
  if (const auto forces = forces_on(plc.forces(), input); !forces.empty())
    throw Problem("{} cannot be pushed while {} is forced: release that first", input.name, forces.front());
  for (Pushed& one : pushed_) {
    if (!is_same_input(one.at_rest.target, input)) continue;
    one.clients.insert(client);
    return {};
  }
  const Offset place = plc.model().terminals.offset + static_cast<Offset>(terminal.number);
  const std::int64_t level = *plc.state().memory.at(place) != 0 ? 1 : 0;
  pushed_.push_back({{input, level}, {client}, plc.end_of_round(slowest_awaited_task)});
  return {stimulus::Write{{input, 1 - level}}};
}

std::vector<Stimulus> PushButtons::let_go(int client, const PlantValue* input) {
  for (Pushed& one : pushed_) {
    if (input == nullptr || is_same_input(one.at_rest.target, *input)) one.clients.erase(client);
  }
  return take_released();
}

std::vector<Stimulus> PushButtons::after_scan(const Plant& plant) {
  for (Pushed& one : pushed_) {
    const bool has_scanned = std::ranges::count(plant.scanned(), one.at_rest.target.station) > 0;
    one.is_seen = one.is_seen || (has_scanned && plant.now() >= one.seen_at);
  }
  return take_released();
}

std::vector<Stimulus> PushButtons::take_released() {
  std::vector<Stimulus> writes;
  const auto is_released = [](const Pushed& one) { return one.is_seen && one.clients.empty(); };
  for (const Pushed& one : pushed_) {
    if (is_released(one)) writes.emplace_back(stimulus::Write{one.at_rest});
  }
  std::erase_if(pushed_, is_released);
  return writes;
}

}  // namespace hashigo::monitor

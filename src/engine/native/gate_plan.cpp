#include "engine/native/gate_plan.hpp"

#include <array>

namespace hashigo::native {
namespace {

using StepKind = GateStep::Kind;
using Table = std::uint16_t;

constexpr std::array<Table, 4> input_tables{0xAAAA, 0xCCCC, 0xF0F0, 0xFF00};
constexpr Table always = 0xFFFF;

// In the bytes that each takes, roughly.
constexpr int access_cost = 4;
constexpr int register_cost = 2;
constexpr int impossible = 1'000'000;

Table inverse(Table table) { return static_cast<Table>(~table); }

/// Whether some state of that input makes it conduct.
Table whatever(Table table, unsigned input) {
  return with_input_fixed(table, input, false) | with_input_fixed(table, input, true);
}

GatePlan extended(GatePlan plan, StepKind kind, std::uint8_t input) {
  plan.steps.push_back({kind, 0, input});
  plan.cost += input < GateStep::next_accumulator ? access_cost : register_cost;
  return plan;
}

GatePlan joined(GatePlan first, const GatePlan& second, StepKind kind) {
  for (GateStep step : second.steps) {
    ++step.accumulator;
    first.steps.push_back(step);
  }
  first.cost += second.cost;
  return extended(std::move(first), kind, GateStep::next_accumulator);
}

}  // namespace

Table with_input_fixed(Table table, unsigned input, bool value) {
  const unsigned shift = 1U << input;
  const unsigned half =
      value ? (table & input_tables.at(input)) >> shift : table & inverse(input_tables.at(input));
  return static_cast<Table>(half | half << shift);
}

Table with_input_inverted(Table table, unsigned input) {
  unsigned result = 0;
  for (unsigned row = 0; row < 16; ++row) result |= ((unsigned{table} >> (row ^ (1U << input))) & 1U) << row;
  return static_cast<Table>(result);
}

/// Each part has fewer inputs than the whole, and one of two inputs needs no second accumulator. So three do.
GatePlan GatePlanner::plan_upright(Table table, std::uint8_t held) {
  if (table == 0 || table == always)
    return {{{table == 0 ? StepKind::zero : StepKind::one}}, access_cost + 1};
  GatePlan best{{}, impossible};
  const auto consider = [&](GatePlan other) {
    if (other.cost < best.cost) best = std::move(other);
  };
  std::vector<std::uint8_t> inputs;
  for (std::uint8_t input = 0; input < std::uint8_t{input_tables.size()}; ++input) {
    if (table == input_tables.at(input))
      return {{{StepKind::load, 0, input}}, input == held ? 0 : access_cost};
    const Table low = with_input_fixed(table, input, false);
    const Table high = with_input_fixed(table, input, true);
    if (low == high) continue;
    inputs.push_back(input);
    if (low == 0) consider(extended(plan(high, held), StepKind::both, input));
    if (high == always) consider(extended(plan(low, held), StepKind::either, input));
    if (low == inverse(high)) consider(extended(plan(low, held), StepKind::differ, input));
  }
  if (best.cost < impossible || inputs.size() < 3) return best;

  for (const std::uint8_t input : inputs) {
    const Table low = with_input_fixed(table, input, false);
    const GatePlan change = extended(plan(low ^ with_input_fixed(table, input, true)), StepKind::both, input);
    consider(joined(plan(low, held), change, StepKind::differ));
  }
  // Two blocks of two contacts, in series or in parallel.
  for (unsigned partner = 1; inputs.size() == 4 && partner < 4; ++partner) {
    const unsigned third = partner == 1 ? 2 : 1;
    const unsigned fourth = 6 - partner - third;
    for (const bool is_parallel : {false, true}) {
      const Table whole = is_parallel ? inverse(table) : table;
      const Table a = whatever(whatever(whole, third), fourth);
      const Table b = whatever(whatever(whole, 0), partner);
      if ((a & b) != whole) continue;
      consider(is_parallel ? joined(plan(inverse(a), held), plan(inverse(b)), StepKind::either)
                           : joined(plan(a, held), plan(b), StepKind::both));
    }
  }
  return best;
}

const GatePlan& GatePlanner::plan(Table table, std::uint8_t held) {
  const std::uint32_t key = std::uint32_t{held} << 16U | table;
  if (const auto known = plans_.find(key); known != plans_.end()) return known->second;
  GatePlan upright = plan_upright(table, held);
  GatePlan inverted = extended(plan_upright(inverse(table), held), StepKind::invert, GateStep::no_input);
  return plans_[key] = std::move(upright.cost <= inverted.cost ? upright : inverted);
}

}  // namespace hashigo::native

#include "engine/latches.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

using std::chrono::microseconds;
using std::chrono::milliseconds;

/// Gives `visit` each area that lies in memory as it is stored: its name, first number, type and place.
template <class Visit>
void visit_memory(const Program& program, Visit visit) {
  const Model& model = *program.model;
  for (const Device& device : model.devices) {
    for (const Range range : device.latched) {
      for (const Area& area : device.areas) {
        const Range part{std::max(range.first, area.numbers.first), std::min(range.last, area.numbers.last)};
        if (part.count() <= 0) continue;
        visit(device.name + (device.radix == 8 ? '@' : '#'), part.first, area.type,
              Extent{Address{&device, &area, part.first}.offset(),
                     static_cast<Offset>(part.count()) * size_of(area.type)});
      }
    }
  }
  if (model.hardware.flash.size > 0) visit("flash[#]", 0, Type::i16, model.hardware.flash);
  for (const auto& [name, edge] : program.latched_edges) visit(name, 0, Type::bit, Extent{edge, 1});
}

/// Gives `visit` each run of latched timers. Their parts of a tick are stored apart from the clock.
template <class Visit>
void visit_timers(const Model& model, Visit visit) {
  for (const Device& device : model.devices) {
    if (device.kind != DeviceKind::timer) continue;
    for (const Range range : device.latched) visit(range);
  }
}

Bytes bytes_in(const Memory& memory, Extent place) {
  return {memory.at(place.offset), memory.at(place.offset) + place.size};
}

LatchedArea area_of(const Leaf& leaf, const Memory& memory) {
  if (leaf.bit >= 0)
    return {leaf.name, 0,   Type::bit, {static_cast<std::uint8_t>((*memory.at(leaf.offset) >> leaf.bit) & 1)},
            1,         true};
  return {leaf.name,
          leaf.numbers.first,
          leaf.type->storage,
          bytes_in(memory, leaf.extent()),
          static_cast<int>(leaf.type->size),
          true};
}

/// BOOLs go first, since one in a union holds less than the byte that it lies on.
void put_back(std::span<const Leaf> leaves, std::span<const LatchedArea> areas, Memory& memory) {
  for (const bool bits : {true, false}) {
    for (std::size_t i = 0; i < leaves.size(); ++i) {
      const Leaf& leaf = leaves[i];
      if ((leaf.type->storage == Type::bit) != bits) continue;
      std::uint8_t* at = memory.at(leaf.offset);
      if (leaf.bit < 0) std::ranges::copy(areas[i].data, at);
      if (leaf.bit >= 0) put_bit(at, static_cast<std::size_t>(leaf.bit), areas[i].data.front() != 0);
    }
  }
}

/// False if it does not fit.
bool copy_value(const LatchedArea& from, int from_index, LatchedArea& to, int to_index) {
  if (from.type == to.type && from.width == to.width && from.type != Type::bit) {
    std::memcpy(&to.data[to.value(to_index).offset], &from.data[from.value(from_index).offset],
                static_cast<std::size_t>(to.width));
    return true;
  }
  try {
    to.set(to_index, to.value(to_index).fit(from.get(from_index)));
    return true;
  } catch (const Problem&) {
    return false;
  }
}

std::int64_t whole_at(const LatchedArea& area, int index) { return std::get<std::int64_t>(area.get(index)); }

LatchedArea numbers(std::string name, Range range) {
  return {std::move(name), range.first, Type::i64, Bytes(8 * static_cast<std::size_t>(range.count()))};
}

}  // namespace

std::string LatchedArea::name_of(int index) const {
  const auto mark = name.find_first_of("#@");
  if (mark == std::string::npos) return name;
  return name.substr(0, mark) +
         (name[mark] == '@' ? fmt::format("{:o}", first + index) : std::to_string(first + index)) +
         name.substr(mark + 1);
}

ValueRef LatchedArea::value(int index) const {
  return {"", static_cast<Offset>(index * width), type, ValueRef::Shape::whole,
          is_text(type) ? static_cast<Offset>(width) / size_of(type) - 1 : 0};
}

bool LatchedArea::is_zero(int index) const {
  const std::uint8_t* start = &data[value(index).offset];
  return std::all_of(start, start + size_of(type), [](std::uint8_t byte) { return byte == 0; });
}

bool affects_latches(const Program& program, Extent written) {
  const Roles& roles = program.model->roles;
  const auto is_written = [&](Offset relay) { return relay != nowhere && written.contains(relay); };
  return std::ranges::any_of(program.latched, [&](Extent one) { return one.overlaps(written); }) ||
         std::ranges::any_of(
             std::array{roles.calendar_set, roles.calendar_round, roles.calendar_stop, roles.clear_latched},
             is_written);
}

Latches latches_of(const Plc& plc) {
  const PlcState& state = plc.state();
  Latches latches;
  visit_memory(plc.program(), [&](std::string name, int first, Type type, Extent place) {
    latches.push_back({std::move(name), first, type, bytes_in(state.memory, place)});
  });
  for (const Leaf& leaf : plc.program().retained) latches.push_back(area_of(leaf, state.memory));
  visit_timers(plc.model(), [&](Range range) {
    LatchedArea& parts = latches.emplace_back(numbers("timer_part_us[#]", range));
    for (int number = range.first; number <= range.last; ++number) {
      const TimerSpec& timer = plc.model().timers[static_cast<std::size_t>(number)];
      const auto now = state.memory.get<TimerPhase>(timer.phase);
      if (timer.accumulates)
        parts.set(number - range.first,
                  (now.running != 0 ? state.now - now.phase : now.phase) / microseconds{1});
    }
  });
  latches.emplace_back(numbers("clock_offset_ms", {0, 0})).set(0, state.calendar.offset() / milliseconds{1});
  latches.emplace_back(numbers("weekday_shift", {0, 0})).set(0, std::int64_t{state.calendar.weekday_shift()});
  return latches;
}

std::vector<std::string> copy_latches(const Latches& source, Latches& target) {
  std::multimap<std::string, LatchedArea*> by_name;
  for (LatchedArea& area : target) by_name.emplace(upper(area.name), &area);
  std::vector<std::string> left_out;
  for (const LatchedArea& from : source) {
    const auto [first, last] = by_name.equal_range(upper(from.name));
    for (int i = 0; i < from.count(); ++i) {
      bool has_place = false;
      for (auto to = first; to != last; ++to) {
        const int index = from.first + i - to->second->first;
        if (index < 0 || index >= to->second->count()) continue;
        has_place = copy_value(from, i, *to->second, index);
      }
      if (!has_place && !from.is_zero(i)) left_out.push_back(from.name_of(i));
    }
  }
  return left_out;
}

std::vector<std::string> restore_latches(Plc& plc, const Latches& stored) {
  Latches latches = latches_of(plc);
  std::vector<std::string> left_out = copy_latches(stored, latches);
  // An instruction that has gone takes its memory along.
  std::erase_if(left_out, [](const std::string& name) { return name.starts_with(edge_name_prefix); });

  PlcState state = plc.state();
  auto next = latches.begin();
  visit_memory(plc.program(), [&](const std::string& /*name*/, int /*first*/, Type /*type*/, Extent place) {
    std::memcpy(state.memory.at(place.offset), (next++)->data.data(), place.size);
  });
  put_back(plc.program().retained, {next, latches.end()}, state.memory);
  next += std::ssize(plc.program().retained);
  visit_timers(plc.model(), [&](Range range) {
    const LatchedArea& parts = *next++;
    for (int number = range.first; number <= range.last; ++number) {
      const TimerSpec& timer = plc.model().timers[static_cast<std::size_t>(number)];
      const microseconds part{
          std::clamp<std::int64_t>(whole_at(parts, number - range.first), 0, timer.base / microseconds{1})};
      state.memory.set(timer.phase, TimerPhase{part, 0});
    }
  });
  constexpr std::int64_t century_ms = std::int64_t{100} * 366 * 86'400'000;
  const milliseconds offset{std::clamp(whole_at(*next++, 0), -century_ms, century_ms)};
  state.calendar.restore(offset, static_cast<int>((whole_at(*next, 0) % 7 + 7) % 7));
  plc.restore(state);
  return left_out;
}

void carry_variables(const Program& before, const Memory& old_memory, const Program& after, Memory& memory) {
  if (!before.variables || !after.variables) return;
  Latches old_values;
  Latches values;
  std::map<Offset, Leaf> old_leaves;
  std::vector<Leaf> leaves;
  std::map<std::string, Offset> places;
  std::set<std::tuple<std::string, Offset, int>> located;
  before.variables->for_each_leaf([&](const Leaf& leaf) {
    old_values.push_back(area_of(leaf, old_memory));
    if (leaf.bit < 0) old_leaves.emplace(leaf.offset, leaf);
    if (leaf.is_placed) located.emplace(upper(leaf.name), leaf.offset, leaf.bit);
  });
  // Devices keep their values, but a variable that is new at its place in %Q or %M brings its own, unless
  // that is 0.
  const auto arrives = [&](const Leaf& leaf) {
    return after.model->has_images() && !after.model->input_image.bytes.contains(leaf.offset) &&
           !located.contains({upper(leaf.name), leaf.offset, leaf.bit});
  };
  after.variables->for_each_leaf([&](const Leaf& leaf) {
    if (leaf.is_placed && !arrives(leaf)) return;
    values.push_back(area_of(leaves.emplace_back(leaf), leaf.is_placed ? after.memory : memory));
    places[upper(leaf.name)] = leaf.offset;
  });
  copy_latches(old_values, values);
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    if (leaves[i].is_placed && std::ranges::count(values[i].data, 0) == std::ssize(values[i].data))
      values[i] = area_of(leaves[i], memory);
  }
  put_back(leaves, values, memory);

  const auto moved = [&](Offset pointer) -> Offset {
    if (pointer < before.model->memory.size()) return pointer;
    const auto next = old_leaves.upper_bound(pointer);
    const auto place =
        next == old_leaves.begin() ? places.end() : places.find(upper(std::prev(next)->second.name));
    return place == places.end() ? 0 : place->second + (pointer - std::prev(next)->first);
  };
  for (const Leaf& leaf : leaves) {
    const Extent place = leaf.extent();
    for (Offset at = place.offset; leaf.type->kind == DataType::Kind::pointer && at < place.end();
         at += sizeof(Offset))
      memory.set(at, moved(memory.get<Offset>(at)));
  }
}

}  // namespace hashigo

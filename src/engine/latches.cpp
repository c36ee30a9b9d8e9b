#include "engine/latches.hpp"

#include <algorithm>
#include <array>

namespace hashigo {
namespace {

using std::chrono::microseconds;
using std::chrono::milliseconds;

std::string area_name(const Device& device) { return device.name + (device.radix == 8 ? '@' : '#'); }

/// Gives `visit` each area that lies in memory as it is stored: its name, first number, type and place.
template <class Visit>
void visit_memory(const Program& program, Visit visit) {
  const Model& model = *program.model;
  const auto visit_range = [&](const Device& device, Range range) {
    for (const Area& area : device.areas) {
      const Range part{std::max(range.first, area.numbers.first), std::min(range.last, area.numbers.last)};
      if (part.count() <= 0) continue;
      visit(area_name(device), part.first, area.type,
            Extent{Address{&device, &area, part.first}.offset(),
                   static_cast<Offset>(part.count()) * size_of(area.type)});
    }
  };
  for (const Device& device : model.devices) {
    for (const Range range : device.latched) visit_range(device, range);
    if (device.kind == DeviceKind::buffer) visit_range(device, {0, std::numeric_limits<int>::max()});
  }
  for (const Extent place : model.latched) {
    const auto first = model.address_at(place.offset);
    const Special* special = first && !first->is_latched() ? model.special(*first) : nullptr;
    if (special != nullptr && !special->read_only)
      visit(area_name(*first->device), first->number, first->type(), place);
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
  const std::uint8_t byte = *memory.at(leaf.offset);
  return {VariableName::of(*leaf.global, leaf.name),
          leaf.numbers.first,
          Encoding::of(*leaf.type),
          leaf.bit >= 0 ? Bytes{static_cast<std::uint8_t>((byte >> leaf.bit) & 1)}
                        : bytes_in(memory, leaf.extent()),
          true,
          leaf.is_persistent};
}

/// BOOLs go first, since one in a union holds less than the byte that it lies on.
void put_back(const Program& program, const Latches& latches, Memory& memory) {
  const auto areas = std::ranges::find_if(latches, &LatchedArea::is_variable);
  for (const bool bits : {true, false}) {
    auto area = areas;
    for (const Leaf& leaf : program.retained) {
      const Bytes& data = (area++)->data;
      if ((leaf.type->storage == Type::bit) != bits) continue;
      std::uint8_t* at = memory.at(leaf.offset);
      if (leaf.bit < 0) std::ranges::copy(data, at);
      if (leaf.bit >= 0) put_bit(at, static_cast<std::size_t>(leaf.bit), data.front() != 0);
    }
  }
}

std::int64_t whole_at(const LatchedArea& area, int index) { return std::get<std::int64_t>(area.get(index)); }

LatchedArea numbers(std::string name, Range range) {
  return {{std::move(name)}, range.first, {Type::i64}, Bytes(8 * static_cast<std::size_t>(range.count()))};
}

Latches latches_in(const Plc& plc, const Memory& memory) {
  const PlcState& state = plc.state();
  Latches latches;
  visit_memory(plc.program(), [&](std::string name, int first, Type type, Extent place) {
    latches.push_back({{std::move(name)}, first, {type}, bytes_in(memory, place)});
  });
  for (const Leaf& leaf : plc.program().retained) {
    LatchedArea& area = latches.emplace_back(area_of(leaf, memory));
    area.is_persistent = area.is_persistent && plc.model().rules.has_persistent;
  }
  visit_timers(plc.model(), [&](Range range) {
    LatchedArea& parts = latches.emplace_back(numbers("timer_part_us[#]", range));
    for (int number = range.first; number <= range.last; ++number) {
      const TimerSpec& timer = plc.model().timers[static_cast<std::size_t>(number)];
      const auto now = memory.get<TimerPhase>(timer.phase);
      if (timer.accumulates)
        parts.set(number - range.first,
                  (now.running != 0 ? state.now - now.phase : now.phase) / microseconds{1});
    }
  });
  latches.emplace_back(numbers("clock_offset_ms", {0, 0})).set(0, state.calendar.offset() / milliseconds{1});
  latches.emplace_back(numbers("weekday_shift", {0, 0})).set(0, std::int64_t{state.calendar.weekday_shift()});
  return latches;
}

}  // namespace

Latches latches_of(const Plc& plc) { return latches_in(plc, plc.state().memory); }

Latches initial_latches_of(const Plc& plc) { return latches_in(plc, plc.program().memory); }

bool affects_latches(const Program& program, Extent written) {
  const Model& model = *program.model;
  const auto has_written = [&](const std::vector<Extent>& places) {
    return std::ranges::any_of(places, [&](Extent one) { return one.overlaps(written); });
  };
  const std::array commands{model.roles.calendar_set, model.roles.calendar_round, model.roles.calendar_stop,
                            model.roles.clear_latched};
  return has_written(model.unit_buffers) || has_written(model.other_buffers) ||
         has_written(program.latched) || std::ranges::any_of(commands, [&](Offset relay) {
           return relay != nowhere && written.contains(relay);
         });
}

bool retain_the_same(const Program& a, const Program& b) {
  return std::ranges::equal(a.retained, b.retained, [](const Leaf& x, const Leaf& y) {
    return x.name == y.name && x.global->list == y.global->list && x.numbers.first == y.numbers.first &&
           x.numbers.last == y.numbers.last && Encoding::of(*x.type) == Encoding::of(*y.type);
  });
}

void restore_latches(Plc& plc, const Latches& latches) {
  PlcState state = plc.state();
  auto next = latches.begin();
  visit_memory(plc.program(), [&](const std::string& /*name*/, int /*first*/, Type /*type*/, Extent place) {
    std::memcpy(state.memory.at(place.offset), (next++)->data.data(), place.size);
  });
  put_back(plc.program(), latches, state.memory);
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
}

void restore_retained_variables(Plc& plc, const Latches& latches) {
  put_back(plc.program(), latches, plc.memory());
  plc.hold_forces();
}

}  // namespace hashigo

// The standard blocks that libraries have again, with other types or pins.
#pragma once

#include <limits>

#include "instructions/block.hpp"

namespace hashigo::blocks {

/// TON, TOF and TP with `prefix` before their names, for a `time` that counts ns.
std::vector<Block> fine_timers(std::string_view prefix, const DataType& time);

template <class Count>
struct UpDownCounter {
  Count preset = 0;
  Count value = 0;
  Bool up = 0;
  Bool down = 0;
  Bool reset = 0;
  Bool load = 0;
  Bool is_full = 0;
  Bool is_empty = 0;
  Bool was_up = 0;
  Bool was_down = 0;
};

/// Without `stops_at_preset`, it goes on to the ends of its type.
template <class Count, bool stops_at_preset>
void count_edges(Context /*context*/, UpDownCounter<Count>& counter) {
  const bool goes_up = rises(counter.up, counter.was_up);
  const bool goes_down = rises(counter.down, counter.was_down);
  const Count top = stops_at_preset ? counter.preset : std::numeric_limits<Count>::max();
  if (goes_up && !goes_down && counter.value < top) ++counter.value;
  if (goes_down && !goes_up && counter.value > std::numeric_limits<Count>::min()) --counter.value;
  if (counter.load != 0) counter.value = counter.preset;
  if (counter.reset != 0) counter.value = 0;
  counter.is_full = counter.value >= counter.preset;
  counter.is_empty = counter.value <= 0;
}

struct CounterNames {
  const char* type;
  /// What follows CTU, CTD and CTUD.
  std::string suffix{};
  std::string_view reset = "RESET R";
  std::string_view load = "LOAD LD";
};

template <class Count, bool stops_at_preset = false>
std::vector<Block> counters(const CounterNames& names) {
  using Instance = UpDownCounter<Count>;
  constexpr auto counter = block<Instance, count_edges<Count, stops_at_preset>>;
  const auto up = in("CU", "BOOL", &Instance::up);
  const auto down = in("CD", "BOOL", &Instance::down);
  const auto reset = in(names.reset, "BOOL", &Instance::reset);
  const auto load = in(names.load, "BOOL", &Instance::load);
  const auto preset = in("PV", names.type, &Instance::preset);
  const auto value = out("CV", names.type, &Instance::value);
  const auto was_up = own("(up)", "BOOL", &Instance::was_up);
  const auto was_down = own("(down)", "BOOL", &Instance::was_down);
  return {
      counter("CTU" + names.suffix,
              stops_at_preset ? "Counts up to PV, where Q is on" : "Counts up; Q is on from PV",
              {up, reset, preset, out("Q", "BOOL", &Instance::is_full), value, was_up}),
      counter("CTD" + names.suffix, "Counts down from PV; Q is on at 0",
              {down, load, preset, out("Q", "BOOL", &Instance::is_empty), value, was_down}),
      counter("CTUD" + names.suffix, "Counts both ways",
              {up, down, reset, load, preset, out("QU", "BOOL", &Instance::is_full),
               out("QD", "BOOL", &Instance::is_empty), value, was_up, was_down}),
  };
}

/// The names of the pins of SR or RS.
struct LatchNames {
  std::string_view set;
  std::string_view reset;
  std::string_view output;
};

Block set_latch(const LatchNames& names);
Block reset_latch(const LatchNames& names);
/// SEMA, with that name for its output.
Block semaphore(std::string_view output);

inline void append(std::vector<Block>& all, std::vector<Block> more) {
  for (Block& one : more) all.push_back(std::move(one));
}

}  // namespace hashigo::blocks

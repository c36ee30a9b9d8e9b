// The tasks of an IEC controller: when each runs, as a user gives it and as the engine needs it.
#pragma once

#include <array>
#include <optional>

#include "instructions/hardware.hpp"

namespace hashigo {

enum class TaskKind : std::uint8_t { cyclic, freewheeling, event, status, input, motion };

/// As projects and model files spell those.
inline constexpr std::array<std::string_view, 6> task_kind_names{"cyclic", "freewheeling", "event",
                                                                 "status", "input",        "motion"};
inline constexpr std::array<std::string_view, 3> trigger_edge_names{"rising", "falling", "both"};

/// From a project or a CONFIGURATION. The compiler checks it against the model.
struct TaskSetting {
  std::string name;
  Location location;
  TaskKind kind = TaskKind::freewheeling;
  std::optional<std::int64_t> priority{};
  Duration interval{};
  /// A BOOL or an input. A cyclic task may have one: it then runs as that rises, and rests while it is on.
  std::optional<Mention> trigger{};
  TriggerEdge edge = TriggerEdge::rising;
  std::optional<Duration> watchdog{};
  std::int64_t sensitivity = 1;
  std::vector<Mention> programs{};
};

struct Task {
  std::string name;
  TaskKind kind = TaskKind::freewheeling;
  Duration interval{};
  /// A byte, and which bit of it.
  Offset trigger = nowhere;
  unsigned trigger_bit = 0;
  /// For a task that an input starts.
  int input = 0;
  TriggerEdge edge = TriggerEdge::rising;
  /// The most instructions in one run; 0 for the model's own limit.
  std::uint32_t budget = 0;
  /// Its first statement.
  std::uint32_t label = 0;
};

}  // namespace hashigo

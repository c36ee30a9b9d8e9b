// Which of a program's tasks are due. A run takes no PLC time, so none ever interrupts another.
#pragma once

#include "engine/input_lines.hpp"
#include "language/program.hpp"

namespace hashigo {

/// Why tasks may be due at some moment.
struct Occasion {
  bool is_scan = false;
  /// The interval of some cyclic task ends now.
  bool is_tick = false;
};

/// A task is known by its position in Program::tasks.
class Tasks {
 public:
  InputTriggers triggers;

  /// At the first scan in RUN: intervals count from here.
  void start(const Program& program, Duration now);
  void halt() { started_ = never; }
  /// For a change of program: a task that keeps its name remembers its trigger.
  void hand_over(const Program& before, const Program& after);

  /// It samples the task's trigger, so it is asked once at each occasion, in that task's turn.
  bool take_due(const Cpu& cpu, const Program& program, std::size_t task, Occasion occasion);
  /// Those that the fresh edges start, in order. Their inputs get past the filter.
  std::vector<std::size_t> started_by(const Program& program, InputLines& lines) const;

  /// Of any cyclic task, or of that one, at or after `time`.
  Duration next_tick(const Program& program, Duration time) const;
  Duration next_tick(const Task& task, Duration time) const;
  Duration next_edge(const Program& program, const InputLines& lines) const;

  bool operator==(const Tasks&) const = default;

 private:
  bool answers(const Task& task, bool to_level) const;

  Duration started_ = never;
  /// Each task's trigger, as it was last sampled.
  std::vector<std::uint8_t> levels_;
};

/// After how many scans the same tasks are due again: 1 with no cyclic task. Nothing if some run between
/// scans, or if it takes too long to be of use.
std::optional<std::int64_t> scans_in_round(const Program& program, Duration scan_time);

}  // namespace hashigo

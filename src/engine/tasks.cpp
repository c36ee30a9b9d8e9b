#include "engine/tasks.hpp"

#include <algorithm>
#include <numeric>

#include "text/spelling.hpp"

namespace hashigo {

void Tasks::start(const Program& program, Duration now) {
  started_ = now;
  levels_.resize(program.tasks.size());
}

void Tasks::hand_over(const Program& before, const Program& after) {
  std::vector<std::uint8_t> levels(after.tasks.size());
  for (std::size_t from = 0; from < levels_.size(); ++from) {
    for (std::size_t to = 0; to < levels.size(); ++to) {
      if (upper(before.tasks[from].name) == upper(after.tasks[to].name)) levels[to] = levels_[from];
    }
  }
  levels_ = std::move(levels);
}

bool Tasks::take_due(const Cpu& cpu, const Program& program, std::size_t task, Occasion occasion) {
  const Task& own = program.tasks[task];
  const bool is_on = own.trigger != nowhere && ((*cpu.memory.at(own.trigger) >> own.trigger_bit) & 1) != 0;
  const bool has_risen = occasion.is_scan && std::exchange(levels_[task], is_on) == 0 && is_on;
  switch (own.kind) {
    case TaskKind::cyclic:
      return has_risen || (occasion.is_tick && !is_on && next_tick(own, cpu.now) == cpu.now);
    case TaskKind::event: return has_risen;
    case TaskKind::status: return occasion.is_scan && is_on;
    case TaskKind::freewheeling:
    case TaskKind::motion: return occasion.is_scan;
    case TaskKind::input: break;
  }
  return false;
}

bool Tasks::answers(const Task& task, bool to_level) const {
  if (task.kind != TaskKind::input || started_ == never) return false;
  if (triggers.enabled && ((*triggers.enabled >> task.input) & 1U) == 0) return false;
  const TriggerEdge edge = triggers.edges.at(static_cast<std::size_t>(task.input)).value_or(task.edge);
  return edge != (to_level ? TriggerEdge::falling : TriggerEdge::rising);
}

std::vector<std::size_t> Tasks::started_by(const Program& program, InputLines& lines) const {
  std::vector<std::size_t> due;
  for (std::size_t i = 0; i < program.tasks.size(); ++i) {
    const Task& task = program.tasks[i];
    const InputLine* line = task.kind == TaskKind::input ? lines.find(task.input) : nullptr;
    if (line == nullptr) continue;
    if ((line->fresh.rises > 0 && answers(task, true)) || (line->fresh.falls > 0 && answers(task, false))) {
      due.push_back(i);
      lines.let_through(task.input);
    }
  }
  return due;
}

Duration Tasks::next_tick(const Task& task, Duration time) const {
  if (task.kind != TaskKind::cyclic || started_ == never) return never;
  return started_ + (time - started_ + task.interval - Duration{1}) / task.interval * task.interval;
}

Duration Tasks::next_tick(const Program& program, Duration time) const {
  Duration next = never;
  for (const Task& task : program.tasks) next = std::min(next, next_tick(task, time));
  return next;
}

Duration Tasks::next_edge(const Program& program, const InputLines& lines) const {
  Duration next = never;
  for (const Task& task : program.tasks) {
    const InputLine* line = task.kind == TaskKind::input ? lines.find(task.input) : nullptr;
    for (const bool level : {true, false}) {
      if (line != nullptr && answers(task, level)) next = std::min(next, line->raw.time_of_next(level));
    }
  }
  return next;
}

std::optional<std::int64_t> scans_in_round(const Program& program, Duration scan_time) {
  constexpr std::int64_t longest_round = 2000;
  std::int64_t scans = 1;
  for (const Task& task : program.tasks) {
    if (task.kind != TaskKind::cyclic) continue;
    if (task.interval % scan_time != Duration{}) return std::nullopt;
    scans = std::lcm(scans, task.interval / scan_time);
    if (scans > longest_round) return std::nullopt;
  }
  return scans;
}

}  // namespace hashigo

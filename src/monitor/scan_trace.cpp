#include "monitor/scan_trace.hpp"

#include <algorithm>

#include "instructions/operations.hpp"
#include "language/review/uses.hpp"

namespace hashigo::monitor {
namespace {

constexpr std::size_t most_visits = 100'000;
constexpr StatementIndex longest_noted_rung = 256;
/// A slower task would need too long a replay.
constexpr Duration slowest_traced_task = std::chrono::seconds{5};

std::int64_t shift_of(const Operand& operand, const Memory& memory) {
  if (!operand.index) return 0;
  const Offset source = operand.index->source.offset();
  return operand.index->is_wide ? memory.get<std::int32_t>(source) : memory.get<std::int16_t>(source);
}

/// How many values in a row that operand stands for.
std::int64_t length_of(const Statement& statement, std::size_t position, const Memory& memory) {
  const Parameter& parameter = statement.form->parameters[position];
  const auto& operands = statement.operands;
  const auto number = [&](const Operand& one) { return one.address.number + shift_of(one, memory); };
  // ZRST goes from its first operand to its second.
  if (statement.form->clears && operands.size() == 2 && position == 0)
    return number(operands[1]) - number(operands[0]) + 1;
  if (parameter.count_from < 0) return parameter.count;
  const Operand& length = operands[static_cast<std::size_t>(parameter.count_from)];
  if ((length.kind & kinds::constant) != 0) return length.value + shift_of(length, memory);
  return length.is_indirect() ? 1 : memory.get<std::int16_t>(length.argument);
}

bool has_moving_length(const Statement& statement, const Parameter& parameter) {
  if (statement.form->clears) return statement.operands.back().index.has_value();
  if (parameter.count_from < 0) return false;
  const Operand& length = statement.operands[static_cast<std::size_t>(parameter.count_from)];
  return length.index || (length.kind & kinds::constant) == 0;
}

/// Structured Text stores through an index, a pointer or an in-out by a copy whose target has a base.
std::vector<MovingOperand> moving_store(const Program& program, StatementIndex index, const Memory& memory) {
  const Statement& statement = program.statements[index];
  const Offset base = statement.arguments[2];
  const Offset size = statement.arguments[4];
  if (base == 0 || statement.form != &operations::copy(size)) return {};
  const Offset target = memory.get<Offset>(base) + statement.arguments[3];
  const Statement& before = program.statements[index - std::min<StatementIndex>(index, 1)];
  const bool is_one_bit =
      before.form == &operations::put_bit() && before.arguments[0] == statement.arguments[1];
  return {{true, is_one_bit ? BitSpan::of(target, before.arguments[1]) : BitSpan::of(Extent{target, size})}};
}

}  // namespace

std::vector<MovingOperand> moving_operands(const Program& program, StatementIndex index,
                                           const Memory& memory) {
  const Statement& statement = program.statements[index];
  if (statement.is_generated) return moving_store(program, index, memory);
  std::vector<MovingOperand> found;
  for (std::size_t i = 0; i < statement.operands.size(); ++i) {
    const Operand& operand = statement.operands[i];
    const Parameter& parameter = statement.form->parameters[i];
    const bool is_written = parameter.access != Access::read;
    if (operand.address.device == nullptr || (!is_written && parameter.type != Type::bit) ||
        (!operand.index && !has_moving_length(statement, parameter)))
      continue;
    const std::int64_t shift = shift_of(operand, memory);
    if (operand.index && !operand.index->allowed.contains(static_cast<int>(shift))) continue;
    Address first = operand.address;
    first.number += static_cast<int>(shift);
    if (parameter.by_number) first = review::whole_device(*program.model, first);
    const Offset device = size_of(first.type());
    const std::int64_t each = operand.group_bits > 0      ? operand.group_bits
                              : first.type() == Type::bit ? 1
                                                          : std::max(size_of(parameter.type), device);
    const std::int64_t size = std::min(std::max<std::int64_t>(length_of(statement, i, memory), 1) * each,
                                       std::int64_t{first.room()} * device);
    found.push_back({is_written, BitSpan::of(Extent{first.offset(), static_cast<Offset>(size)})});
  }
  return found;
}

ScanTrace::ScanTrace(ProgramPtr program)
    : program_(std::move(program)),
      task_starts_(program_->tasks.size() + 1),
      stamps_(program_->statements.size()),
      had_edge_(stamps_.size()),
      probes_(stamps_.size(), unreached) {}

ScanTrace::ScanTrace(const Plc& plc, std::span<const std::uint8_t> probes) : ScanTrace(plc.code().program) {
  std::ranges::copy(probes, probes_.begin());
  bool has_run = false;
  for (StatementIndex index = 0; index < stamps_.size(); ++index) {
    const Statement& statement = program_->statements[index];
    const Role role = statement.form->role;
    const bool has_probe =
        statement.is_generated ? statement.starts_statement : role == Role::contact || role >= Role::coil;
    if (has_probe) has_run = probes_[index] != unreached;
    if (has_run) before_statement(index, plc.state().memory);
    open_visits_ = 0;
    if (ends_routine(role) ||
        (role == Role::section && !statement.form->runs_unpowered && probes_[index] != 1))
      has_run = false;
  }
}

Duration ScanTrace::time_needed(const Program& program) {
  Duration longest{};
  for (const Task& task : program.tasks) {
    if (task.kind == TaskKind::cyclic && task.interval <= slowest_traced_task)
      longest = std::max(longest, task.interval);
  }
  return longest;
}

std::shared_ptr<const ScanTrace> ScanTrace::replay(const Excerpt& excerpt, std::size_t station,
                                                   const Plc& after) {
  const PlcState& state = after.state();
  // Tracing is slow, so it is on only for the last scan, and for the last tick of each task.
  std::vector<Duration> moments{state.last_scan};
  for (const Task& task : after.program().tasks) {
    if (task.kind == TaskKind::cyclic && task.interval <= slowest_traced_task)
      moments.push_back(state.board.tasks.next_tick(
          task, std::max(state.last_scan - task.interval + Duration{1}, Duration{})));
  }
  const auto trace = std::make_shared<ScanTrace>(after.code().program);
  bool is_on = false;
  excerpt.replay([&](Plant& then, ScanNumber done) {
    const Duration next = then.stations()[station].plc.next_scan();
    const auto is_due = [&](Duration moment) { return moment <= next && moment > next - after.scan_time(); };
    const bool is_wanted = done < excerpt.last && std::ranges::any_of(moments, is_due);
    if (std::exchange(is_on, is_wanted) == is_wanted) return;
    is_wanted ? trace->start(then.plc(station)) : trace->finish(then.plc(station));
    // Without the observer, this drops the hooks again.
    if (!is_wanted && done < excerpt.last) then.plc(station).watch_power(true);
  });
  return trace;
}

void ScanTrace::start(Plc& plc) {
  plc.observe_statements(this);
  probes_offset_ = plc.code().probes.offset;
}

void ScanTrace::finish(Plc& plc) {
  close_visits(plc.state().memory);
  plc.observe_statements(nullptr);
  const auto seen = plc.power_probes();
  for (StatementIndex index = 0; index < probes_.size(); ++index) {
    if (turn_of(index) == 0) {
      probes_[index] = unreached;
    } else if (stamps_[index].turn > finished_) {
      probes_[index] = seen[index];
    }
  }
  finished_ = now_.turn;
}

void ScanTrace::close_visits(const Memory& memory) {
  for (Visit& visit : std::span(visits_).last(std::exchange(open_visits_, 0))) {
    StatementIndex first = visit.statement;
    while (first > 0 && !program_->statements[first].starts_rung &&
           visit.statement - first < longest_noted_rung && !program_->statements[first].starts_statement)
      --first;
    visit.probes.assign(memory.at(probes_offset_ + first), memory.at(probes_offset_ + visit.statement + 1));
  }
}

void ScanTrace::before_statement(StatementIndex index, const Memory& memory) {
  close_visits(memory);
  ++now_.turn;
  const auto& tasks = program_->tasks;
  if (const auto task = std::ranges::find(tasks, index, &Task::label); task != tasks.end()) {
    now_.task = static_cast<std::size_t>(task - tasks.begin()) + 1;
    task_starts_[now_.task] = now_.turn;
    std::erase_if(visits_, [&](const Visit& visit) { return visit.task == now_.task; });
  }
  stamps_[index] = now_;
  const Statement& statement = program_->statements[index];
  had_edge_[index] = statement.edge != nowhere && *memory.at(statement.edge) != 0;

  Instance instance;
  if (const UnitBody* body = program_->body_at(index); body != nullptr && body->is_shared()) {
    instance = memory.get<Offset>(body->base);
    auto& own = shared_stamps_[body->first].try_emplace(*instance, body->end - body->first).first->second;
    own[index - body->first] = now_;
  }
  if (visits_.size() >= most_visits) return;
  for (const MovingOperand& operand : moving_operands(*program_, index, memory)) {
    visits_.push_back({operand, index, now_.turn, now_.task, instance, had_edge_[index]});
    ++open_visits_;
  }
}

ScanTrace::Turn ScanTrace::turn_of(StatementIndex index, Instance instance) const {
  const UnitBody* body = instance ? program_->body_at(index) : nullptr;
  if (body == nullptr) return if_current(stamps_[index]);
  if (!body->is_shared()) return body->variables == *instance ? if_current(stamps_[index]) : 0;
  const auto shared = shared_stamps_.find(body->first);
  if (shared == shared_stamps_.end()) return 0;
  const auto own = shared->second.find(*instance);
  return own == shared->second.end() ? 0 : if_current(own->second[index - body->first]);
}

std::vector<Offset> ScanTrace::instances_that_ran(StatementIndex index) const {
  std::vector<Offset> found;
  const UnitBody* body = program_->body_at(index);
  if (body == nullptr) return found;
  const auto shared = shared_stamps_.find(body->first);
  if (shared == shared_stamps_.end()) return found;
  for (const auto& [instance, stamps] : shared->second) {
    if (if_current(stamps[index - body->first]) != 0) found.push_back(instance);
  }
  return found;
}

}  // namespace hashigo::monitor

#include "engine/plc.hpp"

#include <algorithm>

#include "engine/interpreter.hpp"
#include "engine/scan_end.hpp"
#include "engine/variable_carry.hpp"
#include "instructions/timers.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

using namespace std::chrono_literals;

void drive_clocks(Memory& memory, const Roles& roles, Duration now) {
  // Unrolled, its divisions are by constants.
#pragma GCC unroll 4
  for (const auto& [relay, period] : clock_relays(roles)) memory.set(relay, now % period >= period / 2);
}

void show_scan_time(Memory& memory, const Roles& roles, Duration scan_time) {
  const auto tenths =
      static_cast<std::int16_t>(std::min<std::int64_t>((scan_time + 100us - 1ns) / 100us, 32767));
  for (const Offset word : {roles.scan_time, roles.shortest_scan, roles.longest_scan})
    memory.set(word, tenths);
}

}  // namespace

Plc::Plc(CodePtr code, Duration scan_time) : code_(std::move(code)), scan_time_(scan_time) {
  state_.memory = code_->memory_at_power_on();
  state_.board.lines = InputLines(model());
  state_.board.channels.resize(model().hardware.pulse_outputs.size());
  state_.board.axes.resize(program().axes.size());
  state_.board.motion = MotionUnit(program(), state_.memory);
  state_.was_written = !program().motion.axes.empty();
  state_.board.ports = OwnPorts(model());
  ports().bind(program());
  set_mode(Mode::run);
}

template <class Action>
void Plc::with_board(Action action) {
  Cpu cpu{model(), state_.memory, notices_, nullptr, state_.now};
  // What no statement causes is reported at END.
  cpu.statement = static_cast<StatementIndex>(program().statements.size() - 1);
  Board board(*code_, state_.board, state_.calendar, cpu);
  try {
    action(cpu, board);
  } catch (const Problem& problem) {
    state_.fault = {cpu.statement, cpu.now, problem.what()};
    pause_timers(cpu);
    board.halt();
    state_.next_tick = never;
    set_mode(Mode::fault);
  }
}

bool Plc::take_outside_writes() {
  if (!std::exchange(state_.was_written, false)) return false;
  with_board([](Cpu& /*cpu*/, Board& board) { board.take_outside_writes(); });
  return true;
}

Duration Plc::next_event() {
  Duration next = never;
  with_board([&](Cpu& /*cpu*/, const Board& board) { next = board.next_event(); });
  return std::min(next, tick_between_scans());
}

Duration Plc::quiet_until() const {
  const auto is_busy = [&](const ServedPort& port) { return !port.responder.is_idle(port.uart, state_.now); };
  if (std::ranges::any_of(state_.served, is_busy)) return state_.now;
  // Nothing is changed, though a Board has no view that says so.
  Duration until = state_.now;
  const_cast<Plc*>(this)->with_board([&](Cpu& /*cpu*/, const Board& board) { until = board.quiet_until(); });
  return until;
}

Duration Plc::end_of_round(Duration longest) const {
  Duration end = state_.now;
  if (state_.next_tick == never) return end;
  for (const Task& task : program().tasks) {
    if (task.kind == TaskKind::cyclic && task.interval <= longest)
      end = std::max(end, state_.board.tasks.next_tick(task, state_.next_tick));
  }
  return end;
}

void Plc::step_to(Duration time) {
  state_.now = time;
  with_board([&](Cpu& /*cpu*/, Board& board) { step(board); });
}

void Plc::step(Board& board) {
  board.step();
  if (tick_between_scans() <= state_.now) run_tasks(board, false);
}

void Plc::run_tasks(Board& board, bool is_scan) {
  const bool is_tick = state_.next_tick <= state_.now;
  if (is_tick) state_.next_tick = state_.board.tasks.next_tick(program(), state_.now + 1ns);
  board.run_tasks({is_scan, is_tick});
}

void Plc::run_events_until(Duration time) {
  take_outside_writes();
  while (state_.now < time) {
    with_board([&](Cpu& cpu, Board& board) {
      cpu.now = state_.now = std::min({board.next_event(), tick_between_scans(), time});
      step(board);
    });
  }
}

void Plc::scan() {
  run_events_until(state_.next_scan);
  state_.last_scan = state_.now;
  state_.next_scan += scan_time_;
  state_.wake = never;
  state_.has_peeked_counts = false;
  obey(state_.board.ports.take_remote(state_.now));
  for (ServedPort& port : state_.served) obey(port.responder.take_remote(port.uart, state_.now));
  with_board([&](Cpu& cpu, Board& board) {
    const Roles& roles = cpu.roles();
    board.show_count(nowhere);
    if (serve_ports(cpu)) board.take_outside_writes();
    if (!program().motion.axes.empty()) board.move_axes(scan_time_);
    board.refresh_between_passes(model().inputs);
    drive_clocks(state_.memory, roles, state_.now);
    state_.calendar.update(cpu);
    if (roles.battery_voltage != nowhere)
      cpu.set_bit(roles.battery_low, cpu.word(roles.battery_voltage) <= cpu.word(roles.battery_alarm_level));
    set_mode(state_.mode);
    if (state_.mode == Mode::run) run_program(cpu, board);
  });
  hold_forces();
  const Offset forced_stop = model().roles.forced_stop;
  if (forced_stop != nowhere && *state_.memory.at(forced_stop) != 0) stop();
}

bool Plc::serve_ports(Cpu& cpu) {
  input_warnings_.before_requests(state_.memory);
  bool may_have_written = state_.board.ports.before_scan(cpu, slave_options_, state_.mode == Mode::run);
  for (auto& [name, server, line, responder] : state_.served) {
    if (responder.has_work(line) && responder.serve(cpu, line, *server, name)) may_have_written = true;
  }
  if (may_have_written) input_warnings_.after_requests(state_.memory);
  return may_have_written;
}

void Plc::run_program(Cpu& cpu, Board& board) {
  const Roles& roles = cpu.roles();
  cpu.set_bit(roles.first_scan, state_.is_first_scan);
  cpu.set_bit(roles.later_scans, !state_.is_first_scan);
  if (std::exchange(state_.is_first_scan, false)) {
    state_.board.interrupts.start(program(), state_.now);
    state_.board.tasks.start(program(), state_.now);
    state_.next_tick = state_.board.tasks.next_tick(program(), state_.now);
    board.watch_task_inputs();
    restore_saved_cams(program().motion, state_.memory);
  }
  if (cpu.flag(roles.first_scan)) show_scan_time(state_.memory, roles, scan_time_);
  advance_timers(cpu);
  program().tasks.empty() ? execute(cpu, *code_) : run_tasks(board, true);
  state_.wake = cpu.wake;
  end_scan(cpu);
  board.after_program();
  hold_forces();
  board.refresh_between_passes(model().outputs);
  if (cpu.flag(roles.outputs_off)) state_.memory.clear(model().output_terminals);
  if (cpu.flag(roles.constant_scan)) skip_scans(state_.now + cpu.word(roles.constant_scan_time) * 1ms);
  show_scan_time(state_.memory, roles, state_.next_scan - state_.now);
  cpu.statement = static_cast<StatementIndex>(program().statements.size() - 1);
  state_.board.ports.after_scan(cpu);
}

void Plc::run_until(Duration time) {
  while (state_.next_scan < time) scan();
  run_events_until(time);
  peek_at_counts();
}

void Plc::show_counts() {
  with_board([](Cpu& /*cpu*/, Board& board) { board.show_count(nowhere); });
}

void Plc::skip_scans(Duration time) {
  if (time <= state_.next_scan) return;
  state_.next_scan = (time + scan_time_ - 1ns) / scan_time_ * scan_time_;
  if (state_.next_tick < time) state_.next_tick = state_.board.tasks.next_tick(program(), time);
}

std::size_t Plc::add_port(ServedPort port) {
  state_.served.push_back(std::move(port));
  return most_own_ports + state_.served.size() - 1;
}

Uart& Plc::uart(std::size_t port) {
  return port < most_own_ports ? state_.board.ports.uart(port) : state_.served[port - most_own_ports].uart;
}

bool Plc::has_sent() const {
  return state_.board.ports.has_sent() ||
         std::any_of(state_.served.begin(), state_.served.end(),
                     [](const ServedPort& port) { return port.uart.has_sent(); });
}

void Plc::drive_input(int number, const Wave& wave) {
  with_board([&](Cpu& /*cpu*/, Board& board) { board.drive_input(number, wave); });
}

Wave Plc::input_wave(int number) const {
  const InputLine* line = state_.board.lines.find(number);
  return line != nullptr
             ? line->raw.wave
             : Wave::steady(*state_.memory.at(model().terminals.offset + static_cast<Offset>(number)) != 0);
}

Wave Plc::output_wave(int number) const {
  const auto& channels = state_.board.channels;
  const auto index = static_cast<Offset>(number);
  const Offset outputs_off = model().roles.outputs_off;
  if (outputs_off != nowhere && *state_.memory.at(outputs_off) != 0) return Wave::steady(false);
  if (index < channels.size() && channels[index].is_sending()) return channels[index].wave();
  if (const auto wave = state_.board.motion.output(program().motion, number)) return *wave;
  for (std::size_t i = 0; i < state_.board.axes.size(); ++i) {
    if (state_.board.axes[i].is_output_on && program().axes[i].output == number) return Wave::steady(true);
  }
  return Wave::steady(*state_.memory.at(model().output_terminals.offset + index) != 0);
}

void Plc::write(const ValueRef& target, const Number& value) {
  if (state_.has_peeked_counts && !peeked_counts_in(target.extent()).empty()) show_counts();
  input_warnings_.note_write(target);
  target.write(model(), state_.memory, value);
  hold_forces();
  with_board([&](Cpu& /*cpu*/, Board& board) {
    board.adopt_count(target.offset);
    board.take_outside_writes();
  });
}

void Plc::reload(ProgramPtr changed) {
  const Successors successors = match_statements(program(), *changed);
  with_board([&](Cpu& /*cpu*/, Board& board) { board.hand_over(successors); });
  const CodePtr old_code = std::exchange(code_, generate_code(std::move(changed), code_->options));
  const Memory old_memory = std::exchange(state_.memory, code_->memory_at_power_on());
  state_.memory.copy_from(old_memory, {0, static_cast<Offset>(model().memory.size())});
  for (std::size_t index = 0; index < successors.size(); ++index) {
    if (!successors[index]) continue;
    const Statement& from = old_code->program->statements[index];
    const Statement& to = program().statements[*successors[index]];
    *state_.memory.at(to.edge) = *old_memory.at(from.edge);
    std::memcpy(state_.memory.at(to.state), old_memory.at(from.state), from.form->state_size);
  }
  carry_variables(*old_code->program, old_memory, program(), state_.memory);
  state_.board.interrupts.start(program(), state_.now);
  state_.board.tasks.hand_over(*old_code->program, program());
  state_.next_tick = state_.board.tasks.next_tick(program(), std::min(state_.now + 1ns, state_.next_scan));
  with_board([](Cpu& /*cpu*/, Board& board) { board.watch_task_inputs(); });
  ports().bind(program());
  state_.board.forces.bind(*old_code->program, program());
  notices_.forget();
  input_warnings_.forget_pulses();
  state_.board.lines.forget_swallowed();
  if (state_.mode == Mode::fault) start();
}

void Plc::set_mode(Mode mode) {
  state_.mode = mode;
  state_.board.lines.set_running(mode == Mode::run);
  state_.memory.set(model().roles.running, mode == Mode::run);
  state_.memory.set(model().roles.stopped, mode != Mode::run);
  if (mode == Mode::run) return;
  state_.memory.clear(model().outputs);
  state_.memory.clear(model().output_image.bytes);
  state_.memory.clear(model().output_terminals);
}

void Plc::halt() {
  with_board([](Cpu& cpu, Board& board) {
    pause_timers(cpu);
    board.halt();
  });
  for (std::size_t port = 0; port < own_port_names(model()).size(); ++port) uart(port).break_off(state_.now);
  state_.next_tick = never;
  state_.is_first_scan = true;
}

std::optional<Diagnostic> Plc::fault() const {
  if (state_.mode != Mode::fault) return std::nullopt;
  return Diagnostic{
      Severity::error, program().statements[state_.fault.statement].location,
      fmt::format("at {}, the PLC stopped: {}", format_duration(state_.fault.time), state_.fault.message)};
}

std::vector<Diagnostic> Plc::take_warnings() {
  std::vector<Diagnostic> warnings = input_warnings_.take(program(), state_.board.lines);
  for (const Notice& notice : notices_.take()) {
    const Statement& statement = program().statements[notice.statement];
    warnings.push_back(
        {Severity::warning, statement.location,
         (statement.is_generated || statement.form->role == Role::label || statement.form->role == Role::end
              ? ""
              : statement.form->mnemonic + ": ") +
             notice.text});
  }
  return warnings;
}

}  // namespace hashigo

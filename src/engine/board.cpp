#include "engine/board.hpp"

#include <algorithm>

#include "engine/axis_counting.hpp"
#include "engine/interpreter.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

/// More routines than this at one moment can only be triggering each other.
constexpr int longest_burst = 1000;
/// A Mitsubishi's code for that operation error.
constexpr int input_in_use = 6763;

void pack_terminals(Memory& memory, Offset bits, const Image& image) {
  for (Offset byte = 0; byte < image.terminals / 8; ++byte)
    pack_byte(memory, bits + 8 * byte, image.bytes.offset + byte);
}

void unpack_terminals(Memory& memory, const Image& image, Offset bits) {
  for (Offset byte = 0; byte < image.terminals / 8; ++byte)
    unpack_byte(memory, image.bytes.offset + byte, bits + 8 * byte);
}

}  // namespace

Board::Board(const Code& code, BoardState& state, Calendar& calendar, Cpu& cpu)
    : code_(code), state_(state), calendar_(calendar), cpu_(cpu) {
  cpu.hardware = this;
}

Duration Board::next_event() const {
  const Program& program = *code_.program;
  Duration next = program.interrupts.empty()
                      ? never
                      : state_.interrupts.next_event(cpu_, program, state_.lines, inputs_of_channels());
  if (!program.tasks.empty()) next = std::min(next, state_.tasks.next_edge(program, state_.lines));
  for (const FastCounter& counter : state_.counters)
    next = std::min(next, counter.next_event(cpu_, state_.lines));
  for (const SpeedMeter& meter : state_.meters) next = std::min(next, meter.window_end);
  for (std::size_t i = 0; i < state_.axes.size(); ++i)
    next = std::min(next, next_axis_event(program.axes[i], state_.axes[i], state_.lines));
  for (const PulseChannel& one : state_.channels) {
    if (one.is_sending()) next = std::min(next, one.next_event(cpu_, state_.lines));
  }
  return next;
}

Duration Board::quiet_until() const {
  const auto shows_time = [](const SpeedMeter& meter) {
    return meter.measurement.shows_progress.has_value();
  };
  // The speed of an axis falls for as long as no pulse comes.
  if (!state_.axes.empty() || !state_.motion.is_at_rest() || std::ranges::any_of(state_.meters, shows_time) ||
      !state_.ports.is_idle(cpu_.now))
    return cpu_.now;
  Duration next = std::min(next_event(), state_.lines.next_change(cpu_.now));
  for (const PulseChannel& one : state_.channels) {
    if (one.is_sending()) next = std::min(next, one.wave().time_of(one.wave().edges_by(cpu_.now) + 1));
  }
  return next;
}

void Board::step() {
  const bool has_edges = state_.lines.advance(cpu_.now);
  for (PulseChannel& one : state_.channels) {
    if (one.is_sending()) one.advance(cpu_);
  }
  react(has_edges);
}

void Board::drive_input(int number, const Wave& wave) {
  state_.lines.drive(cpu_, number, wave);
  react(true);
}

void Board::move_axes(Duration scan_time) {
  if (state_.motion.cycle(cpu_, *code_.program, state_.axes, scan_time)) take_outside_writes();
}

void Board::take_outside_writes() {
  for (FastCounter& counter : state_.counters) counter.take_write(cpu_);
  if (state_.lines.take_set_terminals(cpu_)) react(true);
  supervise_pulses();
}

void Board::react(bool has_edges) {
  const Program& program = *code_.program;
  for (FastCounter& counter : state_.counters) counter.count(cpu_, state_.lines, state_.interrupts);
  for (SpeedMeter& meter : state_.meters) meter.count(cpu_, state_.lines);
  for (std::size_t i = 0; i < state_.axes.size(); ++i)
    count_axis(cpu_, program.axes[i], state_.axes[i], state_.lines, state_.interrupts);
  if (has_edges) state_.motion.note_edges(program.motion, state_.lines, cpu_.now);
  if (!program.interrupts.empty())
    state_.interrupts.raise_due(cpu_, program, state_.lines, inputs_of_channels());
  if (has_edges) {
    const std::vector<std::size_t> tasks = state_.tasks.started_by(program, state_.lines);
    state_.lines.filter(cpu_, claim_inputs() | Interrupts::listening(cpu_, program),
                        state_.interrupts.are_allowed());
    supervise_pulses();
    run_input_tasks(tasks);
  }
  run_interrupts();
}

void Board::count_burst(std::string_view what) {
  state_.burst_size = std::exchange(state_.burst_time, cpu_.now) == cpu_.now ? state_.burst_size + 1 : 1;
  if (state_.burst_size > longest_burst)
    throw Problem("{} trigger each other with no end: look at how their outputs are wired", what);
}

void Board::run_interrupts() {
  if (in_routine_ || !state_.interrupts.has_waiting()) return;
  while (const auto routine = state_.interrupts.take_next(*code_.program)) {
    const Entry start = code_.routines[*routine];
    const StatementIndex interrupted = std::exchange(cpu_.statement, start.statement);
    count_burst("interrupts");

    const unsigned depth = std::exchange(cpu_.call_depth, 0);
    in_routine_ = true;
    execute(cpu_, code_, start);
    in_routine_ = false;
    after_program();
    cpu_.call_depth = depth;
    cpu_.statement = interrupted;
  }
}

void Board::supervise_pulses() {
  for (PulseChannel& one : state_.channels) {
    if (one.is_sending()) one.supervise(cpu_, senses());
  }
}

void Board::after_program() {
  int limited = 0;
  for (FastCounter& counter : state_.counters) {
    counter.check_limits(cpu_, limited);
    counter.take_write(cpu_);
    counter.defend(cpu_);
  }
  if (!state_.counters.empty() || !state_.meters.empty()) claim_inputs();
  supervise_pulses();
}

InputSet Board::inputs_of_channels() const {
  InputSet inputs;
  for (const PulseChannel& one : state_.channels) {
    if (const auto input = one.is_sending() ? one.interrupting_input(cpu_) : std::nullopt)
      inputs.set(static_cast<std::size_t>(*input));
  }
  return inputs;
}

InputSet Board::claim_inputs() {
  if (state_.counters.empty() && state_.meters.empty()) return inputs_of_channels();
  const InputSet routines = Interrupts::listening(cpu_, *code_.program);
  InputSet counted;
  std::array<StatementIndex, most_fast_inputs> users{};
  const auto refuse_shared = [&](InputSet inputs, InputSet others, StatementIndex statement) {
    if ((inputs & others).none()) return;
    const auto input = static_cast<Offset>(std::countr_zero((inputs & others).to_ulong()));
    const Statement& other = code_.program->statements[users.at(input)];
    cpu_.statement = statement;
    if (cpu_.shows_errors()) return cpu_.fail("its input is already in use for something else", input_in_use);
    throw Problem("{} is already in use by {}: an input serves only one purpose at a time",
                  cpu_.model.name_at(cpu_.model.inputs.offset + input),
                  counted[input] ? fmt::format("{} at {}", other.text(), other.location.file_and_line())
                                 : "its interrupt routine, which is unmasked");
  };
  const auto claim = [&](InputSet inputs, StatementIndex statement) {
    refuse_shared(inputs, counted | routines, statement);
    counted |= inputs;
    for (std::size_t i = 0; i < users.size(); ++i) users.at(i) = inputs[i] ? statement : users.at(i);
  };
  for (const FastCounter& counter : state_.counters) claim(counter.inputs(cpu_), counter.first_statement());
  for (const SpeedMeter& meter : state_.meters) claim(1U << meter.measurement.input, meter.statement);
  // Outputs may share a signal, and they take it from its routine.
  for (const PulseChannel& one : state_.channels) {
    if (const auto input = one.interrupting_input(cpu_)) refuse_shared(1U << *input, counted, one.owner());
  }
  return counted | inputs_of_channels();
}

void Board::before_statement() {
  state_.forces.hold(cpu_.memory);
  const Statement& next = code_.program->statements[cpu_.statement];
  const bool counts = next.starts_statement || (!next.is_generated && next.form->role != Role::nothing);
  if (counts && state_.instructions_left && (*state_.instructions_left)-- == 0) throw Halt(cpu_.statement);
  if (state_.observer != nullptr) state_.observer->before_statement(cpu_.statement, cpu_.memory);
}

/// Code runs on no other hardware.
bool before_statement(Cpu& cpu, const Offset* /*arguments*/) {
  static_cast<Board*>(cpu.hardware)->before_statement();
  return false;
}

void Board::halt() {
  show_count(nowhere);
  for (PulseChannel& one : state_.channels) {
    if (one.is_sending())
      cpu_.set_bit(
          cpu_.model.hardware.pulse_outputs[static_cast<std::size_t>(&one - state_.channels.data())].busy,
          false);
    one = {};
  }
  state_.interrupts = {};
  state_.tasks.halt();
  state_.counters.clear();
  state_.meters.clear();
  for (CounterAxis& axis : state_.axes) axis = {.counted_until = cpu_.now};
  state_.motion.halt(code_.program->motion);
  state_.lines.filter(cpu_, {}, false);
  state_.ports.halt();
}

void Board::hand_over(const Successors& successors) {
  show_count(nowhere);
  for (FastCounter& counter : state_.counters) counter.hand_over(successors);
  std::erase_if(state_.counters, [](const FastCounter& counter) { return !counter.is_compared(); });
  renumber(state_.meters, successors);
  for (PulseChannel& one : state_.channels) one.hand_over(cpu_, successors);
  state_.ports.hand_over(successors);
}

SerialPort& Board::port() const {
  if (!state_.ports.port) throw Problem("{} has no serial port that its registers set up", cpu_.model.name);
  return *state_.ports.port;
}

SerialChannel& Board::serial_channel(int number) const {
  if (number >= std::ssize(state_.ports.channels))
    throw Problem("{} has no channel {}", cpu_.model.name, number + 1);
  return state_.ports.channels[static_cast<std::size_t>(number)];
}

void Board::allow_interrupts(bool allowed) {
  state_.interrupts.allow(allowed);
  run_interrupts();
}

void Board::refresh(Extent bits) {
  code_.unpacked.pack(cpu_.memory);
  refresh_between_passes(bits);
  code_.unpacked.unpack(cpu_.memory);
}

void Board::refresh_between_passes(Extent bits) {
  const Model& model = cpu_.model;
  if (model.inputs.contains(bits.offset)) {
    std::memcpy(cpu_.memory.at(bits.offset),
                cpu_.memory.at(model.terminals.offset + (bits.offset - model.inputs.offset)), bits.size);
    pack_terminals(cpu_.memory, model.inputs.offset, model.input_image);
  } else if (bits.size > 0) {
    unpack_terminals(cpu_.memory, model.output_image, model.outputs.offset);
    std::memcpy(cpu_.memory.at(model.output_terminals.offset + (bits.offset - model.outputs.offset)),
                cpu_.memory.at(bits.offset), bits.size);
  }
}

void Board::refresh_inputs(int count, Duration filter) {
  refresh({cpu_.model.inputs.offset, static_cast<Offset>(count)});
  for (int number = 0; number < count; ++number) {
    if (const auto level = state_.lines.read_early(number, cpu_.now, filter))
      cpu_.set_bit(cpu_.model.inputs.offset + static_cast<Offset>(number), *level);
  }
}

void Board::show_error(int code) {
  const Roles& roles = cpu_.roles();
  const auto show = [&](Offset relay, Offset word, Offset double_word) {
    const std::int32_t step = code_.program->statements[cpu_.statement].step;
    cpu_.set_bit(relay, true);
    cpu_.set_word(word, step);
    cpu_.memory.set(double_word, step);
  };
  show(roles.operation_error, roles.error_step, roles.wide_error_step);
  cpu_.set_word(roles.error_code, code);
  if (!cpu_.flag(roles.first_error))
    show(roles.first_error, roles.first_error_step, roles.wide_first_error_step);
}

void Board::compare(const Comparison* comparison) {
  auto& counters = state_.counters;
  if (comparison == nullptr) {
    for (FastCounter& counter : counters) {
      counter.remove(cpu_);
      if (!counter.is_compared() && counter.has_unshown()) counter.show(cpu_);
    }
    std::erase_if(counters, [](const FastCounter& counter) { return !counter.is_compared(); });
    return;
  }
  auto counter = std::find_if(counters.begin(), counters.end(),
                              [&](const auto& one) { return one.number() == comparison->counter; });
  if (counter == counters.end()) counter = counters.emplace(counter, cpu_, comparison->counter);
  counter->add(cpu_, *comparison);
}

void Board::measure(const Measurement* measurement) {
  auto& meters = state_.meters;
  const auto own = std::find_if(meters.begin(), meters.end(),
                                [&](const auto& one) { return one.statement == cpu_.statement; });
  if (measurement == nullptr) {
    if (own != meters.end()) meters.erase(own);
  } else if (own == meters.end()) {
    meters.push_back({cpu_.statement, *measurement, cpu_.now, cpu_.now + measurement->window});
  } else {
    own->measurement = *measurement;
  }
}

FoundAxis Board::counter_axis(Offset variable) {
  const auto& specs = code_.program->axes;
  for (std::size_t i = 0; i < specs.size(); ++i) {
    if (specs[i].variable == variable) return {&specs[i], &state_.axes[i]};
  }
  return {};
}

void Board::show_count(Offset device) {
  for (FastCounter& counter : state_.counters) {
    if (device == nowhere || device == counter.device(cpu_)) counter.show(cpu_);
  }
  for (std::size_t port = 0; port < state_.channels.size(); ++port) {
    if (device == nowhere || device == cpu_.model.hardware.pulse_outputs[port].position)
      state_.channels[port].show(cpu_);
  }
}

void Board::adopt_count(Offset device) {
  for (FastCounter& counter : state_.counters) {
    if (device == counter.device(cpu_)) counter.adopt(cpu_);
  }
}

}  // namespace hashigo

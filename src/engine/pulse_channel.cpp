#include "engine/pulse_channel.hpp"

#include <algorithm>
#include <cmath>

#include "engine/terminals.hpp"
#include "instructions/pulse_table.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

using Goal = PulseOrder::Goal;

/// DDVIT gives up after this many pulses with no signal.
constexpr std::int64_t longest_search = std::int64_t{1} << 32;

bool any_is_on(InputSet inputs, const InputLines& lines) {
  for (std::size_t i = 0; inputs.any() && i < inputs.size(); ++i) {
    if (inputs[i] && lines.fast(static_cast<int>(i)).raw.level()) return true;
  }
  return false;
}

}  // namespace

void PulseChannel::start(Cpu& cpu, const PulseOrder& order, Senses senses) {
  order_ = order;
  owner_ = cpu.statement;
  stage_ = Stage::moving;
  out_ = {};
  sent_ = 0;
  origin_ = 0;
  row_.reset();
  was_cut_short_ = false;
  // A table needs an edge; the others also obey a signal that is already there.
  signal_was_on_ = order.goal == Goal::table && order.signal != nowhere && read_signal(cpu, senses);
  if (is_move()) {
    cpu.set_bit(spec(cpu).busy, true);
    cpu.set_bit(spec(cpu).driven, true);
    cpu.set_bit(spec(cpu).done, false);
    if (order.speed > 0 || order.goal == Goal::table)
      drive_at_once(cpu, order.direction_output, order.forward);
  }
  if (order.goal == Goal::table) {
    run_row(cpu, 0, 0);
  } else {
    replan(cpu, order.speed, order.goal == Goal::triggered ? longest_search : order.pulses);
  }
  advance(cpu);
}

void PulseChannel::steer(Cpu& cpu, const PulseOrder& order) {
  if (owner_ != cpu.statement || stage_ != Stage::moving) return;
  const bool turns = order.speed > 0 && order.forward != order_.forward;
  if (!turns && order.speed == order_.speed && order.duty == order_.duty && order.ramp == order_.ramp) return;
  const bool was_moving = out_.wave.speed_at(cpu.now) > 0;
  if (turns && was_moving) cpu.warn("the direction changed while it was sending, which can damage a machine");
  if (order.speed > 0) {
    order_.forward = order.forward;
    drive_at_once(cpu, order.direction_output, order.forward);
  }
  order_.speed = order.speed;
  order_.duty = order.duty;
  order_.ramp = order.ramp;
  // On a ramp, 0 Hz means the lowest speed, not a pause.
  const bool crawls = order.speed == 0 && order.ramp.down > 0 && was_moving;
  replan(cpu, crawls ? cpu.model.hardware.pulse_limits.lowest : order.speed, end_);
  advance(cpu);
}

void PulseChannel::release(Cpu& cpu) {
  if (owner_ != cpu.statement) return;
  if (is_move()) cpu.set_bit(spec(cpu).driven, false);
  if (!is_sending()) return;
  if (order_.slows_when_released) return slow_down(cpu);
  finish(cpu);
}

Progress PulseChannel::progress(const Cpu& cpu) const {
  if (owner_ != cpu.statement) return Progress::done;
  return is_sending() ? Progress::under_way : was_cut_short_ ? Progress::failed : Progress::done;
}

void PulseChannel::advance(Cpu& cpu) {
  while (is_sending()) {
    const std::int64_t pulses = out_.take(cpu.now).rises;
    sent_ += pulses;
    if (is_move()) unshown_ += order_.forward ? pulses : -pulses;
    if (cpu.now < stretch_end_) return;

    const double reached = profile_.at(stretch_).until;
    if (reached < static_cast<double>(end_)) {
      begin_stretch(cpu, stretch_ + 1, reached);
    } else if (row_ && *row_ + 1 < order_.table_rows) {
      run_row(cpu, *row_ + 1, reached);
    } else {
      finish(cpu);
    }
  }
}

void PulseChannel::replan(Cpu& cpu, double cruise, std::int64_t end) {
  const double from = travelled(cpu);
  end_ = end;
  row_.reset();
  profile_ = plan_profile(from, out_.wave.speed_at(cpu.now), cruise, end, cruise == 0 ? Ramp{} : order_.ramp);
  begin_stretch(cpu, 0, from);
}

void PulseChannel::slow_down(Cpu& cpu) {
  if (stage_ == Stage::stopping) return;
  stage_ = Stage::stopping;
  const double speed = out_.wave.speed_at(cpu.now);
  const double distance = stopping_distance(speed, order_.ramp);
  if (distance == 0) return finish(cpu);
  const auto end = std::max(static_cast<std::int64_t>(std::ceil(travelled(cpu) + distance)), sent_);
  const bool ends_sooner = !row_ && end_ <= end;
  if (!ends_sooner) replan(cpu, speed, end);
  advance(cpu);
}

void PulseChannel::run_row(Cpu& cpu, int row, double from) {
  const PulseTable table(cpu.memory, order_.table);
  const StatementIndex running = std::exchange(cpu.statement, owner_);
  const auto [first, last, pulses] = table.row(row);
  const bool waits = order_.signal != nowhere && row == table.waiting_row();
  if (first < 0 || last < 0 || pulses < 0)
    throw Problem("row {} of the table, counted from 0, has a negative number", row);
  if ((waits || pulses == 0) && (pulses != 0 || first != last)) {
    throw Problem(
        "row {} of the table, counted from 0, {}, so it must have 0 pulses and two equal frequencies", row,
        waits ? "waits for the signal" : "has no end");
  }
  const PulseLimits& limits = cpu.model.hardware.pulse_limits;
  if (std::max(first, last) > limits.highest)
    cpu.warn("a frequency in the table is above the output's range: the highest one is used");
  cpu.statement = running;

  const double start = std::clamp(first, limits.lowest, limits.highest);
  const double stop = std::clamp(last, limits.lowest, limits.highest);
  row_ = row;
  end_ = pulses == 0 ? endless : sent_ + pulses;
  // The old wave cannot have begun this row's first pulse, since it had no edges left.
  const auto until = static_cast<double>(end_);
  profile_[0] = {until, start, (stop * stop - start * start) / (2 * (until - from))};
  begin_stretch(cpu, 0, from);
}

void PulseChannel::begin_stretch(Cpu& cpu, std::size_t index, double from) {
  const Stretch& stretch = profile_.at(index);
  const bool level = out_.level();
  const std::int64_t open_pulse = level ? 1 : 0;
  const std::int64_t edges = end_ == endless ? endless : 2 * (end_ - sent_) + open_pulse;
  out_ = {{cpu.now, level, stretch.speed > 0 ? edges : 0, from - static_cast<double>(sent_ - open_pulse),
           stretch.speed, stretch.acceleration, order_.duty}};
  if (order_.duty <= 0 || order_.duty >= 1) {
    // No pulses: the next one starts when there is a width again.
    out_ = {Wave::steady(order_.duty >= 1)};
    sent_ = order_.duty >= 1 ? 1 : 0;
    from = 0;
  }
  stretch_ = index;
  origin_ = from;
  stretch_end_ =
      later_by(cpu.now, seconds_to_travel(stretch.until - from, stretch.speed, stretch.acceleration));
}

void PulseChannel::finish(Cpu& cpu) {
  if (!is_sending()) return;
  stage_ = Stage::idle;
  out_ = {};
  stretch_end_ = never;
  if (!is_move()) return;
  show(cpu);
  cpu.set_bit(spec(cpu).busy, false);
  cpu.set_bit(spec(cpu).done, true);
}

void PulseChannel::hand_over(Cpu& cpu, const Successors& successors) {
  if (const auto successor = successors[owner_]) {
    owner_ = *successor;
    return;
  }
  finish(cpu);
  if (order_ != PulseOrder{} && is_move()) cpu.set_bit(spec(cpu).driven, false);
  *this = {};
}

std::array<Offset, 2> PulseChannel::counts(const Model& model) const {
  const PulseOutputSpec& devices = model.hardware.pulse_outputs[static_cast<std::size_t>(order_.port)];
  if (order_.is_plain_train) return {devices.total, model.roles.pulse_total};
  return {devices.position, nowhere};
}

void PulseChannel::show(Cpu& cpu) {
  peeked_ = 0;
  if (unshown_ == 0) return;
  for (const Offset count : counts(cpu.model)) {
    if (count != nowhere)
      cpu.memory.set(count, static_cast<std::int32_t>(cpu.memory.get<std::int32_t>(count) + unshown_));
  }
  unshown_ = 0;
}

InputSet PulseChannel::inputs_in(const Cpu& cpu, Offset mask) const {
  const unsigned present = (1U << cpu.model.hardware.fast_inputs.size()) - 1;
  return order_.port > 1 ? 0 : (static_cast<unsigned>(cpu.word(mask)) >> (8 * order_.port)) & present;
}

bool PulseChannel::must_slow_down(const Cpu& cpu, const InputLines& lines) const {
  using LimitSwitches = PulseOrder::LimitSwitches;
  const auto at_limit = [&](Offset limit, bool is_ahead) {
    return (order_.limits == LimitSwitches::both || (order_.limits == LimitSwitches::ahead && is_ahead)) &&
           cpu.flag(limit);
  };
  const PulseOutputSpec& devices = spec(cpu);
  return at_limit(devices.forward_limit, order_.forward) ||
         at_limit(devices.reverse_limit, !order_.forward) ||
         (order_.obeys_slow_stop &&
          (cpu.flag(devices.slow_stop) || any_is_on(inputs_in(cpu, cpu.roles().slow_stop_inputs), lines)));
}

void PulseChannel::supervise(Cpu& cpu, Senses senses) {
  if (!is_sending() || !is_move()) return;
  const bool must_stop =
      cpu.flag(spec(cpu).stop) || any_is_on(inputs_in(cpu, cpu.roles().stop_inputs), senses.lines);
  if (must_stop || must_slow_down(cpu, senses.lines)) {
    was_cut_short_ = true;
    return must_stop ? finish(cpu) : slow_down(cpu);
  }
  if (order_.signal == nowhere || stage_ == Stage::stopping) return;
  const bool is_on = read_signal(cpu, senses);
  const bool was_on = std::exchange(signal_was_on_, is_on);
  // A table hears its signal only as an interrupt.
  if (order_.goal != Goal::table || (interrupting_input(cpu) && senses.interrupts_allowed))
    obey_signal(cpu, is_on, was_on);
}

std::optional<int> PulseChannel::interrupting_input(const Cpu& cpu) const {
  if (!is_sending() || !cpu.model.inputs.contains(order_.signal)) return std::nullopt;
  const Offset number = order_.signal - cpu.model.inputs.offset;
  if (number >= cpu.model.hardware.fast_inputs.size()) return std::nullopt;
  const FastInputSpec& input = cpu.model.hardware.fast_inputs[number];
  return !order_.signal_needs_interrupt || (input.has_interrupt() && !cpu.bit(input.interrupt_mask))
             ? std::optional(static_cast<int>(number))
             : std::nullopt;
}

/// With its interrupt unmasked, an input is seen at once, or never if interrupts are disabled. Otherwise it
/// is seen as the program sees it.
bool PulseChannel::read_signal(const Cpu& cpu, Senses senses) const {
  const auto input = interrupting_input(cpu);
  if (!input && order_.goal != Goal::table) return cpu.bit(order_.signal) != order_.signal_inverted;
  const bool is_on =
      senses.lines.fast(static_cast<int>(order_.signal - cpu.model.inputs.offset)).raw.level() !=
      order_.signal_inverted;
  return order_.goal == Goal::table || senses.interrupts_allowed || !order_.signal_needs_interrupt
             ? is_on
             : signal_was_on_;
}

void PulseChannel::obey_signal(Cpu& cpu, bool is_on, bool was_on) {
  if (order_.goal == Goal::home && stage_ == Stage::signalled && !is_on) {
    finish(cpu);
    cpu.memory.set<std::int32_t>(spec(cpu).position, 0);
    const unsigned outputs =
        cpu.flag(spec(cpu).clear_enable) ? static_cast<unsigned>(cpu.word(spec(cpu).clear_outputs)) : 0;
    for (Offset i = 0; i < std::min<Offset>(16, cpu.model.outputs.size); ++i) {
      if (((outputs >> i) & 1U) != 0) drive_at_once(cpu, cpu.model.outputs.offset + i, true);
    }
  }
  if (stage_ != Stage::moving || !is_on || was_on) return;

  stage_ = Stage::signalled;
  const PulseTable table(cpu.memory, order_.table);
  if (order_.goal == Goal::home) {
    replan(cpu, order_.creep_speed, endless);
  } else if (order_.goal == Goal::triggered) {
    replan(cpu, order_.speed, sent_ + order_.pulses);
  } else if (row_ == table.waiting_row() && *row_ + 1 < order_.table_rows) {
    run_row(cpu, *row_ + 1, travelled(cpu));
  } else {
    // Too early for the table's curve: only the number of pulses after the signal is kept.
    std::int64_t pulses = 0;
    for (int row = std::max(table.waiting_row(), 0) + 1; row < order_.table_rows; ++row)
      pulses += std::max(table.row(row).pulses, 0);
    replan(cpu, out_.wave.speed_at(cpu.now), sent_ + pulses);
  }
  advance(cpu);
}

Duration PulseChannel::next_event(const Cpu& cpu, const InputLines& lines) const {
  Duration next = stretch_end_;
  if (!is_sending() || !is_move()) return next;
  InputSet watched = inputs_in(cpu, cpu.roles().stop_inputs) | inputs_in(cpu, cpu.roles().slow_stop_inputs);
  if (const auto input = interrupting_input(cpu)) watched.set(static_cast<std::size_t>(*input));
  for (std::size_t i = 0; watched.any() && i < watched.size(); ++i) {
    if (watched[i]) next = std::min(next, lines.fast(static_cast<int>(i)).raw.next_edge());
  }
  return next;
}

}  // namespace hashigo

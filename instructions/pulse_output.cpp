// Pulse trains and positioning. Each instruction turns its operands into an order for the hardware.

#include <algorithm>
#include <cmath>

#include "instructions/families.hpp"
#include "instructions/pulse_orders.hpp"
#include "instructions/pulse_table.hpp"
#include "instructions/pulse_trigger.hpp"
#include "text/problem.hpp"

namespace hashigo::families {
namespace {

using namespace pulses;
using Value = In<Dint, kinds::constant | kinds::data>;
using ShortValue = In<Int, kinds::constant | kinds::data>;
using OwnStage = Own<Stage>;

struct Direction : Row<bool, kinds::output, Access::write, 1> {
  static constexpr Parameter parameter{
      .kinds = kinds::output, .access = Access::write, .may_be_unused = true};

  using Row::Row;
};

Dint not_negative(Dint value, const char* what) {
  if (value < 0) throw Problem("the {} is {}, and it must not be negative", what, value);
  return value;
}

PulseOrder move_by(Cpu& cpu, Port port, Lint distance, Dint speed, Direction direction) {
  PulseOrder order = move_order(cpu, port, not_negative(speed, "frequency"), distance > 0,
                                distance == 0 ? nowhere : direction.offset());
  order.pulses = std::abs(distance);
  return order;
}

void modulate(Cpu& cpu, ShortValue width, ShortValue period, Port port, OwnStage stage, Power power) {
  constexpr int shortest_period_us = 10;
  constexpr int narrowest_pulse_us = 5;
  drive(cpu, port, stage, power, Updates::each_scan, [&] {
    if (period < shortest_period_us)
      throw Problem("the period is {} us, and it must be at least {}", Int{period}, shortest_period_us);
    if (not_negative(width, "width") > period)
      throw Problem("the width, {} us, is more than the period, {} us", Int{width}, Int{period});
    return PulseOrder{.goal = Goal::modulation,
                      .speed = 1e6 / period,
                      .duty = width < narrowest_pulse_us ? 0 : static_cast<double>(width) / period};
  });
}

void send(Cpu& cpu, Value speed, Value pulses, Port port, OwnStage stage, Power power) {
  drive(cpu, port, stage, power, Updates::each_scan, [&] {
    PulseOrder order;
    if (not_negative(speed, "frequency") > 0)
      order.speed = held_within(cpu, speed, cpu.model.hardware.pulse_limits.lowest);
    if (stage != Stage::started && not_negative(pulses, "number of pulses") > 0) order.pulses = pulses;
    return order;
  });
}

/// Outside its range the time is held to the nearest end on some models, and is the shortest on others.
template <bool clamps_time>
void send_ramped(Cpu& cpu, Value speed, Value pulses, Value time, Port port, OwnStage stage, Power power) {
  drive(cpu, port, stage, power, Updates::never, [&] {
    const PulseLimits& limits = cpu.model.hardware.pulse_limits;
    const int ms = clamps_time || limits.ramp_time.contains(time)
                       ? std::clamp<int>(time, limits.ramp_time.first, limits.ramp_time.last)
                       : limits.ramp_time.first;
    const double top = held_within(cpu, speed, limits.lowest_ramped);
    return PulseOrder{.pulses = not_negative(pulses, "number of pulses"),
                      .speed = top,
                      .ramp = ramp_to(cpu, port, top, ms, ms),
                      .obeys_slow_stop = true};
  });
}

void go_home(Cpu& cpu, Value speed, ShortValue creep, Signal<kinds::input> dog, Port port, OwnStage stage,
             Power power) {
  drive(cpu, port, stage, power, Updates::never, [&] {
    PulseOrder order = move_order(cpu, port, not_negative(speed, "frequency"), false, nowhere);
    order.goal = Goal::home;
    order.limits = LimitSwitches::both;
    order.creep_speed = std::min(order.speed, move_speed(cpu, port, not_negative(creep, "creep speed")));
    order.signal = dog.offset();
    return order;
  });
}

void go_by(Cpu& cpu, Value distance, Value speed, Port port, Direction direction, OwnStage stage,
           Power power) {
  drive(cpu, port, stage, power, Updates::never, [&] {
    if (distance == 0) cpu.warn("the manual does not allow a distance of 0: here the move is done at once");
    return move_by(cpu, port, distance, speed, direction);
  });
}

void go_to(Cpu& cpu, Value target, Value speed, Port port, Direction direction, OwnStage stage, Power power) {
  drive(cpu, port, stage, power, Updates::never, [&] {
    const Offset position = spec_of(cpu, port).position;
    return move_by(cpu, port, Lint{target} - cpu.memory.get<Dint>(position), speed, direction);
  });
}

void go_past_signal(Cpu& cpu, Value distance, Value speed, Port port, Direction direction, OwnStage stage,
                    Power power) {
  drive(cpu, port, stage, power, Updates::never, [&] {
    if (distance == 0) throw Problem("the distance must not be 0, since its sign gives the direction");
    const PulseOutputSpec& spec = spec_of(cpu, port);
    const int choices = cpu.word(cpu.roles().trigger_inputs);
    const Offset signal = trigger_signal(cpu.model, choices, port.number);
    if (signal == nowhere) {
      throw Problem(
          "the digit for this output in {} is {:X}: choose an input with 0 to 7, or the relay with 8",
          cpu.model.name_at(cpu.roles().trigger_inputs), trigger_digit(choices, port.number));
    }
    PulseOrder order = move_by(cpu, port, distance, speed, direction);
    order.goal = Goal::triggered;
    order.signal = signal;
    order.signal_inverted = signal != spec.user_trigger && cpu.flag(spec.trigger_inverted);
    // No faster than it can stop from within the distance.
    order.speed = std::min(order.speed, std::sqrt(order.ramp.base * order.ramp.base +
                                                  2 * order.ramp.down * static_cast<double>(order.pulses)));
    return order;
  });
}

void go_at(Cpu& cpu, Value speed, Port port, Direction direction, OwnStage stage, Power power) {
  drive(cpu, port, stage, power, Updates::each_scan,
        [&] { return move_at(cpu, port, speed, direction.offset()); });
}

void follow_table(Cpu& cpu,
                  Row<Int, kinds::data, Access::read, PulseTable::header_words + PulseTable::row_words> first,
                  Signal<kinds::input | kinds::no_input> signal, Port port, Direction direction,
                  OwnStage stage, Power power) {
  drive(cpu, port, stage, power, Updates::never, [&] {
    const PulseTable table(cpu.memory, first.offset());
    const bool waits = signal.offset() != cpu.roles().no_input;
    if (table.rows() == 0)
      throw Problem("the table has no rows: put their number, 1 to 255, in its first register");
    cpu.model.address_at(first.offset())
        ->require_room(PulseTable::header_words + PulseTable::row_words * table.rows(), "the table");
    if (waits && (table.waiting_row() < 1 || table.waiting_row() >= table.rows())) {
      throw Problem("the row that waits for the signal is {}: counted from 0, it must be from 1 to {}",
                    table.waiting_row(), table.rows() - 1);
    }
    const double slope = 1000.0 * not_negative(table.stopping_slope(), "stopping slope");
    return PulseOrder{.goal = Goal::table,
                      .ramp = {static_cast<double>(cpu.model.hardware.pulse_limits.lowest), slope, slope},
                      .forward = table.is_forward(),
                      .direction_output = direction.offset(),
                      .limits = LimitSwitches::ahead,
                      .obeys_slow_stop = true,
                      .slows_when_released = true,
                      .signal = waits ? signal.offset() : nowhere,
                      .signal_inverted = cpu.flag(spec_of(cpu, port).trigger_inverted),
                      .table = first.offset(),
                      .table_rows = table.rows()};
  });
}

const Operand* first_of(std::span<const Operand> operands, Kinds kind) {
  const auto found =
      std::find_if(operands.begin(), operands.end(), [&](const Operand& one) { return one.kind == kind; });
  return found == operands.end() ? nullptr : &*found;
}

void check_ports(const Model& model, std::span<const Operand> operands) {
  const auto& outputs = model.hardware.pulse_outputs;
  const Operand& port = *first_of(operands, kinds::output);
  require_pulse_output(model, port);
  const Operand& last = operands.back();
  if (&last != &port && last.argument != nowhere && last.argument != outputs[port.argument].direction) {
    throw Problem("the direction of {} cannot go to {}: use {}, or {} for none", port.text, last.text,
                  model.name_at(outputs[port.argument].direction), model.name_at(model.roles.running));
  }
}

void check_dog(const Model& model, std::span<const Operand> operands) {
  check_ports(model, operands);
  const auto count = static_cast<int>(model.hardware.fast_inputs.size());
  if (operands[2].address.number >= count) {
    throw Problem("{} cannot be the dog: use {}", operands[2].text,
                  operands[2].address.device->name_of(Range{0, count - 1}));
  }
}

void check_table_signal(const Model& model, std::span<const Operand> operands) {
  check_ports(model, operands);
  const auto number = static_cast<std::size_t>(operands[1].address.number);
  const auto& inputs = model.hardware.fast_inputs;
  if (operands[1].kind == kinds::input && (number >= inputs.size() || !inputs[number].has_interrupt())) {
    throw Problem("{} has no interrupt: use an input that has, or {} for no signal", operands[1].text,
                  model.name_at(model.roles.no_input));
  }
}

std::vector<Reach> table_rows(const Model& /*model*/, std::span<const Operand> operands) {
  return {{operands[0].address, Reach::unknown, Access::read}};
}

std::vector<InputClaim> signal_claims(const Model& /*model*/, std::span<const Operand> operands) {
  const Operand* signal = first_of(operands, kinds::input);
  if (signal == nullptr) return {};
  return {{signal->address.number, "the signal of " + first_of(operands, kinds::output)->text}};
}

std::vector<InputClaim> trigger_claims(const Model& model, std::span<const Operand> operands) {
  const Operand& port = *first_of(operands, kinds::output);
  const Offset choices = model.roles.trigger_inputs;
  const Offset signal = trigger_signal(model, model.memory.get<Int>(choices), port.argument);
  const int input = model.inputs.contains(signal) ? static_cast<int>(signal - model.inputs.offset) : no_input;
  return {{input, "the signal of " + port.text, choices}};
}

/// A negative constant at one of these positions loads, as on the hardware, but cannot run.
template <std::size_t... positions>
const char* caution_negative([[maybe_unused]] std::span<const Operand> operands) {
  const bool any =
      (((operands[positions].kind & kinds::constant) != 0 && operands[positions].value < 0) || ...);
  return any ? "a negative frequency, count or width stops the PLC when this instruction runs" : nullptr;
}

template <auto behaviour, std::size_t... never_negative>
Instruction pulsing(std::string_view name, std::string_view summary,
                    int steps_per_operand = steps_per_double_word) {
  return Instruction{.name = std::string(name),
                     .summary = std::string(summary),
                     .forms = {form_of<behaviour>(name, steps_per_operand)}}
      .with(&Form::refuses_index, true)
      .with(&Form::check, check_ports)
      .with(&Form::caution, caution_negative<never_negative...>)
      .with(&Form::claims, signal_claims);
}

}  // namespace

Family pulse_output() {
  constexpr std::string_view ramped = "Sends S2 pulses, speeding up to S1 Hz in S3 ms and slowing down again";
  return {
      "Pulse output",
      {
          pulsing<modulate, 0, 1>("PWM", "Sends pulses S1 us wide, one every S2 us", steps_per_word),
          pulsing<send, 0, 1>("DPLSY", "Sends S2 pulses, or no end of them for 0, at S1 Hz"),
          pulsing<send_ramped<false>, 1>("DPLSR",
                                         std::string(ramped) + "; a time out of range is the shortest"),
          pulsing<send_ramped<true>, 1>("DPLSR", std::string(ramped) + "; a time out of range is the nearest")
              .as_variant("clamping"),
          pulsing<go_home, 0, 1>(
              "DZRN", "Homes at S1 Hz, creeps at S2 Hz over the dog S3, and zeroes the position at its end")
              .with(&Form::check, check_dog),
          pulsing<go_by, 1>("DDRVI", "Moves by S1 pulses at S2 Hz; D2 shows the direction"),
          pulsing<go_to, 1>("DDRVA", "Moves to the position S1 at S2 Hz; D2 shows the direction"),
          pulsing<go_past_signal, 1>("DDVIT", "Moves at S2 Hz until its trigger comes, and S1 pulses more")
              .with(&Form::claims, trigger_claims),
          pulsing<go_at>("DPLSV", "Moves at S Hz, which may change; its sign is the direction"),
          pulsing<follow_table>(
              "PTO", "Runs the table of speeds and counts at S1, in which one row may wait for the input S2")
              .with(&Form::check, check_table_signal)
              .with(&Form::reaches, table_rows),
      }};
}

}  // namespace hashigo::families

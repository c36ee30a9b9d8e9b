#include "engine/input_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "language/review/uses.hpp"

namespace hashigo {
namespace {

ValueRef input_value(const Model& model, int input) {
  return ValueRef::resolve(model, model.name_at(model.inputs.offset + static_cast<Offset>(input)));
}

bool share_memory(const ValueRef& a, const ValueRef& b) {
  const bool are_bits_of_words = a.shape == ValueRef::Shape::bit_of_word && a.shape == b.shape;
  return a.extent().overlaps(b.extent()) && (!are_bits_of_words || a.bits % 8 == b.bits % 8);
}

/// Null if the program has none.
const review::Use* first_use(const std::vector<review::Use>& uses, const ValueRef& value) {
  const auto found = std::ranges::find_if(uses, [&](const review::Use& use) {
    if (!use.extent().overlaps(value.extent())) return false;
    if (!use.is_in_image() || value.shape != ValueRef::Shape::bit_of_word) return true;
    return use.bits_of_image().contains(
        static_cast<int>(8 * (value.offset - use.first.area->offset) + value.bits));
  });
  return found == uses.end() ? nullptr : &*found;
}

bool counts_on(const CounterAxisSpec& axis, int input) {
  const bool has_two = axis.mode != CounterAxisSpec::Mode::single && axis.input != no_input;
  return input == axis.input || (has_two && input == axis.input + 1) || input == axis.probe_input ||
         input == axis.preset_input;
}

/// Whether something other than the scan takes its pulses, or will when it is switched on.
bool takes_short_pulses(const Program& program, const std::vector<review::Use>& uses, int input) {
  const Model& model = *program.model;
  const auto claims = [&](const Statement& one) {
    return one.form->claims != nullptr &&
           std::ranges::count(one.form->claims(model, one.operands), input, &InputClaim::input) > 0;
  };
  const auto interrupts = [&](const InterruptRoutine& one) {
    return one.pointer.source == InterruptPointer::Source::input && one.pointer.index == input;
  };
  const auto starts = [&](const Task& one) { return one.kind == TaskKind::input && one.input == input; };
  const auto probes = [&](const AxisSetup& one) { return one.inputs[motion::probe_switch].number == input; };
  const auto& fast_inputs = model.hardware.fast_inputs;
  const Offset relay =
      input < std::ssize(fast_inputs) ? fast_inputs[static_cast<std::size_t>(input)].pulse_catch : nowhere;
  return std::ranges::any_of(program.statements, claims) ||
         std::ranges::any_of(program.interrupts, interrupts) || std::ranges::any_of(program.tasks, starts) ||
         std::ranges::any_of(program.motion.axes, probes) ||
         std::ranges::any_of(program.axes,
                             [&](const CounterAxisSpec& one) { return counts_on(one, input); }) ||
         (relay != nowhere && first_use(uses, {"", relay}) != nullptr);
}

bool is_switch_of_axis(const Program& program, int input) {
  return std::ranges::any_of(program.motion.axes, [&](const AxisSetup& axis) {
    return std::ranges::count(axis.inputs, input, &AxisSetup::Input::number) > 0;
  });
}

std::string describe(const Model& model, const InputLine& line, const SwallowedPulse& pulse) {
  const std::string name = input_value(model, line.number).name;
  const bool can_be_set = line.number < model.hardware.base_inputs && model.roles.input_filter != nowhere;
  return fmt::format(
      "{0}'s input filter of {1} swallowed a pulse: {0} was {2} for only {3}, so the program did not see it: "
      "make the pulse longer{4}",
      name, format_duration(pulse.filter), pulse.level ? "on" : "off", format_duration(pulse.length),
      can_be_set ? fmt::format(", or the filter shorter with {}", model.name_at(model.roles.input_filter))
                 : "");
}

}  // namespace

void InputWarnings::add_input(const Model& model, int input, std::string_view driver) {
  const ValueRef value = input_value(model, input);
  driven_.push_back({value,
                     {model.terminals.offset + static_cast<Offset>(input), 1},
                     fmt::format("{0} drives {1}, so a value that is set there lasts only until its signal "
                                 "changes: to hold {1}, force it",
                                 driver, value.name)});
}

void InputWarnings::add_process(const Address& target, std::string_view name) {
  const ValueRef value{target.name(), target.offset(), target.type()};
  driven_.push_back({value, value.extent(),
                     fmt::format("the process {0} drives {1}, so a value that is set there does not last: "
                                 "set {0}.value, or force {1}",
                                 name, value.name)});
}

void InputWarnings::note_write(const ValueRef& target) {
  for (Driven& one : driven_) one.is_written = one.is_written || share_memory(one.value, target);
}

std::vector<Diagnostic> InputWarnings::take(const Program& program, const InputLines& lines) {
  const auto is_new_write = [](const Driven& one) { return one.is_written && !one.is_told; };
  const auto has_new_pulse = [&](const InputLine& one) {
    return one.swallowed && !told_pulses_.contains(one.number);
  };
  if (std::ranges::none_of(driven_, is_new_write) && std::ranges::none_of(lines.all(), has_new_pulse))
    return {};

  const std::vector<review::Use> uses = review::uses_of(program);
  std::vector<Diagnostic> warnings;
  const auto warn = [&](const review::Use* use, std::string message) {
    warnings.push_back({Severity::warning,
                        use != nullptr ? use->location : Location{program.sources.front(), 0},
                        std::move(message)});
  };
  for (Driven& one : driven_) {
    if (is_new_write(one)) warn(first_use(uses, one.value), one.message);
    one.is_told = one.is_written;
  }
  for (const InputLine& line : lines.all()) {
    if (!line.swallowed || !told_pulses_.insert(line.number).second) continue;
    // A pulse that nothing reads is no loss.
    const review::Use* use = first_use(uses, input_value(*program.model, line.number));
    if ((use != nullptr || is_switch_of_axis(program, line.number)) &&
        !takes_short_pulses(program, uses, line.number))
      warn(use, describe(*program.model, line, *line.swallowed));
  }
  return warnings;
}

}  // namespace hashigo

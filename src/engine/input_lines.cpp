#include "engine/input_lines.hpp"

#include <algorithm>

namespace hashigo {
namespace {

using namespace std::chrono_literals;

constexpr int longest_filter_ms = 60;
constexpr int longest_catch_filter_ms = 10;
/// The catch takes a pulse this much shorter than its setting.
constexpr Duration catch_margin = 150us;

Offset terminal_of(const Model& model, int number) {
  return model.terminals.offset + static_cast<Offset>(number);
}

Duration filter_time(const Cpu& cpu, int number) {
  const HardwareSpec& hardware = cpu.model.hardware;
  if (number >= hardware.base_inputs) return hardware.expansion.input_delay;
  const Duration set = std::clamp(cpu.word(cpu.roles().input_filter), 0, longest_filter_ms) * 1ms;
  if (hardware.fast_inputs.empty()) return set;
  return std::max(
      set, hardware.fast_inputs[std::min(static_cast<std::size_t>(number), hardware.fast_inputs.size() - 1)]
               .least_filter);
}

Duration catch_time(const Cpu& cpu) {
  if (cpu.roles().catch_filter == nowhere) return {};
  const int set = cpu.word(cpu.roles().catch_filter);
  return (set < 1 || set > longest_catch_filter_ms ? longest_catch_filter_ms : set) * 1ms - catch_margin;
}

/// Lets through to `output` each level of the last step that lasted for `delay`. True if `output` rose.
/// `swallow` is given each other level that has ended, with when it began and ended.
template <class Swallow>
bool pass_through(const InputLine& line, Duration now, Duration delay, bool& output, Swallow swallow) {
  bool rose = false;
  const auto offer = [&](bool level, Duration lasted) {
    if (lasted < delay) return;
    rose = rose || (level && !output);
    output = level;
  };
  const Wave& wave = line.raw.wave;
  const std::int64_t last = line.raw.taken;
  const std::int64_t count = line.fresh.rises + line.fresh.falls;
  const auto passes = [&](std::int64_t edge) { return wave.time_of(edge + 1) - wave.time_of(edge) >= delay; };
  // A wave that has just replaced another has no edge of its own yet; the level before that is already dealt
  // with.
  Duration began = line.earlier_since;
  for (std::int64_t edge = last - count + 1; edge >= 1 && edge <= last; ++edge) {
    const Duration time = wave.time_of(edge);
    const bool level = line.raw.level() == ((last - edge) % 2 == 1);
    offer(level, time - began);
    if (output != level) swallow(level, began, time);
    began = time;
    // Widths change steadily, so if pulses fare alike at both ends, those between add nothing.
    const std::int64_t spare = (last - edge - 6) / 2 * 2;
    if (spare > 0 && passes(edge) == passes(edge + spare) && passes(edge + 1) == passes(edge + spare + 1)) {
      edge += spare;
      began = wave.time_of(edge);
    }
  }
  offer(line.raw.level(), line.was_set ? delay : now - line.since);
  return rose;
}

}  // namespace

InputLines::InputLines(const Model& model) {
  for (int number = 0; number < std::ssize(model.hardware.fast_inputs); ++number) lines_.push_back({number});
}

const InputLine* InputLines::find(int number) const {
  const auto found = std::find_if(lines_.begin(), lines_.end(),
                                  [&](const InputLine& line) { return line.number == number; });
  return found == lines_.end() ? nullptr : &*found;
}

Duration InputLines::next_change(Duration now) const {
  Duration next = never;
  if (is_resting_) return next;
  for (const InputLine& line : lines_) {
    const bool is_settled = line.filtered == line.raw.level() && line.caught == line.raw.level();
    next = std::min(next, is_settled ? line.raw.next_edge() : now);
  }
  return next;
}

bool InputLines::advance(Duration now) {
  if (is_resting_) return false;
  bool is_active = false;
  is_resting_ = true;
  for (InputLine& line : lines_) {
    line.fresh = line.raw.take(now);
    if (line.fresh.any())
      line.earlier_since = std::exchange(line.since, line.raw.wave.time_of(line.raw.taken));
    is_active =
        is_active || line.fresh.any() || line.filtered != line.raw.level() || line.caught != line.raw.level();
    is_resting_ = is_resting_ && !is_active && line.raw.is_resting();
  }
  return is_active;
}

void InputLines::drive(const Cpu& cpu, int number, const Wave& wave) {
  auto line =
      std::find_if(lines_.begin(), lines_.end(), [&](const InputLine& one) { return one.number == number; });
  if (line == lines_.end()) {
    const bool level = cpu.bit(terminal_of(cpu.model, number));
    line = lines_.insert(
        line, {.number = number, .raw = {Wave::steady(level)}, .filtered = level, .caught = level});
  }
  is_resting_ = false;
  line->fresh = line->raw.replace(wave, cpu.now);
  if (!line->fresh.any()) return;
  const Duration began = std::exchange(line->since, cpu.now);
  if (line->raw.level() == line->filtered)
    note_swallowed(*line, began, {!line->filtered, cpu.now - began, filter_time(cpu, number)});
}

void InputLines::note_swallowed(InputLine& line, Duration began, SwallowedPulse pulse) const {
  // A wave's first edge comes 1 ns after its start, and what is shorter than that is no pulse.
  if (is_running_ && !line.swallowed && line.read_since != began && pulse.length > 1ns)
    line.swallowed = pulse;
}

void InputLines::forget_swallowed() {
  for (InputLine& line : lines_) line.swallowed.reset();
}

std::optional<bool> InputLines::read_early(int number, Duration now, Duration filter) {
  const auto line = std::ranges::find(lines_, number, &InputLine::number);
  if (line == lines_.end() || now - line->since < filter) return std::nullopt;
  line->read_since = line->since;
  return line->raw.level();
}

bool InputLines::take_set_terminals(const Cpu& cpu) {
  bool any = false;
  for (InputLine& line : lines_) {
    const bool level = cpu.bit(terminal_of(cpu.model, line.number));
    if (level == line.filtered) continue;
    drive(cpu, line.number, Wave::steady(level));
    line.was_set = any = true;
  }
  return any;
}

void InputLines::let_through(int number) {
  for (InputLine& line : lines_) line.was_set = line.was_set || line.number == number;
}

void InputLines::filter(Cpu& cpu, InputSet unfiltered, bool interrupts_allowed) {
  // With no relay to enable it, the pulse catch comes with EI.
  const bool catches =
      cpu.roles().catch_enable == nowhere ? interrupts_allowed : cpu.bit(cpu.roles().catch_enable);
  const auto& fast_inputs = cpu.model.hardware.fast_inputs;
  for (InputLine& line : lines_) {
    const auto number = static_cast<std::size_t>(line.number);
    const bool level = line.raw.level();
    const bool is_fast = number < fast_inputs.size();
    if (is_fast && unfiltered[number]) {
      line.filtered = level;
    } else if (line.fresh.any() || line.filtered != level) {
      const Duration delay = filter_time(cpu, line.number);
      pass_through(line, cpu.now, delay, line.filtered, [&](bool lost, Duration began, Duration ended) {
        note_swallowed(line, began, {lost, ended - began, delay});
      });
    }
    if (!is_fast || fast_inputs[number].pulse_catch == nowhere || !catches) {
      line.caught = level;
    } else if (pass_through(line, cpu.now, catch_time(cpu), line.caught, [](auto... /*pulse*/) {})) {
      cpu.set_bit(fast_inputs[number].pulse_catch, true);
    }
    cpu.set_bit(terminal_of(cpu.model, line.number), line.filtered);
    line.fresh = {};
    line.was_set = false;
  }
}

}  // namespace hashigo

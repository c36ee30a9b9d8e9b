#include "engine/axis_counting.hpp"

#include <algorithm>

namespace hashigo {
namespace {

using CountMode = CounterAxisSpec::Mode;

struct Counts {
  std::int64_t up = 0;
  std::int64_t down = 0;
  /// When the last of them came.
  Duration time{};
};

Counts one_way(bool is_up, std::int64_t count, Duration time) {
  return {is_up ? count : 0, is_up ? 0 : count, time};
}

Duration last_rise(const InputLine& line, Duration now) {
  if (line.fresh.rises == 0) return {};
  return line.raw.taken == 0 ? now : line.raw.time_of_last(true);
}

Counts quadrature_counts(CountMode mode, const InputLine& a, const InputLine& b, Duration now) {
  const std::int64_t of_a = a.fresh.rises + (mode == CountMode::ab1 ? 0 : a.fresh.falls);
  const std::int64_t of_b = mode == CountMode::ab4 ? b.fresh.rises + b.fresh.falls : 0;
  const Duration time =
      mode == CountMode::ab1 ? last_rise(a, now) : std::max(a.since, of_b > 0 ? b.since : a.since);
  if (const int lead = a.raw.taken + b.raw.taken == 0 ? 0 : lead_of(a.raw.wave, b.raw.wave))
    return one_way(lead > 0, of_a + of_b, time);
  // Unrelated signals come an edge at a time. Both changing at once is no step of an encoder.
  if (a.fresh.any() && b.fresh.any()) return {};
  return one_way((a.raw.level() != b.raw.level()) == a.fresh.any(), of_a + of_b, time);
}

bool takes_counts(const CounterAxisSpec& spec, const CounterAxis& axis) {
  return axis.counting.ticket != 0 || spec.always_counts;
}

Counts counts_of(const CounterAxisSpec& spec, const CounterAxis& axis, const InputLines& lines,
                 Duration now) {
  if (spec.mode == CountMode::clock)
    return {now / spec.clock - axis.counted_until / spec.clock, 0, now / spec.clock * spec.clock};
  const InputLine& first = lines.fast(spec.input);
  if (spec.mode == CountMode::single && axis.counting.on_fall)
    return {first.fresh.falls + (axis.counting.on_rise ? first.fresh.rises : 0), 0,
            axis.counting.on_rise || first.raw.taken < 2 ? first.since : first.raw.time_of_last(false)};
  if (spec.mode == CountMode::single) return {first.fresh.rises, 0, last_rise(first, now)};
  const InputLine& second = lines.fast(spec.input + 1);
  if (spec.mode == CountMode::pulse_direction)
    return one_way(second.was_on(), first.fresh.rises, last_rise(first, now));
  if (spec.mode == CountMode::cw_ccw)
    return {first.fresh.rises, second.fresh.rises, std::max(last_rise(first, now), last_rise(second, now))};
  return quadrature_counts(spec.mode, first, second, now);
}

void move(const CounterAxisSpec& spec, CounterAxis& axis, Counts counts) {
  const std::int64_t change =
      spec.is_reversed != axis.counting.is_reversed ? counts.down - counts.up : counts.up - counts.down;
  if (counts.time > axis.last_count)
    axis.speed =
        static_cast<double>(change) / std::chrono::duration<double>(counts.time - axis.last_count).count();
  axis.last_count = counts.time;
  const std::int64_t wanted = axis.count + change;
  axis.count = spec.limits ? std::clamp<std::int64_t>(wanted, spec.limits->first, spec.limits->last)
                           : spec.wrapped(wanted);
  axis.travel += change - (spec.limits ? wanted - axis.count : 0);
  axis.overflow = !spec.limits || wanted == axis.count ? 0 : wanted > axis.count ? 1 : -1;
  if (axis.output_pulses_left == 0) return;
  axis.output_pulses_left = std::max<std::int64_t>(axis.output_pulses_left - counts.up - counts.down, 0);
  axis.is_output_on = axis.output_pulses_left > 0;
}

void compare(Cpu& cpu, const CounterAxisSpec& spec, CounterAxis& axis, Interrupts& interrupts) {
  CounterAxis::Comparator& comparator = axis.comparator;
  if (comparator.points.empty() || comparator.points.back().count != axis.count) return;
  const auto level = comparator.points.back().level;
  comparator.points.pop_back();
  ++comparator.reached;
  if (comparator.interrupts) interrupts.raise(cpu, {InterruptPointer::Source::counter, spec.counter});
  if (!comparator.drives_output) return;
  axis.is_output_on = level.value_or(true);
  axis.output_pulses_left = level ? 0 : comparator.output_pulses;
  axis.output_until =
      level || comparator.output_pulses > 0 ? std::nullopt : std::optional(cpu.now + comparator.output_time);
}

void obey_inputs(const CounterAxisSpec& spec, CounterAxis& axis, const InputLines& lines) {
  CounterAxis::Probe& probe = axis.probe;
  if (probe.on_rise && lines.fast(spec.probe_input).fresh.rises > 0)
    std::tie(probe.on_rise, probe.count_at_rise) = std::pair(false, axis.count);
  if (probe.on_fall && lines.fast(spec.probe_input).fresh.falls > 0)
    std::tie(probe.on_fall, probe.count_at_fall) = std::pair(false, axis.count);

  CounterAxis::Preset& preset = axis.preset;
  if ((preset.on_rise && lines.fast(spec.preset_input).fresh.rises > 0) ||
      (preset.on_fall && lines.fast(spec.preset_input).fresh.falls > 0)) {
    preset.on_rise = preset.on_fall = false;
    axis.count = preset.count;
    axis.overflow = 0;
  }
}

/// How many counts that way are safe to take at once.
std::int64_t distance(const CounterAxisSpec& spec, const CounterAxis& axis, bool is_up) {
  std::int64_t least = axis.output_pulses_left > 0 ? axis.output_pulses_left : endless;
  if (axis.comparator.points.empty()) return least;
  const std::int64_t ring = spec.period.value_or(std::int64_t{1} << 32);
  const std::int64_t ahead =
      (axis.comparator.points.back().count - axis.count) * (is_up != spec.is_reversed ? 1 : -1);
  // Standing on the point, it could leave and come back between two looks.
  return std::min(least, std::max<std::int64_t>((ahead + ring) % ring, 1));
}

Duration next_count(const CounterAxisSpec& spec, const CounterAxis& axis, const InputLines& lines) {
  const std::int64_t up = distance(spec, axis, true);
  const std::int64_t down = distance(spec, axis, false);
  if (spec.mode == CountMode::clock)
    return up == endless ? never : (axis.counted_until / spec.clock + up) * spec.clock;
  const WaveReader& first = lines.fast(spec.input).raw;
  if (spec.mode == CountMode::single) return first.time_of_next(true, up);
  const WaveReader& second = lines.fast(spec.input + 1).raw;
  if (spec.mode == CountMode::pulse_direction)
    return std::min(second.next_edge(), first.time_of_next(true, second.level() ? up : down));
  if (spec.mode == CountMode::cw_ccw)
    return std::min(first.time_of_next(true, up), second.time_of_next(true, down));

  const int lead = lead_of(first.wave, second.wave);
  if (lead == 0) return std::min(first.next_edge(), second.next_edge());
  const std::int64_t counts = lead > 0 ? up : down;
  if (spec.mode == CountMode::ab1) return first.time_of_next(true, counts);
  if (spec.mode == CountMode::ab2) return first.wave.time_of(first.taken + counts);
  const std::int64_t each = (counts + 1) / 2;
  return std::min(first.wave.time_of(first.taken + each), second.wave.time_of(second.taken + each));
}

}  // namespace

void count_axis(Cpu& cpu, const CounterAxisSpec& spec, CounterAxis& axis, const InputLines& lines,
                Interrupts& interrupts) {
  if (axis.output_until && *axis.output_until <= cpu.now) {
    axis.is_output_on = false;
    axis.output_until.reset();
  }
  const Counts counts = takes_counts(spec, axis) ? counts_of(spec, axis, lines, cpu.now) : Counts{};
  axis.counted_until = cpu.now;
  if (counts.up + counts.down > 0) {
    const std::int64_t before = axis.count;
    move(spec, axis, counts);
    if (axis.count != before) compare(cpu, spec, axis, interrupts);
  }
  obey_inputs(spec, axis, lines);
  axis.show(cpu.memory, spec, cpu.now);
}

Duration next_axis_event(const CounterAxisSpec& spec, const CounterAxis& axis, const InputLines& lines) {
  Duration next = axis.output_until.value_or(never);
  if (axis.probe.on_rise || axis.probe.on_fall)
    next = std::min(next, lines.fast(spec.probe_input).raw.next_edge());
  if (axis.preset.on_rise || axis.preset.on_fall)
    next = std::min(next, lines.fast(spec.preset_input).raw.next_edge());
  return takes_counts(spec, axis) ? std::min(next, next_count(spec, axis, lines)) : next;
}

}  // namespace hashigo

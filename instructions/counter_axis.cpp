#include "instructions/counter_axis.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace hashigo {
namespace {

constexpr double farthest_count = std::numeric_limits<std::int32_t>::max();

}  // namespace

std::optional<std::int64_t> CounterAxisSpec::count_at(double position) const {
  const double pulses = std::round(position * pulses_per_unit);
  if (!(pulses >= -farthest_count - 1 && pulses <= farthest_count)) return std::nullopt;
  const auto count = static_cast<int>(pulses);
  if (limits && !limits->contains(count)) return std::nullopt;
  return wrapped(count);
}

std::int64_t CounterAxisSpec::wrapped(std::int64_t count) const {
  return period ? (count % *period + *period) % *period : static_cast<std::int32_t>(count);
}

double CounterAxis::speed_at(Duration now) const {
  const double silence = std::chrono::duration<double>(now - last_count).count();
  if (silence > 1 || std::abs(speed) < 1) return 0;
  return std::abs(speed) * silence > 1 ? std::copysign(1 / silence, speed) : speed;
}

AxisRef::Actual CounterAxis::shown(const CounterAxisSpec& spec, Duration now) const {
  const double present = speed_at(now);
  return {.position = spec.units(static_cast<double>(count)),
          .velocity = spec.units(present),
          .pulses_per_unit = spec.pulses_per_unit,
          .period = spec.units(static_cast<double>(spec.period.value_or(0))),
          .count = static_cast<std::int32_t>(count),
          .pulse_velocity =
              static_cast<std::int32_t>(std::clamp(std::round(present), -farthest_count, farthest_count)),
          .direction = static_cast<std::int16_t>(present > 0   ? 1
                                                 : present < 0 ? -1
                                                               : 0),
          .is_linear = static_cast<std::int16_t>(spec.period ? 0 : 1),
          .is_past_top = static_cast<std::uint8_t>(overflow > 0),
          .is_past_bottom = static_cast<std::uint8_t>(overflow < 0)};
}

void CounterAxis::show(Memory& memory, const CounterAxisSpec& spec, Duration now) const {
  memory.set(spec.variable, shown(spec, now));
}

}  // namespace hashigo

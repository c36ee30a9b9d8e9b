#include "plant/axis.hpp"

#include <algorithm>

namespace hashigo {

void Axis::move(Memory& memory, std::int64_t steps) const {
  const std::int64_t from = std::clamp(memory.get<std::int64_t>(position), -endless, endless);
  memory.set(position, from + (goes_up ? steps : -steps));
}

void Axis::show_speed(Memory& memory, Duration now) const {
  const double frequency = pulses.wave.speed_at(now);
  // At rest it is 0, and never -0.
  memory.set(speed, goes_up ? frequency : 0 - frequency);
}

void Axis::advance(Memory& memory, Duration now) {
  move(memory, pulses.take(now).rises);
  show_speed(memory, now);
}

bool Axis::settle(Memory& memory, Plc& plc) {
  if (direction_output) goes_up = plc.output_wave(*direction_output).level;
  const Wave wave = plc.output_wave(pulse_output);
  move(memory, wave == pulses.wave ? 0 : pulses.replace(wave, plc.now()).rises);
  show_speed(memory, plc.now());

  bool changed = false;
  for (AxisSwitch& one : switches) {
    const bool level = one.level_at(memory.get<std::int64_t>(position));
    if (std::exchange(one.level, level) == level) continue;
    plc.drive_input(one.input, Wave::steady(level));
    changed = true;
  }
  return changed;
}

Duration Axis::next_event(const Memory& memory) const {
  const auto here = memory.get<std::int64_t>(position);
  std::int64_t steps = endless;
  for (const AxisSwitch& one : switches) {
    for (const std::int64_t ahead : goes_up ? std::array{one.from - here, one.to + 1 - here}
                                            : std::array{here - one.to, here - one.from + 1}) {
      if (ahead > 0) steps = std::min(steps, ahead);
    }
  }
  return pulses.time_of_next(true, steps);
}

}  // namespace hashigo

// A stepper axis outside the PLC: it follows a pulse output, and closes switches at set positions.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "engine/plc.hpp"

namespace hashigo {

struct AxisSwitch {
  int input = 0;
  /// It is pressed from `from` to `to`, both included.
  std::int64_t from = -endless;
  std::int64_t to = endless;
  bool normally_closed = false;
  bool level = false;

  bool level_at(std::int64_t position) const {
    return (position >= from && position <= to) != normally_closed;
  }
};

struct Axis {
  int pulse_output = 0;
  /// With none, it only goes up.
  std::optional<int> direction_output;
  std::vector<AxisSwitch> switches;
  std::string name{};
  /// In the plant's memory, so that scenarios can name them. The speed is in pulses a second, with a sign.
  Offset position = nowhere;
  Offset speed = nowhere;
  WaveReader pulses{};
  bool goes_up = true;

  std::string speed_name() const { return name + ".speed"; }
  /// Takes the steps up to `now`, which must not be past its next event.
  void advance(Memory& memory, Duration now);
  /// Reads the outputs and drives the inputs. True if an input changed.
  bool settle(Memory& memory, Plc& plc);
  /// The step that next changes a switch.
  Duration next_event(const Memory& memory) const;

 private:
  void move(Memory& memory, std::int64_t steps) const;
  void show_speed(Memory& memory, Duration now) const;
};

}  // namespace hashigo

// An axis as a project sets it up, and the settings that its program may change.
#pragma once

#include <array>
#include <cstdint>

#include "motion/zone.hpp"

namespace hashigo::motion {

/// In PLCopen's state machine, with the numbers that programs read.
enum class State : std::uint8_t {
  disabled,
  error_stop,
  stopping,
  standstill,
  discrete,
  continuous,
  synchronized,
  homing
};

enum class Kind : std::uint8_t { pulse, encoder, virtual_axis, drive };

enum Signal : std::uint8_t { home_switch, positive_limit, negative_limit, probe_switch, signal_count };

/// They lie in the program's memory, so any of them may hold nonsense.
struct Settings {
  /// Not 0 for on.
  double has_soft_limits = 0;
  double top = 0;
  double bottom = 0;
  double homing_fast = 0;
  double homing_slow = 0;
  double homing_acceleration = 0;
  /// A move from rest jumps to the first, and a move to rest drops from the second.
  double start_velocity = 0;
  double end_velocity = 0;
  /// In ms: to and from the highest velocity, for an order that gives no ramp.
  std::uint32_t acceleration_time = 100;
  std::uint32_t deceleration_time = 100;
  /// In ms; 0 for none.
  std::int32_t homing_timeout = 0;
  std::int16_t homing_method = 35;
  std::int16_t spare = 0;

  bool operator==(const Settings&) const = default;
};

struct Maxima {
  double velocity = unlimited;
  double acceleration = unlimited;
  double deceleration = unlimited;
  double jerk = unlimited;

  bool operator==(const Maxima&) const = default;
};

struct Switch {
  bool exists = false;
  /// With none, something outside says whether it is pressed.
  std::optional<Zone> zone{};

  bool operator==(const Switch&) const = default;
};

struct AxisSpec {
  Kind kind = Kind::virtual_axis;
  /// 0 for a linear axis.
  double period = 0;
  /// Where it stands on the machine at first, and how far a turn of its motor takes it.
  double position = 0;
  double turn = 1;
  Maxima maxima{};
  /// 0 stops it at once.
  double limit_deceleration = 0;
  double fault_deceleration = 0;
  bool limit_is_error = true;
  /// The lowest homing method that it has.
  int first_homing_method = 1;
  std::array<Switch, signal_count> switches{};

  bool operator==(const AxisSpec&) const = default;
};

}  // namespace hashigo::motion

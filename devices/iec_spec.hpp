// The part of a model that only IEC controllers have: % areas, the rules of its compiler, and motion.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "devices/device.hpp"

namespace hashigo {

/// One of %I, %Q and %M: a run of bytes, over which lies a device for each size.
struct Image {
  Extent bytes;
  /// How many of its first bits have terminals. It is a multiple of 8.
  Offset terminals = 0;
};

/// Where the IEC controllers differ from each other.
struct IecRules {
  enum class Division : std::uint8_t {
    /// By zero: a warning, and the target stays as it was.
    warns,
    faults,
    gives_zero
  };

  Division division = Division::warns;
  /// Arithmetic is as wide as the variable that takes its result.
  bool wraps_at_target = false;
  /// TIME is what LTIME is elsewhere.
  bool time_in_nanoseconds = false;
  /// Adding 1 to a pointer takes it to the next element, not the next byte.
  bool pointers_step_elements = false;
  /// A FOR whose end is the limit of its counter's type never ends.
  bool loops_wrap = false;
  /// Text is a number only if all of it is, and the target of a conversion that fails stays as it was.
  bool checks_text = false;
  /// A whole number that has been worked out may be stored in a narrower one.
  bool narrows_results = false;
  /// SQRT, SIN and the like give an LREAL, for a REAL too.
  bool functions_give_lreal = false;
  /// STOP clears no variable.
  bool stop_keeps_values = false;
  /// PERSISTENT outlasts RETAIN.
  bool has_persistent = false;
  /// A model with none has only its main program and interrupt programs.
  int tasks = 0;
  Range priorities{};
  bool has_unique_priorities = false;
  /// The kinds of task that it has.
  std::vector<std::string> task_kinds{};
};

/// A model with no `axes` has no motion control.
struct MotionLimits {
  int axes = 0;
  /// Each takes an even output and the next, from the first on.
  int pulse_axes = 0;
  double pulse_frequency = 0;
  /// Axes that are drives on a fieldbus.
  int drives = 0;
  int first_homing_method = 1;
  /// The pulses, and the units, in a turn of an axis that sets neither.
  int default_turn = 1;
  /// If it is not 0, cams are known by number, and have up to that many points.
  int numbered_cam_points = 0;
  /// No block need start an encoder axis.
  bool encoders_always_count = false;
};

}  // namespace hashigo

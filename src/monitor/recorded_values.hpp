// Which values of a plant a recording checks.
#pragma once

#include "plant/plant.hpp"

namespace hashigo::monitor {

struct RecordedValue {
  enum class Kind : std::uint8_t { output, bit, word };

  PlantValue value;
  Kind kind = Kind::word;
  /// The program names it as something that it writes, so it is worth a check even if it never changes.
  bool is_result = false;
  /// It counts pulses, so that it can change between scans while its memory does not.
  bool is_count = false;
};

/// The outputs of all the PLCs come first. Then come their variables, the devices that their programs use,
/// and their axes and processes, up to a limit. Inputs and what follows from the time alone are left out.
std::vector<RecordedValue> recorded_values(const Plant& plant);

}  // namespace hashigo::monitor

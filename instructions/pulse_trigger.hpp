// Which signal ends the search of DDVIT. A register chooses it, with a hex digit for each pulse output.
#pragma once

#include "devices/model.hpp"

namespace hashigo::pulses {

inline unsigned trigger_digit(int choices, std::size_t port) {
  return static_cast<unsigned>(choices) >> (4 * (port % 4)) & 0xFU;
}

/// A fast input, or the output's own relay; `nowhere` for a digit that chooses neither.
inline Offset trigger_signal(const Model& model, int choices, std::size_t port) {
  constexpr unsigned own_relay = 8;
  const unsigned digit = trigger_digit(choices, port);
  if (digit == own_relay) return model.hardware.pulse_outputs[port].user_trigger;
  return digit < model.hardware.fast_inputs.size() ? model.inputs.offset + digit : nowhere;
}

}  // namespace hashigo::pulses

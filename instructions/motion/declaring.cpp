#include "instructions/motion/declaring.hpp"

namespace hashigo::blocks::mc {

DataType buffer_modes(std::string_view name) {
  return enumeration(name,
                     "mcAborting mcBuffered mcBlendingLow mcBlendingPrevious mcBlendingNext mcBlendingHigh");
}

DataType plcopen_directions() {
  return enumeration("MC_DIRECTION",
                     "mcPositiveDirection mcShortestWay mcNegativeDirection mcCurrentDirection", 1);
}

DataType activation_modes() {
  return enumeration("MC_ACTIVATION_MODE", "mcRelative mcAbsolute mcPhaseAxis mcPhaseCAM");
}

DataType start_modes() {
  return enumeration("MC_START_MODE", "mcRampInNegative mcRampInShortest mcRampInPositive", -1);
}

Declaring<Reader> with_states(Declaring<Reader> pins, std::string_view synchronized) {
  const std::array<std::string_view, 8> names{"Disabled",   "ErrorStop",      "Stopping",
                                              "Standstill", "DiscreteMotion", "ContinuousMotion",
                                              synchronized, "Homing"};
  for (std::size_t i = 0; i < names.size(); ++i) pins.out(names[i], "BOOL", sample<Reader>.states[i]);
  return pins;
}

Declaring<Reader> with_motion(Declaring<Reader> pins) {
  const Reader& read = sample<Reader>;
  return pins.out("ConstantVelocity", "BOOL", read.is_steady)
      .out("Accelerating", "BOOL", read.speeds_up)
      .out("Decelerating", "BOOL", read.slows_down)
      .out("DirectionPositive", "BOOL", read.goes_up)
      .out("DirectionNegative", "BOOL", read.goes_down);
}

}  // namespace hashigo::blocks::mc

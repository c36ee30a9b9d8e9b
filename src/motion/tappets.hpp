// Tappets: bits that a cam sets and resets as its master passes their phases.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace hashigo::motion {

struct Tappet {
  enum class Action : std::uint8_t { none, on, off, invert };

  double phase = 0;
  Action forward = Action::none;
  Action backward = Action::none;
  bool is_on = false;

  bool operator==(const Tappet&) const = default;
};

struct Tappets {
  static constexpr std::size_t most = 128;

  std::vector<Tappet> all{};
  std::optional<double> last_phase{};

  /// `phase` is from `start`, where a period of that length begins; nothing while no slave is on the cam. All
  /// go off as a period ends. The master is taken to have come the shorter way.
  void follow(std::optional<double> phase, double start, double period);

  bool operator==(const Tappets&) const = default;
};

}  // namespace hashigo::motion
